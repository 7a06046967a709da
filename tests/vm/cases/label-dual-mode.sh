# shellcheck shell=bash
# A printer that advertises both Bluetooth transports is reached over LE, though BlueZ prefers BR/EDR.

# Between two BlueZ hosts, Enhanced ATT would spread writes over several channels, out of order.
printf '[General]\nDiscoverableTimeout = 0\n[GATT]\nChannels = 1\n' >/etc/bluetooth/main.conf
systemctl start bluetooth
systemd-run --quiet --unit=btvirt btvirt -l2
wait_for "two Bluetooth adapters" power_adapters
# BlueZ advertises BR/EDR too only for an adapter that is discoverable.
busctl set-property org.bluez /org/bluez/hci1 org.bluez.Adapter1 Discoverable b true
start_sim printer label --ble hci1 -o model=DP305P -o stock=591 -o lead=600000 --out label.png
uri=$(sim_uri printer)
address=${uri##*/}
device=/org/bluez/hci0/dev_${address//-/_}
echo Flour >flour.txt
platen preview --printer label --model DP305P flour.txt --out expected.png

is_discovered() {
  platen-backend | grep -qF "direct $uri "
}

is_disconnected() {
  [[ $(busctl get-property org.bluez "$device" org.bluez.Device1 Connected 2>/dev/null) != 'b true' ]]
}

# links: the kinds of link that this host has asked for, as its controller was told.
links() {
  btmon --read hci.log | sed -nE 's/^< HCI Command: (LE|Create Conn).*\(0x0(1\|0x0005|8\|0x000d|8\|0x0043)\).*/\1/p' | sort -u | xargs
}

watch_links() {
  rm -f hci.log
  btmon --index hci0 --write hci.log >/dev/null &
  monitor=$!
  wait_for "btmon" test -s hci.log
}

step "the user lp prints over LE"
wait_for "discovery" is_discovered
watch_links
install -m 644 flour.txt /tmp/flour.txt
setpriv --reuid=lp --regid=lp --init-groups platen print --device "$uri" /tmp/flour.txt
wait_for "the printer to be let go" is_disconnected
kill "$monitor"
expect_equal "links" "$(links)" LE
save_paper printer
cmp label.png expected.png

step "left to itself, BlueZ picks BR/EDR"
wait_for "discovery" is_discovered
watch_links
busctl --timeout=10 call org.bluez "$device" org.bluez.Device1 Connect || true
kill "$monitor"
expect_equal "links" "$(links)" "Create Conn"
