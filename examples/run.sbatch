#!/bin/bash
# Builds and verifies a DFS forest, or analyzes the graph, and goes back into the
# queue if time runs out.
#
#   sbatch --mem=16G run.sbatch GRAPH TREE [FLAGS]
#   sbatch --mem=16G run.sbatch --analyze GRAPH FOLDER [FLAGS]
#
# Memory is not set below, since sbatch would then refuse --mem-per-cpu.
#
#SBATCH --job-name=sdfs-run
#SBATCH --nodes=1
#SBATCH --ntasks=1
#SBATCH --cpus-per-task=8
#SBATCH --time=04:00:00
#SBATCH --signal=B:USR1@300
#SBATCH --requeue
#SBATCH --open-mode=append

command=(run --verify)
if [[ $1 == --analyze ]]; then
	command=(analyze)
	shift
fi
usage="usage: sbatch run.sbatch [--analyze] GRAPH OUTPUT [FLAGS]"
graph=${1:?$usage} output=${2:?$usage}
checkpoint=${output%/}.checkpoint

saved() { ls -l --full-time "$checkpoint"/*.search.ckpt 2>/dev/null; }
before=$(saved)

# Threads and memory follow the allocation, all of which may go to a faster method.
# Started again, this line resumes.
sdfs-big "${command[@]}" "$graph" -o "$output" --memory auto --checkpoint "$checkpoint" "${@:3}" &
pid=$!

# Slurm warns only this shell, five minutes before the time limit. SIGTERM means
# that the job is being cancelled or preempted, and Slurm decides what follows.
trap 'signalled=1; kill -USR1 $pid' USR1
trap 'signalled=1; ending=1; kill -TERM $pid' TERM
signalled=1 ending=0
while ((signalled)); do # a signal ends wait early
	signalled=0
	wait $pid
	status=$?
done

if ((status == 75 && !ending)); then
	if [[ $(saved) == "$before" ]]; then
		echo "This attempt saved nothing new, so another would not either. Submit it with more --time." >&2
		exit 1
	fi
	scontrol requeue "$SLURM_JOB_ID"
fi
exit "$status"
