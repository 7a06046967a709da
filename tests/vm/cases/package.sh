# shellcheck shell=bash
# The Debian package from installing to purging, with boards and label printers plugged in and pulled.

has_queues() {
  [[ $(lpstat -e 2>/dev/null | xargs) == "$*" ]]
}

is_idle() {
  lpstat -p "$1" | grep -q 'is idle'
}

is_held() {
  lpstat -l -o "$1" | grep -q job-hold-until-specified
}

# Keys are lost until the bridge has put the board in read mode, so this presses until one comes.
key_arrives() {
  act typewriter key "Shift+$1"
  sleep 0.5
  grep -q "(KEY_$1), value 0" keys.txt
}

expect_keys() {
  wait_for "the keyboard" keyboards >/dev/null
  : >keys.txt
  evtest --grab "$(keyboards)" >>keys.txt 2>&1 &
  listener=$!
  wait_for "a key" key_arrives "$1"
}

paper_has() {
  save_paper typewriter
  grep -q "$1" paper.txt
}

replug_ten_times() {
  for _ in {1..10}; do
    unplug "$1"
    plug "$1"
  done
}

# Emulation would starve a head that didn't wait for whole labels.
start_label_printer() {
  start_sim "$1" label --port "$(device_node "$1")" -o lead=600000 --out "$1.png" "${@:2}"
}

trap 'lpstat -l -t >/mnt/out/queues.log 2>&1 || true' EXIT

step "install"
dpkg --install /mnt/target/debian-dev/platen_*.deb
expect_equal "units" "$(systemd-analyze verify --man=no platen-{bridge,queue}@ttyACM0.service 2>&1)" ""
systemd-analyze security --threshold=25 platen-bridge@ttyACM0.service | tail -n 1

step "an upgrade gives back the /dev/uinput that version 0.1.0 took"
chown root:platen-bridge /dev/uinput
chmod 660 /dev/uinput
dpkg-reconfigure platen
expect_equal "owner" "$(stat -c %G:%a /dev/uinput)" root:600

step "another sketch on the same Arduino is left alone"
acm_gadget sketch 2341 005e SKETCH
plug sketch
expect_equal "owner" "$(stat -c %G:%a "$(host_node sketch)")" dialout:660
udevadm info "$(host_node sketch)" | grep ID_MM_DEVICE_IGNORE=1

step "the board is there before udev and CUPS are, as at boot"
acm_gadget board 2341 005e E6614C
start_sim typewriter wheelwriter --port "$(device_node board)" --real-time --out paper.txt
systemctl stop cups.{path,socket,service} systemd-udevd{-control.socket,-kernel.socket,.service}
plug board
systemctl start systemd-udevd
udevadm trigger --action=add --subsystem-match=tty --sysname-match='ttyACM*'
wait_for "the queue" has_queues wheelwriter
expect_equal "owners" "$(stat -c %G:%a "$(host_node board)" /dev/uinput | xargs)" "lp:660 root:600"

step "it types a page, and then keys"
lpadmin -p wheelwriter -o PagePause=False
echo "Plugged in" | lp -d wheelwriter
wait_for "the job" queue_is_empty wheelwriter
paper_has "Plugged in"
expect_keys A
bridge=$(systemctl show --value --property MainPID 'platen-bridge@*')
expect_equal "the bridge's user" "$(ps -o user:20= -p "$bridge")" platen-bridge

step "a cable pulled during a job"
act typewriter load
seq 100 499 | xargs -n 15 >numbers.txt
lp -d wheelwriter numbers.txt
wait_for "typing" paper_has "100 101"
expect_equal "the backend's user" "$(ps -o user= -p "$(pgrep -f '^platen://')")" lp
unplug board
wait "$listener" || true
expect_equal "releases" "$(grep -c 'EV_KEY.*value 0' keys.txt)" "$(grep -c 'EV_KEY.*value 1' keys.txt)"
not keyboards
wait_for "the hold" is_held wheelwriter
save_paper typewriter
cp paper.txt pulled.txt
not grep -q 499 pulled.txt

step "ten replugs, the first into another port"
unplug sketch
plug board
replug_ten_times board
wait_for "one bridge" has_bridges 1
has_queues wheelwriter
lpoptions -p wheelwriter -l | grep 'PagePause.*\*False'
is_held wheelwriter
save_paper typewriter
cmp paper.txt pulled.txt
expect_keys B

step "a job waits while the board is away"
unplug board
act typewriter load
echo "Back again" | lp -d wheelwriter
wait_for "the wait" has_reason wheelwriter offline-report
plug board
wait_for "the page" paper_has "Back again"

step "the doctor finds a board that was hung when it was plugged in"
wait_for "the job's end" is_idle wheelwriter
act typewriter off
not platen status wheelwriter
unplug board
plug board
not platen doctor >doctor.txt
grep 'the board has hung' doctor.txt
act typewriter on
act typewriter reset
wait_for "the bridge, which needs no replugging" has_bridges 1

step "a label printer gets its model's PPD, and a silent device with its id gets nothing"
hid_gadget silent 3533 5c32 SILENT "$NUMBERED"
plug silent
hid_gadget dp305p 3533 5c32 Y608 "$NUMBERED"
plug dp305p
start_label_printer dp305p -o model=DP305P -o stock=591 -o roll=1
wait_for "the queue" has_queues label wheelwriter
lpstat -v label | grep platen://label/dev/platen/label-DP305P-Y608
grep '^\*ModelName:.*DP305P' /etc/cups/ppd/label.ppd
wait_for "the silent one to be asked" journalctl --quiet --grep 'Failed with' \
  --unit "platen-queue@$(basename "$(host_node silent)")"
unplug silent

step "it prints, and a pulled cable repeats no label"
echo Flour >flour.txt
lp -d label -n 2 flour.txt
wait_for "the roll to end" has_reason label media-empty
stop_sim dp305p
unplug dp305p
platen preview --printer label --model DP305P flour.txt --out expected.png
cmp dp305p.png expected.png
wait_for "the hold" is_held label
plug dp305p
replug_ten_times dp305p
rm dp305p.png
start_label_printer dp305p -o model=DP305P -o stock=591
lp -i "$(lpstat -o label | cut -d ' ' -f 1)" -H resume
wait_for "the job" queue_is_empty label
save_paper dp305p
cmp dp305p.png expected.png
expect_equal "labels" "$(echo dp305p*.png)" dp305p.png

step "a second one with the same serial number, and one that has only the printer class"
hid_gadget twin 3533 5c32 Y608 "$NUMBERED"
plug twin
start_label_printer twin -o model=DP305P
wait_for "the twin's queue" has_queues label label-2 wheelwriter
printer_gadget p1 3533 5a11 "" "MFG:DothanTech;MDL:P1;"
plug p1
start_label_printer p1 -o model=P1 -o framing=bare
wait_for "the P1's queue" has_queues label label-2 label-3 wheelwriter

step "status and doctor"
platen status | tee status.txt
grep -q 'Keyboard: *active' status.txt
grep -q 'DPI: *300' status.txt
platen doctor
lpstat -d | grep 'no system default'
mv /dev/uinput /usr/share/liblouis/tables /tmp/
chmod 600 "$(host_node twin)"
not platen doctor >doctor.txt
expect_equal "remedies" "$(sed -n 's/^ *Run: sudo //p' doctor.txt | paste -sd ,)" \
  "apt install --reinstall liblouis-data,modprobe uinput,udevadm trigger --action=add $(host_node twin)"
mv /tmp/uinput /dev/
expect_equal "AppArmor's denials" "$(dmesg | grep DENIED | grep -v net_admin || true)" ""

step "purge"
dpkg --purge platen
has_queues
has_bridges 0
expect_equal "owners" "$(stat -c %G:%a "$(host_node board)" "$(host_node twin)" /dev/uinput | xargs)" \
  "dialout:660 root:600 root:600"
expect_equal "what is left" "$(find /dev /etc /run/{lock,platen,udev/rules.d} /usr/{bin,lib/{cups,systemd,udev},share/{cups,ppd}} \
  /var/{cache,lib} -name '*platen*' 2>/dev/null || true)" ""
not getent passwd platen-bridge
