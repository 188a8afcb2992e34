#!/bin/sh
# Makes docs/report.png from the example in the README. It needs Chromium. EQBASE names another binary than that of `cargo build --release`.
set -eu
root=$(cd "$(dirname "$0")/.." && pwd)
if [ -z "${EQBASE:-}" ]; then
    cargo build --release --locked --manifest-path "$root/Cargo.toml"
    EQBASE=$root/target/release/eqbase
fi
folder=$(mktemp -d)
trap 'rm -rf "$folder"' EXIT
cd "$folder"
echo 'include "bccsp"  equivalence trace' > mine.rules
# The set is not complete, so the exit code is 1.
"$EQBASE" check mine.rules --format html > page.html || [ $? = 1 ]
sed 's/<details id="complete"/& open/' page.html > report.html
sandbox=$([ "$(id -u)" = 0 ] && echo --no-sandbox || true)
chromium --headless --disable-gpu --disable-background-networking --hide-scrollbars --user-data-dir=profile $sandbox \
    --window-size=1040,900 --screenshot="$root/docs/report.png" "file://$folder/report.html"
