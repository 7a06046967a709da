# shellcheck shell=bash
# Labels through the kernel's hidraw and usblp drivers, from gadgets with DothanTech's ids.

# Emulation is slow enough to starve a head that doesn't wait for whole labels.
PATIENT=(-o lead=600000)
echo Flour >flour.txt

step "a DP27P on hidraw"
hid_gadget dp27p 3533 5c15 "" "$NUMBERED"
plug dp27p
start_sim hid label --port "$(device_node dp27p)" "${PATIENT[@]}" -o roll=1 --out hid.png
uri=platen://label$(host_node dp27p)
platen-backend >found.txt
grep -F "direct $uri \"DothanTech DP27P\"" found.txt | grep -F 'MAKER:道臻技术;VERSION:3.1 20230620;'

step "the paper runs out, and the port is ours alone meanwhile"
platen print --device "$uri" -o copies=2 flour.txt 2>/mnt/out/print.log &
job=$!
wait_for "the roll to end" grep -q "no paper" /mnt/out/print.log
not platen settings --device "$uri" 2>busy.txt
grep "is busy" busy.txt
act hid load
wait "$job"
save_paper hid
platen preview --printer label flour.txt --out expected.png
cmp hid.png expected.png
cmp hid-2.png expected.png

step "a cable pulled during a job"
act hid open
platen print --device "$uri" flour.txt 2>/mnt/out/pulled.log &
job=$!
wait_for "the open cover" grep -q "cover open" /mnt/out/pulled.log
unplug dp27p
not wait "$job"
grep "was unplugged" /mnt/out/pulled.log
stop_sim hid

step "another maker's HID device is left alone"
hid_gadget other 1d6b 0104 ""
plug other
not platen print --device "platen://label$(host_node other)" flour.txt 2>other.txt
grep "not a DothanTech printer" other.txt

step "a P1 on the printer-class interface"
printer_gadget p1 3533 5a11 "" "MFG:DothanTech;MDL:P1;"
plug p1
start_sim class label --port "$(device_node p1)" "${PATIENT[@]}" -o model=P1 -o framing=bare --out class.png
uri=platen://label$(host_node p1)
platen-backend >found.txt
grep -F "direct $uri \"DothanTech P1\"" found.txt | grep -F 'SN:SIM00001;'
platen print --device "$uri" flour.txt
stop_sim class
platen preview --printer label --model P1 flour.txt --out expected.png
cmp class.png expected.png
