package directed

import (
	"iter"
	"math/bits"
	"slices"
)

// The loops that run once an arc take a row at a time: a run of arcs with one tail. What they
// need of the tail then stays in registers. What they need of the heads is at random places in
// memory, and is fetched beforehand by a loop so short that its cache misses overlap.

const (
	// markedArcs is the longest row whose arcs can be marked in the bits of a word.
	markedArcs = 64
	// gatheredArcs is how many heads are fetched at a time.
	gatheredArcs = 1024
)

// cutRow splits off the first row of a batch, or its first most arcs.
func cutRow(arcs []Arc, most int) (row, rest []Arc) {
	tail, most := arcs[0].U, min(len(arcs), most)
	if arcs[most-1].U == tail {
		return arcs[:most], arcs[most:]
	}
	end := 1
	for arcs[end].U == tail {
		end++
	}
	return arcs[:end], arcs[end:]
}

// rowsWith yields a batch in rows of at most so many arcs, each with what table holds for its heads.
// A row may be overwritten once it has been yielded.
func rowsWith[T any](batch []Arc, most int, table []T) iter.Seq2[[]Arc, []T] {
	return func(yield func([]Arc, []T) bool) {
		var gathered [gatheredArcs]T
		for group := range slices.Chunk(batch, len(gathered)) {
			heads := gathered[:len(group)]
			gather(heads, group, table)
			for len(group) > 0 {
				var row []Arc
				if row, group = cutRow(group, most); !yield(row, heads[:len(row)]) {
					return
				}
				heads = heads[len(row):]
			}
		}
	}
}

// gather is a loop that only loads, so that its cache misses overlap.
//
//go:noinline
func gather[T any](heads []T, arcs []Arc, table []T) {
	heads = heads[:len(arcs)]
	for i, a := range arcs {
		heads[i] = table[a.V]
	}
}

// marks picks arcs of a row. Each arc pushes its bit in from below.
type marks uint64

func (m marks) push(bit uint32) marks { return 2*m + marks(bit) }

// indexes yields the places of the marked arcs in a row of the given length, ascending.
func (m marks) indexes(length int) iter.Seq[int] {
	return func(yield func(int) bool) {
		for rest := bits.Reverse64(uint64(m)) >> (markedArcs - length); rest != 0 && yield(bits.TrailingZeros64(rest)); {
			rest &= rest - 1
		}
	}
}
