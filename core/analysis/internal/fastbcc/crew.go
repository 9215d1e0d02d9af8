package fastbcc

import (
	"context"
	"sync"
	"sync/atomic"
	"unsafe"

	"github.com/sdfs-big/sdfs-big/internal/bug"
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

// crew shares a loop among goroutines. Once ctx is cancelled its loops do
// nothing, and what they were to compute is void.
type crew struct {
	ctx     context.Context
	threads int
}

// each calls work with every group of the numbers below count, in any order.
func (c crew) each(count uint32, work func(from, to uint32)) {
	c.inShares(count, share, func(from, end uint32) {
		for from < end {
			to := from + min(group, end-from)
			work(from, to)
			from = to
		}
	})
}

// inShares is each for runs of the given size.
func (c crew) inShares(count, size uint32, work func(from, to uint32)) {
	var claimed atomic.Uint64
	loop := func() {
		for c.ctx.Err() == nil {
			end := claimed.Add(uint64(size))
			if end-uint64(size) >= uint64(count) {
				return
			}
			work(uint32(end-uint64(size)), uint32(min(end, uint64(count))))
		}
	}
	var others sync.WaitGroup
	var panicked atomic.Pointer[bug.Panic]
	for range min(c.threads, int(count/size)) - 1 {
		others.Go(func() { panicked.CompareAndSwap(nil, bug.Catch(loop)) })
	}
	loop()
	others.Wait()
	if p := panicked.Load(); p != nil {
		panic(p)
	}
}

// fetch brings a cell into the cache. The compiler keeps an atomic load whose
// value is not used.
func fetch(cell *uint32) { atomic.LoadUint32(cell) }

// lower makes the cell at most value, and raise at least value.
func lower(cell *uint32, value uint32) {
	for old := atomic.LoadUint32(cell); value < old && !atomic.CompareAndSwapUint32(cell, old, value); {
		old = atomic.LoadUint32(cell)
	}
}

func raise(cell *uint32, value uint32) {
	for old := atomic.LoadUint32(cell); value > old && !atomic.CompareAndSwapUint32(cell, old, value); {
		old = atomic.LoadUint32(cell)
	}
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
