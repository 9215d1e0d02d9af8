package limits

import (
	"io/fs"
	"math"
	"os"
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
	c.lowerToSlurm(os.Getenv, slurmJob)
	c.lowerToSystem()
	return c
}

const statusFile = "proc/self/status"

// RSS returns the resident memory that this process holds now, or 0 outside Linux.
func RSS() Size {
	rss, _ := field(os.DirFS("/"), statusFile, "VmRSS")
	return rss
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
