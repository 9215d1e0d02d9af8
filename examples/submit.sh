#!/bin/bash
# Queues convert, and run to start once convert has succeeded. Prints both job ids.
#
#   bash submit.sh EDGES NAME [SBATCH OPTIONS]     writes NAME.bin and NAME.dfs.tsv
set -euo pipefail
usage="usage: bash submit.sh EDGES NAME [SBATCH OPTIONS]"
edges=${1:?$usage} name=${2:?$usage} here=$(dirname "$0")

# Each job gets 16 GiB, unless you ask for memory in any of sbatch's ways.
memory=--mem=16G
for given in "${@:3}" "${!SBATCH_MEM_PER_@}"; do
	case $given in --mem | --mem=* | --mem-per-* | SBATCH_MEM_PER_*) memory= ;; esac
done
options=(--parsable ${memory:+"$memory"} "${@:3}")

convert=$(sbatch "${options[@]}" "$here/convert.sbatch" "$edges" "$name.bin")
run=$(sbatch --dependency="afterok:${convert%;*}" --kill-on-invalid-dep=yes \
	"${options[@]}" "$here/run.sbatch" "$name.bin" "$name.dfs.tsv")
echo "${convert%;*} ${run%;*}"
