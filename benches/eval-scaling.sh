#!/usr/bin/env bash
# CPU time and peak memory of `eval` on 10^6 and 10^7 random jobs. Fails if either grows over 15-fold.
# Usage: benches/eval-scaling.sh [MACHINES]    Needs GNU time.
set -euo pipefail
machines=${1:-100}
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

for jobs in 1000000 10000000; do
  awk -v jobs=$jobs 'BEGIN { srand(1); while (jobs--) print int(rand() * 10000) + 1 }' >"$scratch/jobs.txt"
  for _ in 1 2 3; do
    env time --format "$jobs %U %S %M" --append --output "$scratch/runs" \
      "${RATIOHUNT:-target/release/ratiohunt}" eval "$scratch/jobs.txt" -m "$machines" >/dev/null
  done
done

awk '{ if (!($1 in cpu) || $2 + $3 < cpu[$1]) cpu[$1] = $2 + $3; memory[$1] = $4 / 1024 }
  END {
    for (jobs = 1e6; jobs <= 1e7; jobs *= 10)
      printf "%8d jobs: %.2f s of CPU (best of 3), %d MiB\n", jobs, cpu[jobs], memory[jobs]
    slower = cpu[10000000] / cpu[1000000]; larger = memory[10000000] / memory[1000000]
    printf "growth: time %.1f-fold, memory %.1f-fold\n", slower, larger
    exit slower > 15 || larger > 15
  }' "$scratch/runs"
