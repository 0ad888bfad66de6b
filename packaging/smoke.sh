#!/usr/bin/env bash
# Tries salesdesk as a user would get it: packaging/smoke.sh WHAT
#
#   WHAT is an archive or a Debian package from build.py, or "wheel" or "git" for a pip install.
#
# It runs outside the checkout, with nothing on its PATH, and as `nobody` if started by root.
# It needs Xvfb and xdotool.
set -euo pipefail
checkout=$(cd "$(dirname "$0")/.." && pwd)
work=$(mktemp -d -p /tmp)
trap 'kill $(jobs -p) 2>/dev/null || true; rm -rf "$work"' EXIT
chmod 755 "$work"
mkdir -m 777 "$work/home"

as=()
if [ "$(id -u)" = 0 ]; then as=(setpriv --reuid=65534 --regid=65534 --clear-groups); fi
case ${1:?name an archive, a Debian package, wheel or git} in
  *.tar.gz) tar -xzf "$1" -C "$work"; program=$work/salesdesk/salesdesk ;;
  *.deb) dpkg-deb -x "$1" "$work"; program=$work/opt/salesdesk/salesdesk ;;
  wheel | git)
    python3 -m venv "$work/env"
    source=git+file://$checkout
    if [ "$1" = wheel ]; then
      "$work/env/bin/pip" wheel --quiet --no-deps --wheel-dir "$work" "$checkout"
      source=$(echo "$work"/salesdesk-*.whl)
    fi
    "$work/env/bin/pip" install --quiet "$source"
    program=$work/env/bin/salesdesk
    # Root's own Python may be closed to other users.
    "${as[@]}" env "$work/env/bin/python" -c '' 2>/dev/null || as=()
    ;;
  *) echo "smoke.sh: cannot try $1" >&2; exit 2 ;;
esac

cd "$work/home"
app=("${as[@]}" env -i "HOME=$work/home" PATH=/nonexistent LANG=C.UTF-8)
try() { echo "salesdesk $*"; "${app[@]}" "$program" "$@" >said.txt; }
open_orders() { "${app[@]}" "$program" orders --desk routes.desk --json | grep -c '"reference"'; }
until_true() { for _ in $(seq 120); do eval "$1" && return; sleep 0.5; done; echo "never true: $1" >&2; return 1; }

printf '%s\n' '[processing]' 'distribution = "fixed"' 'mean = 1' '[calendar]' 'timezone = "Europe/Berlin"' \
  'holidays = "DE-BY"' 'hours = { mon = ["08:00-16:00"] }' '[[classes]]' 'name = "any"' 'arrival_rate = 1' \
  'revenue = 1' 'late_cost = 1' 'acceptance = { shape = "linear", sure_until = 2, gone_at = 6 }' >holidays.toml
cp "$checkout/packaging/smoke-orders.xls" .
try --version
try solve case1
try quote holidays.toml --class any --deadline 2
try init shop.desk --scenario sample
try copy shop.desk copy.desk
try export orders book.xlsx --desk shop.desk
try import orders book.xlsx --desk copy.desk
try import orders smoke-orders.xls --desk copy.desk --dry-run --hidden-rows skip --class Rush
grep -q "is hidden in the sheet" said.txt
try fit --desk shop.desk
try simulate sample --days 200
try study --runs 2
try report sample report.pdf
[ "$(head -c 4 report.pdf)" = %PDF ]

# A shop with routes: this compiles the forecast and the simulator's other loop.
try init routes.desk --scenario sample_machine_shop
try quote --desk routes.desk --class Jobbing --hours 16 --ready 2 --transit 1 --deadline 9
try book --desk routes.desk --class Jobbing --hours 6 --reference S-1 --due 20
try progress S-1 --desk routes.desk
try worklist --desk routes.desk --output lists.pdf
try weekly --desk routes.desk --output week.pdf
try redate --desk routes.desk --apply
try check --desk routes.desk
try simulate machine_shop --rules h2,loading --days 100 --runs 2
try quote holidays.toml --class any --fit-on-time --json
grep -q '"later_orders_counted": true' said.txt
# Month names in other languages come from Babel's data.
printf '%s\n' 'Pedido;Cliente;Fecha de entrega' 'P-1;Inventado;14 enero 2099' >spanish.csv
try import orders spanish.csv --desk copy.desk --class Rush --dry-run --json
grep -q 2099-01-14 said.txt
if [ -n "${SALESDESK_SMOKE_SERVER:-}" ]; then try copy shop.desk "$SALESDESK_SMOKE_SERVER" >/dev/null; fi

echo "the window"
Xvfb -displayfd 3 -screen 0 1366x768x24 3>display.txt 2>/dev/null &
until_true '[ -s display.txt ]'
export DISPLAY=":$(cat display.txt)"
"${app[@]}" "DISPLAY=$DISPLAY" "$program" --desk routes.desk &
window_process=$!
until_true 'window=$(xdotool search --onlyvisible --name "Sample Machine Shop")'
press() { xdotool windowfocus --sync "$window" key --delay 700 "$@"; }
sleep 1
before=$(open_orders)
# The third class is of key accounts, so it is never declined.
press 3 ctrl+Return
until_true '[ "$(open_orders)" = $((before + 1)) ]'
press ctrl+b ctrl+2 ctrl+3 ctrl+4 ctrl+5 ctrl+6 F1
until_true 'xdotool search --onlyvisible --name "^Help" >/dev/null'
press ctrl+q
wait "$window_process"

echo "the window's second process, which fits an on-time map"
maps() { find . -path '*on_time_maps*' -name '*.json' | wc -l; }
sed 's/gone_at = 6/gone_at = 7/' holidays.toml >unfitted.toml
try init unfitted.desk --scenario unfitted.toml
before=$(maps)
"${app[@]}" "DISPLAY=$DISPLAY" "$program" --desk unfitted.desk &
window_process=$!
until_true '[ "$(maps)" -gt "$before" ]'
kill "$window_process"
wait "$window_process"
if find . -name '*.log' -size +0 | xargs -r cat | grep .; then exit 1; fi
echo "All of it works."
