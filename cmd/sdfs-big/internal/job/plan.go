package job

import (
	"fmt"
	"sort"

	"github.com/sdfs-big/sdfs-big/internal/limits"
)

// plan is a job's memory, by phase.
type plan struct {
	held   uint64             // from start to end
	search func(k int) uint64 // while the method runs
	after  uint64             // once it is over
	useful int                // as in Method
}

func (j *Job) plan(m Method, r Request) plan {
	p := plan{held: j.Graph.Memory(), search: m.Memory, after: m.Result + r.After, useful: m.UsefulK}
	// Ids are loaded when they are first needed.
	if r.Root != nil {
		p.held += j.Graph.File().IDMemory()
	} else {
		p.after += j.Graph.File().IDMemory()
	}
	return p
}

// peak returns the most resident memory the job will hold.
func (p plan) peak(k int) limits.Size {
	phase := min(max(p.search(k), p.after), uint64(limits.Unlimited)) // cannot overflow
	return limits.Peak(p.held + phase)
}

func (p plan) fits(k int, ceiling limits.Ceiling) bool { return p.peak(k) <= ceiling.Bytes }

// largest returns the largest useful k that fits, or 0 if none does.
func (p plan) largest(ceiling limits.Ceiling) int {
	if p.fits(p.useful, ceiling) {
		return p.useful
	}
	return sort.Search(p.useful, func(below int) bool { return !p.fits(below+1, ceiling) })
}

// check refuses a k that does not fit, with the memory it needs and the k that
// would do.
func (p plan) check(k int, ceiling limits.Ceiling) error {
	err := limits.Require(fmt.Sprintf("k=%d", k), p.peak(k), ceiling)
	if err == nil {
		return nil
	}
	if largest := p.largest(ceiling); largest > 0 {
		return fmt.Errorf("%w, or use -k %d, which needs %v", err, largest, p.peak(largest))
	}
	cheapest := 1
	if p.peak(p.useful) < p.peak(1) {
		cheapest = p.useful
	}
	if p.peak(cheapest) == p.peak(k) {
		return fmt.Errorf("%w; no other k needs less", err)
	}
	return fmt.Errorf("%w; no k fits, as even -k %d needs %s", err, cheapest, p.peak(cheapest).Flag())
}
