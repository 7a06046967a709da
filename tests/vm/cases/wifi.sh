# shellcheck shell=bash
# A board that is joining Wi-Fi is silent. Everything waits for it, except udev.

says() {
  grep -qs "$2" "$1"
}

is_told_to_wait() {
  lpstat -p wheelwriter | grep -q Wi-Fi
}

# The simulator starts its wait afresh, and what it prints first is gone before the port is opened.
replug() {
  unplug board
  act typewriter reset
  plug board
}

step "a silent board is left unnamed, and udev goes on"
/mnt/bin/platen setup
acm_gadget board 2341 005e E6614C
start_sim typewriter wheelwriter --port "$(device_node board)" -o wifi=3600 --out paper.txt
plug board
wait_for "the service to ask" journalctl --quiet --grep Wi-Fi --unit 'platen-queue@*'
udevadm settle --timeout=5
not compgen -G '/dev/platen/*'

step "it gets its queue and its keyboard once it has joined"
act typewriter join
wait_for "the queue" lpstat -v wheelwriter 2>/dev/null
wait_for "the bridge" has_bridges 1
wait_for "the keyboard" keyboards

step "a job and the doctor wait for it"
replug
echo Patience | lp -d wheelwriter
wait_for "the job's message" is_told_to_wait
platen doctor >/mnt/out/doctor.log 2>&1 &
doctor=$!
wait_for "the doctor's message" says /mnt/out/doctor.log Wi-Fi
act typewriter join
wait "$doctor"
wait_for "the job" queue_is_empty wheelwriter
save_paper typewriter
says paper.txt Patience

step "so does platen add"
replug
platen add --name office "platen://wheelwriter$(host_node board)" >/mnt/out/add.log 2>&1 &
add=$!
wait_for "its message" says /mnt/out/add.log Wi-Fi
act typewriter join
wait "$add"
lpstat -v office | grep /dev/platen/
wait_for "the bridge" has_bridges 1

step "nobody was told to unplug it"
journalctl --output=cat --unit 'platen-queue@*' >service.txt
not grep -i 'unplug the' service.txt /mnt/out/{doctor,add}.log
