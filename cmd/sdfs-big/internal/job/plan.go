package job

import (
	"fmt"
	"sort"

	"github.com/sdfs-big/sdfs-big/internal/limits"
)

// Need is the bytes that some work needs on so many threads, and never less on more.
// A nil Need is none.
type Need func(threads int) uint64

// Plus returns n with bytes more, whatever the threads.
func (n Need) Plus(bytes uint64) Need {
	return func(threads int) uint64 { return n.on(threads) + bytes }
}

func (n Need) on(threads int) uint64 {
	if n == nil {
		return 0
	}
	return n(threads)
}

// plan is a job's memory, by phase.
//
// Each thread has buffers. Threads never change a result, and k does, so a job under a
// tight ceiling gives up threads first: a k fits if it does so on one thread.
type plan struct {
	held    Need               // from start to end
	search  func(k int) uint64 // while the method runs
	after   Need               // once it is over
	useful  int                // as in Method
	threads int                // those that the job was given
}

func (j *Job) plan(m Method, r Request) plan {
	p := plan{held: j.scanMemory, search: m.Memory, after: r.After.Plus(m.Result), useful: m.UsefulK, threads: j.Threads}
	// Ids are loaded when they are first needed.
	if ids := j.Graph.File().IDMemory(); r.Root != nil {
		p.held = p.held.Plus(ids)
	} else {
		p.after = p.after.Plus(ids)
	}
	return p
}

// scanMemory is the Need of a pass. It leaves the graph with the job's threads.
func (j *Job) scanMemory(threads int) uint64 {
	j.Graph.SetThreads(threads)
	defer j.Graph.SetThreads(j.Threads)
	return j.Graph.Memory()
}

// peak returns the most resident memory the job will hold.
func (p plan) peak(k, threads int) limits.Size {
	phase := min(max(p.search(k), p.after.on(threads)), uint64(limits.Unlimited)) // cannot overflow
	return limits.Peak(p.held.on(threads) + phase)
}

// least returns the lowest ceiling that k fits.
func (p plan) least(k int) limits.Size { return p.peak(k, 1) }

func (p plan) fits(k int, ceiling limits.Ceiling) bool { return p.least(k) <= ceiling.Bytes }

// largest returns the largest useful k that fits, or 0 if none does.
func (p plan) largest(ceiling limits.Ceiling) int {
	if p.fits(p.useful, ceiling) {
		return p.useful
	}
	return sort.Search(p.useful, func(below int) bool { return !p.fits(below+1, ceiling) })
}

// mostThreads returns how many of the job's threads fit beside a k that does.
func (p plan) mostThreads(k int, ceiling limits.Ceiling) int {
	return sort.Search(p.threads, func(below int) bool { return p.peak(k, below+1) > ceiling.Bytes })
}

// require refuses a k that does not fit. what completes "... needs 3 GiB".
func (p plan) require(what string, k int, ceiling limits.Ceiling) error {
	least, full := p.least(k), p.peak(k, p.threads)
	if least <= ceiling.Bytes || least.Flag() == full.Flag() {
		return limits.Require(what, least, ceiling)
	}
	return fmt.Errorf("not enough memory: %s needs at least %s; give it %s for its %d threads, or %s for one",
		what, ceiling.Against(least), full.Flag(), p.threads, least.Flag())
}

// check is require for a k that the user could change, and so names one that would do.
func (p plan) check(k int, ceiling limits.Ceiling) error {
	err := p.require(fmt.Sprintf("k=%d", k), k, ceiling)
	if err == nil {
		return nil
	}
	if largest := p.largest(ceiling); largest > 0 {
		return fmt.Errorf("%w, or use -k %d, which needs %v", err, largest, p.least(largest))
	}
	cheapest := 1
	if p.least(p.useful) < p.least(1) {
		cheapest = p.useful
	}
	if p.least(cheapest) == p.least(k) {
		return fmt.Errorf("%w; no other k needs less", err)
	}
	return fmt.Errorf("%w; no k fits, as even -k %d needs %s", err, cheapest, p.least(cheapest).Flag())
}
