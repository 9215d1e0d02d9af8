package directed

import (
	"iter"
	"math/bits"
	"slices"
	"sync/atomic"

	"github.com/sdfs-big/sdfs-big/core/internal/crew"
	"github.com/sdfs-big/sdfs-big/internal/bitset"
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
	// A binary search whose steps do not branch.
	last := 0
	for span := most; span > 1; span -= span / 2 {
		last += span / 2 & -crew.Bit(arcs[last+span/2].U == tail)
	}
	return arcs[:last+1], arcs[last+1:]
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

// marks picks arcs of a row: bit i stands for arc i.
type marks uint64

func allOf(row []Arc) marks { return ^marks(0) >> (markedArcs - len(row)) }

// plainHeadsIn marks the arcs whose heads are in a set, which others may be adding to.
// headsIn is the same, with vector instructions where there are any.
func plainHeadsIn(set bitset.Set, row []Arc) (m marks) {
	for i := len(row) - 1; i >= 0; i-- {
		head := row[i].V
		m = 2*m + marks(crew.Bit(atomic.LoadUint64(&set[head/64])&(1<<(head%64)) != 0))
	}
	return m
}

// all yields the places of the marked arcs, ascending.
func (m marks) all() iter.Seq[int] {
	return func(yield func(int) bool) {
		for m != 0 && yield(bits.TrailingZeros64(uint64(m))) {
			m &= m - 1
		}
	}
}

// appendTo appends the marked arcs to kept, which ends where the row starts, or before.
func (m marks) appendTo(kept, row []Arc) []Arc {
	count := len(kept)
	kept = kept[:count+bits.OnesCount64(uint64(m))]
	for i := range m.all() {
		kept[count] = row[i]
		count++
	}
	return kept
}
