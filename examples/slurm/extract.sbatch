#!/bin/bash
#SBATCH --job-name=gff-extract
#SBATCH --mem=256M
#
# One task of a job array: extracts shard number $SLURM_ARRAY_TASK_ID of SHARDS into FOLDER.
# `submit` starts the whole array. To run shards 3 and 7 again:
#
#   sbatch --array=3,7 extract.sbatch 16 ptd.tsv.shards ptd jets.csv.zst --range 0,1
set -euo pipefail

if [ $# -lt 3 ] || [ -z "${SLURM_ARRAY_TASK_ID:-}" ]; then
    echo "usage: sbatch --array=1-SHARDS extract.sbatch SHARDS FOLDER OBS JETS... OPTIONS" >&2
    exit 2
fi
shards=$1 folder=$2
shift 2

mkdir -p "$folder"
exec gff -j "${SLURM_CPUS_PER_TASK:-1}" extract "$@" \
    --shard "$SLURM_ARRAY_TASK_ID/$shards" -o "$folder/$SLURM_ARRAY_TASK_ID.tsv"
