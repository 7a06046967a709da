# shellcheck shell=bash
# `platen setup` and `platen add` without a package: an added device is remembered, and undoing
# leaves only the settings. cupsd runs its backends as a user other than lp, as on Arch Linux.

files() {
  find /etc /usr/local /usr/lib/cups /usr/share/cups /var/lib/platen /run/platen /dev/platen* 2>/dev/null |
    grep -v '^/etc/cups\|-$' | sort || true
}

step "setup, beside someone else's default printer"
useradd --system --uid 209 --user-group cups
printf 'User 209\nGroup cups\n' >>/etc/cups/cups-files.conf
systemctl restart cups
lpadmin -p braille -v file:///dev/null -E
lpadmin -d braille
queues_before=$(lpstat -s)
files >before
/mnt/bin/platen setup
PATH=/usr/local/bin:$PATH
expect_equal "program" "$(command -v platen)" /usr/local/bin/platen

step "an unknown serial port is left alone until it is added"
acm_gadget embosser 0483 374b 066DFF
start_sim embosser braille --port "$(device_node embosser)" --out embossed.txt
plug embosser
expect_equal "owner" "$(stat -c %G:%a "$(host_node embosser)")" dialout:660
platen add | grep -q 'platen://FAMILY/dev/serial/by-id/.*066DFF'
platen add "platen://braille$(host_node embosser)"
expect_equal "queue" "$(lpstat -v braille-2)" "device for braille-2: platen://braille/dev/platen/braille-066DFF"
expect_equal "owner" "$(stat -c %G:%a "$(host_node embosser)")" cups:660

step "a job waits for it, and finds it in another port under another name"
unplug embosser
echo abc | lp -d braille-2 -o BraillePageNumber=None
acm_gadget other 0483 374b OTHER
plug other
plug embosser
wait_for "the job" queue_is_empty braille-2
save_paper embosser
grep -q '⠁⠃⠉' embossed.txt
expect_equal "the other port's owner" "$(stat -c %G "$(host_node other)")" dialout

step "a board with another USB id and no serial number"
acm_gadget clone 1a86 7523 ""
start_sim clone wheelwriter --port "$(device_node clone)"
plug clone
platen add "platen://wheelwriter$(host_node clone)" --name clone 2>&1 | grep 'keep it in this USB socket'
wait_for "its bridge" has_bridges 1
platen remove clone
has_bridges 0
expect_equal "owner" "$(stat -c %G:%a "$(host_node clone)")" dialout:660

step "setup again puts back a lost queue"
lpadmin -x braille-2
platen setup
wait_for "the queue" lpstat -v braille-2
platen doctor

step "the doctor notices that cupsd's group has changed"
sed -i 's/^Group cups/Group lp/' /etc/cups/cups-files.conf
not platen doctor >doctor.txt
grep 'Run: sudo platen setup' doctor.txt
platen setup
expect_equal "owner" "$(stat -c %G:%a "$(host_node embosser)")" lp:660
platen doctor

step "an ordinary user can look and run the demo, but not change queues"
as_user=(setpriv --reuid nobody --regid nogroup --clear-groups)
"${as_user[@]}" platen status | grep 'Queue: *braille-2, idle'
not "${as_user[@]}" platen add --no-check platen://label/ble/AA-BB-CC-DD-EE-FF 2>refusal.txt
grep 'Run this with sudo' refusal.txt
"${as_user[@]}" platen demo braille --out /tmp/demo.png

step "undo"
platen setup --undo
files >after
expect_equal "what is left" "$(comm -3 before after | xargs)" "/etc/platen /etc/platen/devices.toml"
expect_equal "queues" "$(lpstat -s)" "$queues_before"
expect_equal "owners" "$(stat -c %G:%a "$(host_node embosser)" /dev/uinput | xargs)" "dialout:660 root:600"
not getent passwd platen-bridge
not getent group platen-bridge
