# shellcheck shell=bash
# A sentence typed on the simulator is read back from the real event device, around print jobs.

is_listening() {
  journalctl --quiet --output=cat --lines=1 _SYSTEMD_UNIT="$unit" | grep -q ^Listening
}

keys_pressed() {
  sed -nE 's/^Event.*\(KEY_(.*)\), value 1$/\1/p' events | xargs
}

has_pressed() {
  (($(keys_pressed | wc -w) >= $(wc -w <<<"$1")))
}

# expect_keys KEY...: these have been pressed since the last call, and no others.
expect_keys() {
  expected+="${expected:+ }$*"
  wait_for "$*" has_pressed "$expected"
  expect_equal "keys" "$(keys_pressed)" "$expected"
}

type_a_sentence() {
  wait_for "the bridge to listen" is_listening
  act typewriter type "Hi, 2 Cats!"
  act typewriter key Erase Code+, Code+MarRel Return
  expect_keys LEFTSHIFT H I COMMA SPACE 2 SPACE LEFTSHIFT C A T S LEFTSHIFT 1 BACKSPACE LEFTALT ESC ENTER
}

as_nobody() {
  setpriv --reuid=nobody --regid=nogroup --clear-groups "$@"
}

step "plugging in makes a keyboard, though another tool's rule has claimed /dev/uinput"
echo 'KERNEL=="uinput", GROUP:="input", MODE:="0660"' >/etc/udev/rules.d/60-other-tool.rules
udevadm control --reload
udevadm trigger --action=add --settle /dev/uinput
/mnt/bin/platen setup
acm_gadget board 2341 005e E6614C
start_sim typewriter wheelwriter --port "$(device_node board)" --real-time --out paper.txt
plug board
unit=platen-bridge@$(basename "$(host_node board)").service expected=
wait_for "the queue" lpstat -v wheelwriter 2>/dev/null
wait_for "the keyboard" keyboards
udevadm settle
udevadm info "$(keyboards)" | grep ID_INPUT_KEYBOARD=1
evtest --grab "$(keyboards)" >events 2>&1 &
reader=$!
wait_for "evtest" grep -qs '^Testing' events
type_a_sentence
expect_equal "the other tool's node" "$(stat -c %G:%a /dev/uinput)" input:660

step "it gives way to lp, and keys that load a sheet stay out"
printf 'First\fSecond' | lp -d wheelwriter
wait_for "the second sheet" has_reason wheelwriter media-needed
act typewriter key PaperUp PaperDown Code
wait_for "the job" queue_is_empty wheelwriter
type_a_sentence
save_paper typewriter
grep -q Second paper.txt

step "it comes back when the backend is killed"
seq 1000 1400 | xargs | lp -d wheelwriter
wait_for "the bridge to give way" not is_listening
kill -KILL "$(pgrep -f '^platen://')"
type_a_sentence

step "an ordinary user can neither listen nor take the port"
not as_nobody platen keys --device "platen://wheelwriter$(host_node board)" 2>refusal
grep -q 'Permission to open' refusal
expect_equal "the socket" "$(stat -c %U:%G:%a /run/platen/turns-*)" platen-bridge:lp:660
not as_nobody test -w /dev/platen-uinput
not as_nobody test -r "$(keyboards)"
is_listening

step "unplugging leaves no key down, no keyboard and no text in the log"
unplug board
wait "$reader" || true
not keyboards
expect_equal "releases" "$(grep -c '^Event.*EV_KEY.*value 0' events)" "$(wc -w <<<"$expected")"
journalctl --output=cat --unit="$unit" | tee log
not grep -E 'KEY_|Cats|ADR' log
