package directed

import (
	"iter"
	"math/bits"
	"sync/atomic"

	"github.com/sdfs-big/sdfs-big/core/internal/crew"
	"github.com/sdfs-big/sdfs-big/core/internal/prefetch"
	"github.com/sdfs-big/sdfs-big/internal/bitset"
)

// The loops that run once an arc take a row at a time: a run of arcs with one tail. What they
// need of the tail then stays in registers, if they are not inlined. What they need of the heads
// is at random places in memory, and is fetched beforehand. Where a store's address takes long to
// work out, many machines hold up all later loads, so such work has a loop of its own.

const (
	// markedArcs is the longest row whose arcs can be marked in the bits of a word.
	markedArcs = 64
	// rowArcs is the longest row that is ranked as one. Rows also end with their batch, which
	// is the same however a pass is shared out.
	rowArcs = 1024
)

// cutRow splits off the first row of a batch, or its first markedArcs.
func cutRow(arcs []Arc) (row, rest []Arc) {
	tail, most := arcs[0].U, min(len(arcs), markedArcs)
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

// lookahead fetches what a table holds for the heads of a batch, a few at a time, so that the
// cache misses overlap with the work on the rows before them.
type lookahead struct {
	table     prefetch.Array
	unfetched []Arc
}

// next returns the rest of the batch, or as much as a row can be. Its first row has been fetched.
func (l *lookahead) next(rest []Arc) []Arc {
	const step = 32
	lead := 2 * step // a longer one would be pushed out of the nearest cache again
	for lead < min(len(rest), rowArcs) && rest[lead-step].U == rest[0].U {
		lead += step
	}
	for len(l.unfetched) > 0 && len(rest)-len(l.unfetched) < lead {
		some := l.unfetched[:min(step, len(l.unfetched))]
		l.table.AtV(some)
		l.unfetched = l.unfetched[len(some):]
	}
	return rest[:min(len(rest), rowArcs)]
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

// all yields the indexes of the marked arcs, ascending.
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
