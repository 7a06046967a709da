# shellcheck shell=bash
# The guest has what the other cases rely on, and the library's devices carry data.

step "services"
systemctl is-active --quiet cups.socket apparmor dbus systemd-udevd
grep -q '^/usr/sbin/cupsd (enforce)' /sys/kernel/security/apparmor/profiles
[[ -c /dev/uinput ]]

step "a page through a serial gadget"
acm_gadget board 2341 005e ABC123
start_sim typewriter wheelwriter --port "$(device_node board)" --out paper.txt
plug board
expect_equal "serial number" "$(udevadm info -q property --property=ID_SERIAL_SHORT --value "$(host_node board)")" ABC123
echo "Over USB" >page.txt
platen print --device "platen://wheelwriter$(host_node board)" -o PagePause=False page.txt
save_paper typewriter
unplug board
stop_sim typewriter
[[ ! -e /dev/ttyACM0 ]]
grep -q "Over USB" paper.txt

step "a report through a HID gadget"
hid_gadget reports 1209 0001 ""
plug reports
printf '\0%064d' 7 >"$(host_node reports)"
expect_equal "report" "$(timeout "$PATIENCE" head -c 64 "$(device_node reports)")" "$(printf %064d 7)"

step "a printer gadget"
printer_gadget printer 1209 0002 P1 "MFG:Platen;MDL:Test;"
plug printer
[[ $(host_node printer) == /dev/usb/lp? ]]

step "Bluetooth"
start_bluetooth
expect_equal "hci1" "$(busctl get-property org.bluez /org/bluez/hci1 org.bluez.Adapter1 Powered)" "b true"
