package launch

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/sdfs-big/sdfs-big/internal/limits"
)

// environment looks up a variable, as os.Getenv does.
type environment func(name string) string

// number returns the one that a variable starts with, as "4(x3),2" does, or else 0.
func (env environment) number(name string) (value int) {
	_, _ = fmt.Sscanf(env(name), "%d", &value)
	return max(0, value)
}

// convention is how one family of launchers tells a task its place.
type convention struct {
	rank  string
	sizes []string // the first that is set counts
	// onNode returns how many of the tasks share this node, or 0 if it cannot tell.
	onNode func(env environment, ranks int) int
}

const slurmRank = "SLURM_PROCID"

// conventions has MPI's first: under mpirun in a Slurm allocation, SLURM_PROCID is
// set too, but is that of MPI's daemon.
var conventions = []convention{
	{"OMPI_COMM_WORLD_RANK", []string{"OMPI_COMM_WORLD_SIZE"}, variable("OMPI_COMM_WORLD_LOCAL_SIZE")},
	{"MV2_COMM_WORLD_RANK", []string{"MV2_COMM_WORLD_SIZE"}, variable("MV2_COMM_WORLD_LOCAL_SIZE")},
	{"PMI_RANK", []string{"PMI_SIZE"}, func(env environment, _ int) int {
		return cmp.Or(env.number("MPI_LOCALNRANKS"), env.number("PMI_LOCAL_SIZE"), env.number("PALS_LOCAL_SIZE"))
	}},
	{"FLUX_TASK_RANK", []string{"FLUX_JOB_SIZE"}, func(env environment, ranks int) int {
		return evenly(ranks, env.number("FLUX_JOB_NNODES"))
	}},
	{slurmRank, []string{"SLURM_STEP_NUM_TASKS", "SLURM_NTASKS", "SLURM_NPROCS"}, slurmTasksOnNode},
	// These give no size of their own. They are listed so that every task does not
	// take itself for the only one.
	{"PMIX_RANK", []string{"PMI_SIZE"}, variable("PALS_LOCAL_SIZE")},
	{"PALS_RANKID", []string{"PMI_SIZE"}, variable("PALS_LOCAL_SIZE")},
}

func variable(name string) func(environment, int) int {
	return func(env environment, _ int) int { return env.number(name) }
}

func evenly(ranks, nodes int) int {
	if nodes == 0 {
		return 0
	}
	return (ranks + nodes - 1) / nodes
}

// slurmTasksOnNode reads this node's entry in a list such as "4(x3),2".
func slurmTasksOnNode(env environment, ranks int) int {
	node := env.number("SLURM_NODEID")
	for entry := range strings.SplitSeq(env("SLURM_STEP_TASKS_PER_NODE"), ",") {
		tasks, nodes := 0, 1
		_, _ = fmt.Sscanf(entry, "%d(x%d)", &tasks, &nodes) // the second is optional
		if node -= nodes; node < 0 && tasks > 0 {
			return tasks
		}
	}
	return evenly(ranks, env.number("SLURM_STEP_NUM_NODES"))
}

func (c convention) size(env environment) int {
	for _, name := range c.sizes {
		if size := env.number(name); size > 0 {
			return size
		}
	}
	return 0
}

// place is where a task stands among the others.
type place struct {
	rank, ranks int
	onNode      int // this task included
	bySlurm     bool
}

// findPlace takes a task without any of the variables for the only one.
func findPlace(env environment) (place, error) {
	first := slices.IndexFunc(conventions, func(c convention) bool { return env(c.rank) != "" })
	if first < 0 {
		return place{ranks: 1, onNode: 1}, nil
	}
	chosen := conventions[first]
	rank, err := strconv.Atoi(env(chosen.rank))
	p := place{rank: rank, ranks: chosen.size(env)}
	if err != nil || rank < 0 || rank >= p.ranks {
		return p, fmt.Errorf("the launcher set %s to %q and %s to %q, which is no rank among a number of tasks",
			chosen.rank, env(chosen.rank), chosen.sizes[0], env(chosen.sizes[0]))
	}
	// A launcher may follow several conventions, as srun --mpi=pmi2 does.
	for _, c := range conventions[first:] {
		if env(c.rank) == env(chosen.rank) && c.size(env) == p.ranks {
			p.onNode = cmp.Or(p.onNode, c.onNode(env, p.ranks))
			p.bySlurm = p.bySlurm || c.rank == slurmRank
		}
	}
	p.onNode = cmp.Or(p.onNode, p.ranks)
	return p, nil
}

// threads returns a task's share of the CPUs. usable is what the system allows it,
// which is a share already if the launcher has bound it to cores.
func (p place) threads(env environment, usable, leaderCPUs int) int {
	if given := env.number("SLURM_CPUS_PER_TASK"); given > 0 && p.bySlurm {
		return given
	}
	if p.onNode == 1 {
		return usable
	}
	return max(1, min(usable, cmp.Or(env.number("SLURM_CPUS_ON_NODE"), leaderCPUs)/p.onNode))
}

// memory returns a task's share of a node's ceiling. leader is what the leader holds
// on this node, which only Slurm's variables have not yet taken off.
func (p place) memory(node limits.Ceiling, leader limits.Size) limits.Ceiling {
	if strings.HasPrefix(node.Source, "SLURM") && leader > 0 {
		node.Bytes -= min(node.Bytes, leader)
		node.Source += " less the leader's memory"
	}
	if p.onNode > 1 {
		node.Bytes /= limits.Size(p.onNode)
		node.Source += fmt.Sprintf(", shared by %d tasks,", p.onNode)
	}
	return node
}
