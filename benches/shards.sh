#!/usr/bin/env bash
# Times a plan as one shard on one core, and as two shards on two cores. Needs Linux's taskset.
# Usage: benches/shards.sh [PLAN [flags for `ratiohunt campaign`]]
set -euo pipefail
scratch=$(mktemp -d)
trap 'rm -r "$scratch"' EXIT
campaign=("${RATIOHUNT:-ratiohunt}" campaign "${1:-campaigns/smoke.toml}" --threads 1 "${@:2}")

start=$EPOCHREALTIME
taskset -c 0 "${campaign[@]}" --out "$scratch/one" >/dev/null
middle=$EPOCHREALTIME
taskset -c 0 "${campaign[@]}" --shard 0/2 --out "$scratch/two" >/dev/null &
taskset -c 1 "${campaign[@]}" --shard 1/2 --out "$scratch/two" >/dev/null
wait $!
awk -v a="$start" -v b="$middle" -v c="$EPOCHREALTIME" \
  'BEGIN { printf "one shard %.1f s, two shards %.1f s: %.2f times as fast\n", b - a, c - b, (b - a) / (c - b) }'
