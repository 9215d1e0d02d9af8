// Package budget works out a job's peak memory before it starts, picks a k that
// fits a ceiling, and holds Go's garbage collector to the plan.
package budget

import (
	"fmt"
	"runtime/debug"
	"sort"

	"github.com/sdfs-big/sdfs-big/internal/limits"
)

// Runtime is what the process holds besides its data: code, stacks, small
// objects, and garbage not yet collected.
const Runtime = 16 * limits.MiB

// Plan is a job's memory, by phase.
type Plan struct {
	Search func(k int) uint64 // the peak of the search; never less for a greater k
	After  uint64             // the peak of what follows
}

// Peak returns the most resident memory the job will hold.
func (p Plan) Peak(k int) limits.Size { return Runtime + limits.Size(max(p.Search(k), p.After)) }

// Largest returns the largest k up to most that fits, or 0 if none does.
func (p Plan) Largest(most int, ceiling limits.Ceiling) int {
	return sort.Search(most, func(k int) bool { return p.Peak(k+1) > ceiling.Bytes })
}

// Check refuses a k that does not fit, with the memory it needs and the k that
// would do.
func (p Plan) Check(k int, ceiling limits.Ceiling) error {
	fits := p.Largest(k, ceiling)
	if fits == k {
		return nil
	}
	err := refusal(fmt.Sprintf("k=%d", k), p.Peak(k), ceiling)
	switch {
	case fits > 0:
		return fmt.Errorf("%w, or use -k %d, which needs %v", err, fits, p.Peak(fits))
	case k > 1:
		return fmt.Errorf("%w; no k fits, as even -k 1 needs %s", err, p.Peak(1).Flag())
	}
	return fmt.Errorf("%w; no k needs less", err)
}

// CheckFixed is Check for a job that has no k and holds the given bytes of data.
func CheckFixed(bytes uint64, ceiling limits.Ceiling) error {
	if need := Runtime + limits.Size(bytes); need > ceiling.Bytes {
		return refusal("this job", need, ceiling)
	}
	return nil
}

func refusal(what string, need limits.Size, ceiling limits.Ceiling) error {
	return fmt.Errorf("not enough memory: %s needs %v, and %s allows %v; give it %s",
		what, need, ceiling.Source, ceiling.Bytes, need.Flag())
}

// Enforce makes the garbage collector work harder as the process nears ceiling.
// Left alone, it lets the heap grow to twice the live data.
func Enforce(ceiling limits.Ceiling) {
	current := debug.SetMemoryLimit(-1) // GOMEMLIMIT may ask for less
	debug.SetMemoryLimit(min(current, int64(ceiling.Bytes-min(ceiling.Bytes, Runtime/2))))
}
