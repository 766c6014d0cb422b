#!/usr/bin/env bash
#SBATCH --job-name=ratiohunt
#SBATCH --output=ratiohunt-%A-%a.log
#SBATCH --requeue
# Runs one shard for each task of a job array. A task that is requeued resumes.
# Usage: sbatch --array=0-99 scripts/slurm-array.sh PLAN OUT [flags for `ratiohunt campaign`]
# To run some tasks again, submit just those: sbatch --array=7,31 ... SHARDS sets the number of shards.
set -euo pipefail
plan=$1 out=$2
shift 2
task=${SLURM_ARRAY_TASK_ID:?submit this with sbatch --array=0-N}
tasks=${SLURM_ARRAY_TASK_COUNT:-1}
span=$((${SLURM_ARRAY_TASK_MAX:-$tasks - 1} - ${SLURM_ARRAY_TASK_MIN:-0} + 1))

# A task that runs again cannot tell how large its array was, so OUT remembers that for each plan.
memo=$out/.shards-$(cksum <"$plan" | cut -d ' ' -f 1)
known=$(cat "$memo" 2>/dev/null || echo 0)
if [ -n "${SHARDS:-}" ]; then
  shards=$SHARDS
elif ((tasks > 1 && tasks == span && tasks > known)); then
  shards=$tasks
else
  shards=$known
fi
if ((shards == 0 || (task > shards && tasks != shards))); then
  echo "error: task $task is not one of a whole array such as 0-9 or 1-10; set SHARDS to the number of shards" >&2
  exit 2
fi
if ((shards != known)); then
  mkdir -p "$out"
  echo "$shards" >"$memo.$task" && mv "$memo.$task" "$memo"
fi

# In an array that counts from 1, the last task takes shard 0.
shard=$((task % shards))
echo "task $task runs shard $shard/$shards"
exec "${RATIOHUNT:-ratiohunt}" campaign "$plan" --shard "$shard/$shards" \
  --threads "${SLURM_CPUS_PER_TASK:-1}" --out "$out/shard-$shard" "$@"
