#!/usr/bin/env bash
# The walk-through of docs/your-scheduler.md: from a planted mistake to a regression test.
set -euo pipefail
ratiohunt=${RATIOHUNT:-ratiohunt}
scratch=$(mktemp -d)
trap 'rm -r "$scratch"' EXIT
cp "$(dirname "$0")/scheduler.py" "$scratch"
cd "$scratch"
broken='exec:python3 scheduler.py 1.495'
fixed='exec:python3 scheduler.py'

expect_violation() {
  local status=0
  "$@" || status=$?
  [ "$status" = 1 ] || { echo "expected a violation, got status $status" >&2 && exit 1; }
}

expect_violation "$ratiohunt" search -m 20 --alg "$broken" --claim 1.945 --seed 1 --evals 100000 --out found.json
"$ratiohunt" shrink found.json --alg "$broken" --keep 1.9451 --evals 300 --out small.json
expect_violation "$ratiohunt" eval small.json --alg "$broken" --alg kpt:1.945

# The regression test: it fails on the mistake, and passes once that is mended.
expect_violation "$ratiohunt" eval small.json --alg "$broken" --claim 1.945
"$ratiohunt" eval small.json --alg "$fixed" --claim 1.945 --must-decide
