package fastbcc

import (
	"sync/atomic"
	"unsafe"

	"github.com/sdfs-big/sdfs-big/core/internal/crew"
)

const (
	// group is how many items are worked on together. An atomic update waits for
	// its cache miss before the next can start, so a loop that only loads goes
	// over the group first, and the misses overlap. It is a multiple of 64, so that
	// groups of consecutive vertices share no word of a bitset.
	group = 256
	// share is how many items a goroutine claims at a time.
	share = 16 * group
)

// inGroups calls work with every group of the numbers below count, in any order.
// Once the crew is called off it does nothing, and what it was to compute is void.
// So the steps return no error, and Find asks the context before it relies on one.
func inGroups(workers crew.Crew, count uint32, work func(from, to uint32)) {
	_ = workers.SweepBy(share, 0, count, func(from, end uint32) {
		for from < end {
			to := from + min(group, end-from)
			work(from, to)
			from = to
		}
	})
}

// take adds amount to the counter, and returns what it held before.
func take(counter *uint32, amount uint32) uint32 { return atomic.AddUint32(counter, amount) - amount }

// record lists the types that take turns in the array of 16 bytes per vertex.
// Each has the size of the vertex's subtree in its first field.
type record interface{ twig | reach | place }

// reuse returns the memory of records as records of the next step.
func reuse[To, From record](records []From) []To {
	return unsafe.Slice((*To)(unsafe.Pointer(unsafe.SliceData(records))), len(records))
}
