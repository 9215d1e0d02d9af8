// Package crew shares the work between passes among goroutines.
//
// Work is cut into pieces whose bounds do not depend on the number of threads,
// and each goroutine takes the next piece when it is free. A panic in a piece is
// raised again on the caller's goroutine, with the stack on which it happened.
package crew

import (
	"context"
	"runtime"
	"sync"
	"sync/atomic"

	"github.com/sdfs-big/sdfs-big/internal/bug"
)

// Grain is the length of a piece. It is a multiple of 64, so that no two pieces
// share a word of a bitset. Tests lower it, to cut small graphs into pieces too.
var Grain = 1 << 16

// Crew is a number of threads, and the context that calls them off. Once that is
// done its methods start no further piece, and return the context's error.
type Crew struct {
	ctx     context.Context
	threads int
}

// New returns a crew of so many threads, or of GOMAXPROCS if that is not positive.
func New(ctx context.Context, threads int) Crew {
	if threads <= 0 {
		threads = runtime.GOMAXPROCS(0)
	}
	return Crew{ctx, threads}
}

// Threads returns the most goroutines that work at once.
func (c Crew) Threads() int { return c.threads }

// Stopped reports that the context is done. It is cheap enough for a long loop
// to ask every few thousand steps.
func (c Crew) Stopped() bool {
	select {
	case <-c.ctx.Done():
		return true
	default:
		return false
	}
}

// Err returns the context's error.
func (c Crew) Err() error {
	if c.Stopped() {
		return c.ctx.Err()
	}
	return nil
}

// Run calls work once for each piece from 0 up to pieces.
func (c Crew) Run(pieces int, work func(piece int)) error {
	if min(c.threads, pieces) <= 1 {
		for piece := 0; piece < pieces && !c.Stopped(); piece++ {
			work(piece)
		}
		return c.Err()
	}
	var taken atomic.Int64
	var panicked atomic.Pointer[bug.Panic]
	take := func() {
		panicked.CompareAndSwap(nil, bug.Catch(func() {
			for piece := int(taken.Add(1)) - 1; piece < pieces && !c.Stopped(); piece = int(taken.Add(1)) - 1 {
				work(piece)
			}
		}))
	}
	var others sync.WaitGroup
	for range min(c.threads, pieces) - 1 {
		others.Go(take)
	}
	take()
	others.Wait()
	if p := panicked.Load(); p != nil {
		panic(p)
	}
	return c.Err()
}

// Sweep calls work on the pieces of [from, to), which are cut at multiples of Grain.
func (c Crew) Sweep(from, to uint32, work func(from, to uint32)) error {
	return c.SweepBy(Grain, from, to, work)
}

// SweepBy is Sweep with a grain of the caller's.
func (c Crew) SweepBy(grain int, from, to uint32, work func(from, to uint32)) error {
	if from >= to {
		return c.Err()
	}
	first, last := int(from)/grain, int(to-1)/grain
	return c.Run(last-first+1, func(piece int) {
		start := (first + piece) * grain
		work(uint32(max(start, int(from))), uint32(min(start+grain, int(to))))
	})
}

// Steps calls each step in turn, up to the first that fails or is called off.
func (c Crew) Steps(steps ...func() error) error {
	for _, step := range steps {
		if err := c.Err(); err != nil {
			return err
		}
		if err := step(); err != nil {
			return err
		}
	}
	return nil
}

// Keep filters items in place and in order. keep moves what it wants of a piece
// to the piece's start, and returns how many that is.
func Keep[T any](c Crew, items []T, keep func(piece []T) int) ([]T, error) {
	counts := make([]int, (len(items)+Grain-1)/Grain)
	err := c.Run(len(counts), func(piece int) {
		counts[piece] = keep(items[piece*Grain : min(len(items), (piece+1)*Grain)])
	})
	kept := 0
	for piece, count := range counts {
		if start := piece * Grain; start != kept {
			copy(items[kept:], items[start:start+count])
		}
		kept += count
	}
	return items[:kept], err
}

// Fetch brings a cell into the cache. A loop that does nothing else lets its
// cache misses overlap. The compiler keeps an atomic load that is not used.
func Fetch(cell *uint32) { atomic.LoadUint32(cell) }

// Raise makes a cell that goroutines share at least value.
func Raise(cell *uint32, value uint32) {
	for old := atomic.LoadUint32(cell); value > old && !atomic.CompareAndSwapUint32(cell, old, value); {
		old = atomic.LoadUint32(cell)
	}
}

// Lower makes a cell that goroutines share at most value.
func Lower(cell *uint32, value uint32) {
	for old := atomic.LoadUint32(cell); value < old && !atomic.CompareAndSwapUint32(cell, old, value); {
		old = atomic.LoadUint32(cell)
	}
}

// Bit turns a test into a number, which keeps unpredictable branches out of the
// loops that run once an edge.
func Bit(b bool) int {
	if b {
		return 1
	}
	return 0
}
