package limits

import (
	"fmt"
	"runtime/debug"
	"sort"
)

// Runtime is what the process holds besides its data: code, which is most of it,
// stacks, small objects, and the unused ends of huge pages.
const Runtime = 20 * MiB

// Peak returns the resident memory of a process that holds so many bytes of data.
func Peak(data uint64) Size {
	const bookkeeping = 256 // Go's tables of pages, and the kernel's
	return Runtime + Size(data+data/bookkeeping)
}

// Plan is a job's memory, by phase.
type Plan struct {
	Held   uint64             // from start to end
	Search func(k int) uint64 // during the search
	After  uint64             // once the search is over
	// Useful is the k beyond which nothing is gained. Search rises with k below
	// it, but may drop at it, where a search holds every edge and so needs less
	// bookkeeping.
	Useful int
}

// Peak returns the most resident memory the job will hold.
func (p Plan) Peak(k int) Size {
	phase := min(max(p.Search(k), p.After), uint64(Unlimited)) // cannot overflow
	return Peak(p.Held + phase)
}

// Fits reports whether the job stays under ceiling with this k.
func (p Plan) Fits(k int, ceiling Ceiling) bool { return p.Peak(k) <= ceiling.Bytes }

// Best returns the largest useful k that fits, or 0 if none does.
func (p Plan) Best(ceiling Ceiling) int {
	if p.Fits(p.Useful, ceiling) {
		return p.Useful
	}
	return sort.Search(p.Useful, func(below int) bool { return !p.Fits(below+1, ceiling) })
}

// Check refuses a k that does not fit, with the memory it needs and the k that
// would do.
func (p Plan) Check(k int, ceiling Ceiling) error {
	if p.Fits(k, ceiling) {
		return nil
	}
	err := refusal(fmt.Sprintf("k=%d", k), p.Peak(k), ceiling)
	if best := p.Best(ceiling); best > 0 {
		return fmt.Errorf("%w, or use -k %d, which needs %v", err, best, p.Peak(best))
	}
	cheapest := 1
	if p.Peak(p.Useful) < p.Peak(1) {
		cheapest = p.Useful
	}
	if p.Peak(cheapest) == p.Peak(k) {
		return fmt.Errorf("%w; no other k needs less", err)
	}
	return fmt.Errorf("%w; no k fits, as even -k %d needs %s", err, cheapest, p.Peak(cheapest).Flag())
}

// Require is Check where there is no k to choose.
func Require(what string, need Size, ceiling Ceiling) error {
	if need > ceiling.Bytes {
		return refusal(what, need, ceiling)
	}
	return nil
}

func refusal(what string, need Size, ceiling Ceiling) error {
	return fmt.Errorf("not enough memory: %s needs %v, and %s allows %v; give it %s",
		what, need, ceiling.Source, ceiling.Bytes, need.Flag())
}

// Enforce has garbage collected before it takes the process far past its planned
// peak, or past ceiling. Left alone, Go lets the heap grow to twice the live data.
func Enforce(peak Size, ceiling Ceiling) {
	// Go does not count code and mapped files. It also aims 3% under its limit,
	// and would collect without pause if that were under the live data.
	const unmanaged = Runtime
	limit := max(min(peak+peak/32+unmanaged, ceiling.Bytes), unmanaged+8*MiB) - unmanaged
	debug.SetMemoryLimit(min(int64(limit), startingLimit))
}

// startingLimit is GOMEMLIMIT, which may ask for less.
var startingLimit = debug.SetMemoryLimit(-1)
