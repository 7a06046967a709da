# shellcheck shell=bash
# What every case can call. A case runs as root under `set -Eeuo pipefail`, in an empty folder.
#
#   /mnt/bin     the programs of the host's dev build, last on PATH
#   /mnt/source  the repository, read-only
#   /mnt/target  cargo's target folder, read-only
#   /mnt/out     target/vm/CASE on the host; its *.log files are shown if the case fails

GADGETS=/sys/kernel/config/usb_gadget
# Only a hang takes this long, even on a loaded host.
PATIENCE=90
# A label printer's HID descriptor: report 0x1e, with 63 bytes each way.
export NUMBERED='06 00 ff 09 01 a1 01 85 1e 15 00 26 ff 00 75 08 95 3f 09 01 81 02 09 01 91 02 c0'

trap 'echo "line $LINENO failed: $BASH_COMMAND" >&2' ERR

step() {
  echo "[$SECONDS s] $*"
}

fail() {
  echo "$*" >&2
  exit 1
}

# expect_equal WHAT ACTUAL EXPECTED
expect_equal() {
  [[ $2 == "$3" ]] || fail "$1: expected \"$3\", got \"$2\""
}

# wait_for WHAT COMMAND...
wait_for() {
  local deadline=$((SECONDS + PATIENCE))
  until "${@:2}"; do
    ((SECONDS < deadline)) || fail "gave up waiting for $1"
    sleep 0.3
  done
}

not() {
  ! "$@"
}

# new_gadget NAME VENDOR PRODUCT SERIAL FUNCTION. Ids are four hexadecimal digits; SERIAL may be empty.
new_gadget() {
  local gadget=$GADGETS/$1
  mkdir -p "$gadget"/{configs/c.1,strings/0x409,"functions/$5.$1"}
  echo "0x$2" >"$gadget/idVendor"
  echo "0x$3" >"$gadget/idProduct"
  echo Platen >"$gadget/strings/0x409/manufacturer"
  echo "$1" >"$gadget/strings/0x409/product"
  [[ -z $4 ]] || echo "$4" >"$gadget/strings/0x409/serialnumber"
}

# acm_gadget NAME VENDOR PRODUCT SERIAL: a serial port, not yet plugged in.
acm_gadget() {
  new_gadget "$1" "$2" "$3" "$4" acm
}

# hid_gadget NAME VENDOR PRODUCT SERIAL [DESCRIPTOR]: by default, unnumbered 64-byte reports each way.
hid_gadget() {
  local function=$GADGETS/$1/functions/hid.$1 byte
  local descriptor=${5:-06 00 ff 09 01 a1 01 15 00 26 ff 00 75 08 95 40 09 01 81 02 09 01 91 02 c0}
  new_gadget "$1" "$2" "$3" "$4" hid
  echo 64 >"$function/report_length"
  # configfs keeps only the last write.
  for byte in $descriptor; do printf '%b' "\\x$byte"; done |
    dd of="$function/report_desc" bs=4096 iflag=fullblock status=none
}

# printer_gadget NAME VENDOR PRODUCT SERIAL DEVICE_ID: a printer-class device, for usblp.
printer_gadget() {
  new_gadget "$1" "$2" "$3" "$4" printer
  printf %s "$5" >"$GADGETS/$1/functions/printer.$1/pnp_string"
}

# plug NAME: returns when udev has dealt with it. Up to four gadgets can be in at once.
plug() {
  local gadget=$GADGETS/$1 controller
  [[ -n $(find "$gadget/configs/c.1" -type l) ]] || ln -s "$gadget"/functions/* "$gadget/configs/c.1/"
  for controller in /sys/class/udc/*; do
    grep -qx "${controller##*/}" "$GADGETS"/*/UDC || break
  done
  echo "${controller##*/}" >"$gadget/UDC"
  wait_for "$1 to appear" host_node "$1" >/dev/null
  udevadm settle
}

unplug() {
  local bus
  bus=$(bus_of "$1")
  echo >"$GADGETS/$1/UDC"
  wait_for "$1 to go" not compgen -G "$bus/usb*/*-1" >/dev/null
  udevadm settle
}

bus_of() {
  local controller
  controller=$(<"$GADGETS/$1/UDC")
  echo "/sys/devices/platform/${controller/udc/hcd}"
}

# host_node NAME: what a driver opens, such as /dev/ttyACM0 or /dev/hidraw0.
host_node() {
  find "$(bus_of "$1")" -name uevent -exec sed -nE 's,^DEVNAME=((ttyACM|hidraw|usb/lp)[0-9]+),/dev/\1,p' {} + | grep .
}

# device_node NAME: what a simulator serves with --port. Only a serial port's exists while unplugged.
device_node() {
  local function
  function=$(echo "$GADGETS/$1"/functions/*)
  case ${function##*/} in
    acm.*) echo "/dev/ttyGS$(<"$function/port_num")" ;;
    hid.*) realpath "/dev/char/$(<"$function/dev")" ;;
    printer.*) echo /dev/g_printer0 ;;
  esac
}

# start_bluetooth: two powered LE adapters, hci0 and hci1, in range of each other.
start_bluetooth() {
  systemctl start bluetooth
  systemd-run --quiet --unit=btvirt btvirt -L -l2
  wait_for "two Bluetooth adapters" power_adapters
}

# An adapter that answers the kernel late stays dead, as on btvirt's first start. A restart mends it.
power_adapters() {
  local adapter deadline=$((SECONDS + 8))
  for adapter in hci0 hci1; do
    until busctl set-property org.bluez "/org/bluez/$adapter" org.bluez.Adapter1 Powered b true 2>/dev/null; do
      ((SECONDS < deadline)) || { systemctl restart btvirt; return 1; }
      sleep 0.3
    done
  done
}

declare -A sim_process sim_input

# start_sim NAME FAMILY [ARGUMENT]...: `platen sim`, with its output in /mnt/out/NAME.log.
start_sim() {
  local name=$1 input
  rm -f "$name.actions" "/mnt/out/$name.log"
  mkfifo "$name.actions"
  exec {input}<>"$name.actions"
  platen sim "${@:2}" <&"$input" >"/mnt/out/$name.log" 2>&1 &
  sim_process[$name]=$! sim_input[$name]=$input
  wait_for "the simulator $name" sim_uri "$name" >/dev/null
}

# sim_uri NAME: the simulator's URI. With --port, give the driver host_node instead.
sim_uri() {
  grep -s -m 1 '^platen://' "/mnt/out/$1.log"
}

# act NAME ACTION...
act() {
  echo "${*:2}" >&"${sim_input[$1]}"
}

# save_paper NAME: returns when the simulator has written the first of its --out files.
save_paper() {
  local before
  before=$(grep -c ^Wrote "/mnt/out/$1.log" || true)
  act "$1" save
  wait_for "$1 to save its paper" awk -v before="$before" '/^Wrote/ { n++ } END { exit n <= before }' "/mnt/out/$1.log"
}

# stop_sim NAME: returns when the simulator has saved its paper and gone.
stop_sim() {
  act "$1" quit
  wait "${sim_process[$1]}"
}

queue_is_empty() {
  [[ -z $(lpstat -o "$1") ]]
}

# has_bridges COUNT: whether so many bridge services exist, and all of them are running.
has_bridges() {
  systemctl list-units --all --plain --no-legend --state=active,activating,failed 'platen-bridge@*' |
    awk -v count="$1" '$3 == "active" { n++ } END { exit n != count || NR != count }'
}

# has_reason QUEUE REASON
has_reason() {
  lpoptions -p "$1" | grep -q "printer-state-reasons=[^ ]*$2"
}

# The event devices of the bridge's keyboards.
keyboards() {
  grep -l Wheelwriter /sys/class/input/event*/device/name | sed -E 's,.*/(event[0-9]+)/.*,/dev/input/\1,' | grep .
}
