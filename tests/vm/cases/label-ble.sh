# shellcheck shell=bash
# Labels through BlueZ and two virtual adapters, with the simulator as the GATT peripheral.

# Between two BlueZ hosts, Enhanced ATT would spread writes over several channels, out of order.
printf '[GATT]\nChannels = 1\n' >/etc/bluetooth/main.conf
start_bluetooth
echo Flour >flour.txt

# start_printer MODEL STOCK_DOTS. Emulation would starve a head that didn't wait for whole labels.
start_printer() {
  start_sim "$1" label --ble hci1 -o "model=$1" -o "stock=$2" -o lead=600000 --out "$1.png"
  uri=$(sim_uri "$1")
}

# The next printer has the same address, and must not be taken for this one.
check_and_forget() {
  local address=${uri##*/}
  stop_sim "$1"
  platen preview --printer label --model "$1" flour.txt --out expected.png
  cmp "$1.png" expected.png
  busctl call org.bluez /org/bluez/hci0 org.bluez.Adapter1 RemoveDevice o "/org/bluez/hci0/dev_${address//-/_}"
}

is_discovered() {
  platen-backend >found.txt
  grep -F "direct $uri \"DothanTech $1\"" found.txt
}

is_idle() {
  [[ -z $(lpstat -o) ]]
}

step "a DP305P, which gives credits, through cupsd under AppArmor"
start_printer DP305P 591
wait_for "discovery" is_discovered DP305P
install /mnt/bin/platen-backend /usr/lib/cups/backend/platen
install /mnt/bin/platen-filter /usr/lib/cups/filter/
platen add --name labels "$uri"
lp -d labels flour.txt
wait_for "the job" is_idle
check_and_forget DP305P

step "a P2, which takes a command a write"
start_printer P2 384
platen print --device "$uri" flour.txt
check_and_forget P2

step "a DT20, whose service has to be found"
start_printer DT20 384
platen print --device "$uri" flour.txt
check_and_forget DT20
