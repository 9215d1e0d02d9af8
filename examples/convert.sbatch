#!/bin/bash
# Converts an edge list, and goes back into the queue if time runs out.
#
#   sbatch --mem=16G convert.sbatch EDGES GRAPH [FLAGS]
#
# Memory is not set below, since sbatch would then refuse --mem-per-cpu.
#
#SBATCH --job-name=sdfs-convert
#SBATCH --nodes=1
#SBATCH --ntasks=1
#SBATCH --cpus-per-task=8
#SBATCH --time=04:00:00
#SBATCH --signal=B:USR1@300
#SBATCH --requeue
#SBATCH --open-mode=append

usage="usage: sbatch convert.sbatch EDGES GRAPH [FLAGS]"
edges=${1:?$usage} graph=${2:?$usage}

# Threads and memory follow the allocation. Started again, this line resumes.
sdfs-big convert "$edges" -o "$graph" --checkpoint "$graph.checkpoint" "${@:3}" &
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
	scontrol requeue "$SLURM_JOB_ID"
fi
exit "$status"
