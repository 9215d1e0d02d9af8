#!/bin/bash
# Queues convert, and run to start once convert has succeeded. Prints the job ids.
#
#   bash submit.sh [--analyze] EDGES NAME [SBATCH OPTIONS] [-- FLAGS OF CONVERT]
#
# The jobs write NAME.bin and NAME.dfs.tsv. --analyze adds a third job beside run,
# which writes its tables into the folder NAME.analysis.
set -euo pipefail
usage="usage: bash submit.sh [--analyze] EDGES NAME [SBATCH OPTIONS] [-- FLAGS OF CONVERT]"
here=$(dirname "$0") analyze='' words=()
while (($#)) && [[ $1 != -- ]]; do
	if [[ $1 == --analyze ]]; then analyze=yes; else words+=("$1"); fi
	shift
done
edges=${words[0]:?$usage} name=${words[1]:?$usage}

# Each job gets 16 GiB, unless you ask for memory in any of sbatch's ways.
memory=--mem=16G
for given in "${words[@]:2}" "${!SBATCH_MEM_PER_@}"; do
	case $given in --mem | --mem=* | --mem-per-* | SBATCH_MEM_PER_*) memory= ;; esac
done
options=(--parsable ${memory:+"$memory"} "${words[@]:2}")

convert=$(sbatch "${options[@]}" "$here/convert.sbatch" "$edges" "$name.bin" "${@:2}")
after=(--dependency="afterok:${convert%;*}" --kill-on-invalid-dep=yes)
run=$(sbatch "${after[@]}" "${options[@]}" "$here/run.sbatch" "$name.bin" "$name.dfs.tsv")
if [[ $analyze ]]; then
	analyze=$(sbatch "${after[@]}" --job-name=sdfs-analyze "${options[@]}" "$here/run.sbatch" --analyze "$name.bin" "$name.analysis")
fi
echo "${convert%;*} ${run%;*}${analyze:+ ${analyze%;*}}"
