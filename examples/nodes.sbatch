#!/bin/bash
# Converts an edge list and builds a verified DFS forest, with one task on each of
# several nodes, and goes back into the queue if time runs out.
#
#   sbatch --nodes=16 --mem=64G nodes.sbatch EDGES NAME [FLAGS OF CONVERT]
#
# It writes NAME.bin and NAME.dfs.tsv, in a folder that every node must see. For MPI's
# launcher in place of Slurm's, export LAUNCHER=mpirun first. Each task holds arrays over
# all the vertices, so use more of a node by --cpus-per-task, not by more tasks.
#
#SBATCH --job-name=sdfs-nodes
#SBATCH --nodes=4
#SBATCH --ntasks-per-node=1
#SBATCH --cpus-per-task=8
#SBATCH --time=04:00:00
#SBATCH --signal=B:USR1@300
#SBATCH --requeue
#SBATCH --open-mode=append

usage="usage: sbatch nodes.sbatch EDGES NAME [FLAGS OF CONVERT]"
edges=${1:?$usage} name=${2:?$usage}

# Slurm warns only this shell, five minutes before the time limit. SIGTERM means
# that the job is being cancelled or preempted, and Slurm decides what follows.
pid='' stop=''
trap 'signalled=1 stop=${stop:-USR1}; kill -USR1 $pid 2>/dev/null' USR1
trap 'signalled=1 stop=TERM; kill -TERM $pid 2>/dev/null' TERM

# spread runs a command as the leader of the tasks, and returns its exit status.
spread() {
	[[ -z $stop ]] || return 75
	sdfs-big "$@" --launcher "${LAUNCHER:-srun}" --work "$name.work" &
	pid=$! signalled=1
	while ((signalled)); do # a signal ends wait early
		signalled=0
		wait $pid
		status=$?
	done
	pid=''
	return "$status"
}

# A requeued job keeps its id, so this file tells it that it has converted already.
converted=$name.converted-by-$SLURM_JOB_ID
saved() { ls -l --full-time "$converted" "$name.checkpoint"/*.search.ckpt 2>/dev/null; }
before=$(saved)

{ [[ -e $converted ]] || { spread convert "$edges" -o "$name.bin" "${@:3}" && touch "$converted"; }; } &&
	spread run "$name.bin" -o "$name.dfs.tsv" --verify --memory auto --checkpoint "$name.checkpoint"
status=$?

if ((status != 75)); then
	rm -f "$converted"
	rmdir "$name.work" "$name.checkpoint" 2>/dev/null # unless they hold something to resume from
elif [[ $stop == USR1 ]]; then
	# convert fails by itself when an attempt gains nothing.
	if [[ -e $converted && $(saved) == "$before" ]]; then
		echo "This attempt saved nothing new, so another would not either. Give the job more --time." >&2
		exit 1
	fi
	scontrol requeue "$SLURM_JOB_ID"
fi
exit "$status"
