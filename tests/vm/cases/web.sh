# shellcheck shell=bash
# The web page's service in its sandbox, with the system's own cupsd and its policy.

# ask METHOD PATH [BODY]: prints the answer, head and all.
ask() {
  local body=${3:-}
  exec {server}<>/dev/tcp/127.0.0.1/6311
  printf '%s\r\n' "$1 /api/$2 HTTP/1.1" "Host: localhost" "Authorization: Bearer $token" \
    "Connection: close" "Content-Length: ${#body}" "" >&"$server"
  printf %s "$body" >&"$server"
  cat <&"$server"
  exec {server}<&-
}

answers() {
  [[ $(ask "${@:2}" 2>/dev/null) == *"$1"* ]]
}

links() {
  journalctl --unit platen-web --output cat | grep '^http://'
}

has_links() {
  (($(links | wc -l) == $1))
}

step "it is installed, and off"
dpkg --install /mnt/target/debian-dev/platen_*.deb
systemctl preset platen-web
expect_equal "the unit" "$(systemctl is-enabled platen-web || true) $(systemctl is-active platen-web || true)" "disabled inactive"
expect_equal "complaints" "$(systemd-analyze verify --man=no platen-web.service 2>&1)" ""
systemd-analyze security --threshold=25 platen-web.service | tail -n 1

step "it keeps its token across a restart"
mkdir -p /etc/platen
echo 'OPTIONS=--listen 0.0.0.0:6311' >/etc/platen/web.conf
systemctl enable --now platen-web
wait_for "the link" has_links 1
systemctl restart platen-web
wait_for "the second link" has_links 2
token=$(</var/lib/platen-web/token)
expect_equal "tokens" "$(links | sed 's/.*token=//' | xargs)" "$token $token"
expect_equal "the token's file" "$(stat -c %U:%a /var/lib/platen-web/token)" platen-web:600

step "it sees a device come, and prints on it"
acm_gadget board 2341 005e E6614C
start_sim typewriter wheelwriter --port "$(device_node board)" --out paper.txt
plug board
wait_for "the queue" answers '"status":"Ready"' GET queues/wheelwriter
answers '"sheets":1' POST queues/wheelwriter/preview "%!PS
/Courier findfont 12 scalefont setfont 72 700 moveto (Through Ghostscript) show showpage"
answers '201 Created' POST queues/wheelwriter/jobs "From the page"
wait_for "the job" queue_is_empty wheelwriter
grep '^\*PlatenDevice: .*PITCH:12;' /etc/cups/ppd/wheelwriter.ppd

step "it steers another user's jobs"
act typewriter load
printf 'One\fTwo\fThree' | setpriv --reuid nobody lp -d wheelwriter -t Theirs
wait_for "the wait" answers '"title":"Theirs","user":"nobody","state":"waiting"' GET queues
act typewriter load
answers '204 No Content' POST jobs/2/continue
wait_for "the next wait" answers 'Load sheet 3 of 3' GET queues
answers '204 No Content' POST jobs/2/cancel
wait_for "the cancel" queue_is_empty wheelwriter
save_paper typewriter
expect_equal "the paper" "$(tr '\f' ' ' <paper.txt | xargs)" "From the page One Two"
unplug board
answers '"status":"Unplugged"' GET queues

step "purge"
dpkg --purge platen
not systemctl is-active platen-web
not getent passwd platen-web
expect_equal "what is left" "$(find /etc/systemd /var/lib -name 'platen-web*')" ""
