package limits

import (
	"cmp"
	"context"
	"os"
	"os/exec"
	"runtime"
	"slices"
	"strings"
	"sync"
	"time"
)

// Slurm sets one of these, in MiB. It leaves the other as the submitter had it, so
// a job that was submitted from a job can have both, and one of them is stale.
const (
	memPerNode = "SLURM_MEM_PER_NODE"
	memPerCPU  = "SLURM_MEM_PER_CPU"
)

// lowerToSlurm applies the limit of the job step on this node, which all its tasks
// here share. describeJob is called only if the variables contradict each other.
func (c *Ceiling) lowerToSlurm(getenv func(string) string, describeJob func() string) {
	cpus := cmp.Or(positive(getenv("SLURM_CPUS_ON_NODE")), positive(getenv("SLURM_CPUS_PER_TASK")), 1)
	byNode := Size(positive(getenv(memPerNode))) * MiB
	byCPU := Size(positive(getenv(memPerCPU))) * Size(cpus) * MiB
	source := memPerNode
	if byCPU > 0 && getenv(memPerNode) == "" {
		source = memPerCPU
	} else if byCPU > 0 {
		var known bool
		// If Slurm does not say, leave the smaller limit to the cgroup rather than
		// refuse a job that fits.
		if source, known = memoryVariable(describeJob()); !known && byNode > 0 {
			source = memPerNode
			if byCPU > byNode {
				source = memPerCPU
			}
		}
	}
	if source == memPerCPU {
		c.lower(byCPU, source)
	} else if source == memPerNode && byNode > 0 { // zero asks for the whole node
		c.lower(byNode, source)
	}
}

// memoryVariable names the variable that holds the limit of the job with this
// record. It is empty for a job that has the whole node.
func memoryVariable(job string) (name string, known bool) {
	switch {
	case strings.Contains(job, " MinMemoryCPU="):
		return memPerCPU, true
	case strings.Contains(job, " MinMemoryNode=0 "):
		return "", true
	case strings.Contains(job, " MinMemoryNode="):
		return memPerNode, true
	}
	return "", false
}

// slurmJob returns Slurm's own record of this job, or nothing.
var slurmJob = sync.OnceValue(func() string {
	id := os.Getenv("SLURM_JOB_ID")
	if positive(id) == 0 {
		return ""
	}
	ctx, cancel := context.WithTimeout(context.Background(), 5*time.Second)
	defer cancel()
	record, _ := exec.CommandContext(ctx, "scontrol", "--oneliner", "show", "job", id).Output()
	return string(record)
})

// LauncherEnv returns env as a launcher needs it. srun refuses to start with more
// than one of Slurm's memory variables, so the stale ones go. If Slurm does not say
// which those are, all go, and srun gives its tasks the job's memory.
func LauncherEnv(env []string) []string { return launcherEnv(env, slurmJob) }

func launcherEnv(env []string, describeJob func() string) []string {
	isMemory := func(variable string) bool { return strings.HasPrefix(variable, "SLURM_MEM_PER_") }
	if first := slices.IndexFunc(env, isMemory); !slices.ContainsFunc(env[first+1:], isMemory) {
		return env
	}
	current, _ := memoryVariable(describeJob())
	return slices.DeleteFunc(slices.Clone(env), func(variable string) bool {
		return isMemory(variable) && !strings.HasPrefix(variable, current+"=")
	})
}

// Threads returns the CPUs that the scheduler gave this process, or else those that
// the affinity mask, the cgroup's quota and GOMAXPROCS allow.
func Threads() int {
	host, _ := os.Hostname() // without it, the job's first host is taken
	return threads(os.Getenv, host, runtime.GOMAXPROCS(0))
}

func threads(getenv func(string) string, host string, usable int) int {
	onNode := positive(getenv("SLURM_CPUS_ON_NODE"))
	if perTask := positive(getenv("SLURM_CPUS_PER_TASK")); perTask > 0 {
		return min(perTask, cmp.Or(onNode, perTask))
	}
	// LSB_DJOB_NUMPROC and NSLOTS count the slots on all of a job's hosts, so the
	// lists of hosts come first.
	return min(usable, cmp.Or(onNode,
		positive(getenv("NCPUS")),       // PBS
		positive(getenv("PBS_NUM_PPN")), // Torque
		slotsOn(host, lsfHosts(getenv("LSB_MCPU_HOSTS"))),
		positive(getenv("LSB_DJOB_NUMPROC")),
		slotsOn(host, gridEngineHosts(getenv("PE_HOSTFILE"))),
		positive(getenv("NSLOTS")),
		usable))
}

// hostSlots is one entry of a scheduler's list of a job's hosts.
type hostSlots struct {
	host  string
	slots int
}

// lsfHosts reads "hostA 4 hostB 2".
func lsfHosts(list string) (hosts []hostSlots) {
	for words := strings.Fields(list); len(words) >= 2; words = words[2:] {
		hosts = append(hosts, hostSlots{words[0], positive(words[1])})
	}
	return hosts
}

// gridEngineHosts reads a file whose lines start with a host and its slots.
func gridEngineHosts(path string) (hosts []hostSlots) {
	text, _ := os.ReadFile(path) // no file lists no hosts
	for line := range strings.Lines(string(text)) {
		if words := strings.Fields(line); len(words) >= 2 {
			hosts = append(hosts, hostSlots{words[0], positive(words[1])})
		}
	}
	return hosts
}

// slotsOn adds up the slots of host. If the list knows it by another name, they are
// those of the first host, where a job's script runs.
func slotsOn(host string, hosts []hostSlots) (slots int) {
	short := func(name string) string {
		name, _, _ = strings.Cut(name, ".")
		return name
	}
	for _, entry := range hosts {
		if strings.EqualFold(short(entry.host), short(host)) {
			slots += entry.slots
		}
	}
	if slots == 0 && len(hosts) > 0 {
		return hosts[0].slots
	}
	return slots
}
