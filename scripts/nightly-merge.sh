#!/usr/bin/env bash
# Merges the night's witnesses and adversaries, replays the corpus and writes the report.
# A bad or missing shard fails the script, but only after the rest are merged and reported.
# Usage: nightly-merge.sh SHARDS OUT CORPUS REPORT
set -euo pipefail
shards=$1 out=$2 corpus=$3 report=$4

# Ctrl-C ends the script, and not just the present step.
trap 'exit 130' INT

ratiohunt() {
  timeout --foreground --verbose "${HANG_SECONDS:-1800}" "${RATIOHUNT:-ratiohunt}" "$@"
}

folders=("$out/fuzz")
for ((shard = 0; shard < shards; shard++)); do
  folders+=("$out/shard-$shard")
done

# The first failure decides the exit status.
status=
ratiohunt merge "${folders[@]}" --corpus "$corpus" | tee "$out/merge.txt" || status=$?
ratiohunt replay "$corpus" | tail -n 1 || status=${status:-$?}
ratiohunt report --corpus "$corpus" --out "$report" || status=${status:-$?}
[ -z "$status" ] || echo "check the night's witnesses with: ratiohunt replay ${out@Q} ${corpus@Q}" >&2
exit "${status:-0}"
