#!/usr/bin/env bash
#SBATCH --job-name=ratiohunt
#SBATCH --output=ratiohunt-%A-%a.log
#SBATCH --requeue
# Runs one shard for each task of a job array. A task that is requeued resumes.
# Usage: sbatch --array=0-99 scripts/slurm-array.sh PLAN OUT [flags for `ratiohunt campaign`]
# To run some tasks again, give the full count: SHARDS=100 sbatch --array=7,31 ...
set -euo pipefail
plan=$1 out=$2
shift 2

shard=${SLURM_ARRAY_TASK_ID:?submit this with sbatch --array=0-N}
exec "${RATIOHUNT:-ratiohunt}" campaign "$plan" \
  --shard "$shard/${SHARDS:-$SLURM_ARRAY_TASK_COUNT}" \
  --threads "${SLURM_CPUS_PER_TASK:-1}" --out "$out/shard-$shard" "$@"
