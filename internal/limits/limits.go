package limits

import (
	"io/fs"
	"math"
	"os"
	"runtime"
	"strconv"
	"strings"
)

// Ceiling is a limit on resident memory.
type Ceiling struct {
	Bytes  Size
	Source string // what sets it, to complete "the limit set by ..."
}

// Unlimited is the Bytes of a Ceiling when no limit is known.
const Unlimited Size = math.MaxInt64

func (c *Ceiling) lower(bytes Size, source string) {
	if bytes < c.Bytes {
		*c = Ceiling{Bytes: bytes, Source: source}
	}
}

// Memory returns the least of the limits set by Slurm, the cgroup, rlimits and
// free RAM.
func Memory() Ceiling {
	c := Ceiling{Bytes: Unlimited, Source: "nothing"}
	c.lowerToSlurm(os.Getenv)
	c.lowerToSystem()
	return c
}

func (c *Ceiling) lowerToSlurm(getenv func(string) string) {
	// Zero asks Slurm for the whole node, so it sets no limit.
	if perNode := positive(getenv("SLURM_MEM_PER_NODE")); perNode > 0 {
		c.lower(Size(perNode)*MiB, "SLURM_MEM_PER_NODE")
	}
	if perCPU := positive(getenv("SLURM_MEM_PER_CPU")); perCPU > 0 {
		cpus := positive(getenv("SLURM_CPUS_PER_TASK"))
		if cpus == 0 {
			cpus = max(1, positive(getenv("SLURM_CPUS_ON_NODE")))
		}
		c.lower(Size(perCPU)*Size(cpus)*MiB, "SLURM_MEM_PER_CPU")
	}
}

// Threads returns the CPUs that Slurm gave the task, or else those that the
// affinity mask, the cgroup's quota and GOMAXPROCS allow.
func Threads() int { return threads(os.Getenv, runtime.GOMAXPROCS(0)) }

func threads(getenv func(string) string, usable int) int {
	if cpus := positive(getenv("SLURM_CPUS_PER_TASK")); cpus > 0 {
		return cpus
	}
	if cpus := positive(getenv("SLURM_CPUS_ON_NODE")); cpus > 0 {
		return min(cpus, usable)
	}
	return usable
}

// positive returns the number in text, or 0 if there is none.
func positive(text string) int {
	value, err := strconv.ParseUint(strings.TrimSpace(text), 10, 31)
	if err != nil {
		return 0
	}
	return int(value)
}

// field reads "name value [kB]" from a file such as proc/meminfo.
func field(root fs.FS, path, name string) (Size, bool) {
	text, _ := fs.ReadFile(root, path) // a missing file has no fields
	for line := range strings.Lines(string(text)) {
		words := strings.Fields(line)
		if len(words) < 2 || strings.TrimSuffix(words[0], ":") != name {
			continue
		}
		value, err := strconv.ParseUint(words[1], 10, 63)
		if len(words) > 2 && words[2] == "kB" {
			value *= uint64(KiB)
		}
		return Size(value), err == nil
	}
	return 0, false
}
