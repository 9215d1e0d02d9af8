#!/bin/bash
# Queues convert, and run to start once convert has succeeded. Prints both job ids.
#
#   bash submit.sh EDGES NAME [SBATCH OPTIONS]     writes NAME.bin and NAME.dfs.tsv
set -euo pipefail
usage="usage: bash submit.sh EDGES NAME [SBATCH OPTIONS]"
edges=${1:?$usage} name=${2:?$usage} here=$(dirname "$0")

convert=$(sbatch --parsable "${@:3}" "$here/convert.sbatch" "$edges" "$name.bin")
run=$(sbatch --parsable --dependency="afterok:${convert%;*}" --kill-on-invalid-dep=yes \
	"${@:3}" "$here/run.sbatch" "$name.bin" "$name.dfs.tsv")
echo "${convert%;*} ${run%;*}"
