package fastbcc

import (
	"context"
	"slices"

	"github.com/sdfs-big/sdfs-big/core"
	"github.com/sdfs-big/sdfs-big/core/internal/crew"
	"github.com/sdfs-big/sdfs-big/internal/bigmem"
	"github.com/sdfs-big/sdfs-big/internal/bitset"
	"github.com/sdfs-big/sdfs-big/internal/driver"
	"github.com/sdfs-big/sdfs-big/internal/wire"
)

// reach is a vertex in the second pass.
type reach struct {
	// Its subtree fills size positions from first on.
	size, first uint32
	// low and high are the least and greatest of first and the positions that it
	// is known to have an edge to.
	low, high uint32
}

func (r *reach) holds(position uint32) bool { return position-r.first < r.size }

// joining is the second pass. All of it runs in the source's workers.
//
// An edge whose ends are in one set is left out altogether. The edges that made
// the set already put both ends in one block, so the graph has the same blocks
// without it. Which edges those are depends on timing; the blocks do not.
type joining struct {
	reaches []reach
	sets    sets
	odd     *oddEdges
	sorted  bool // each batch is sorted
}

// newJoining takes over the memory of the twigs and of the first pass's sets.
func newJoining(f *forest, twigs []twig, s sets) *joining {
	n := uint32(len(twigs))
	j := &joining{reaches: reuse[reach](twigs), sets: s, odd: newOddEdges(f.parent, bitset.New(n))}
	inGroups(f.workers, n, func(from, to uint32) {
		for v := from; v < to; v++ {
			own := twigs[v]
			j.odd.side[v/64] |= own.links & 1 << (v % 64)
			j.reaches[v].low, j.reaches[v].high = uint32(own.links>>32), own.first
		}
	})
	s.reset(f.workers)
	return j
}

const joiningKind = "analysis/joining"

func init() { driver.Register(joiningKind, thawJoining) }

func (j *joining) rule() driver.Rule {
	return driver.Rule{Sift: j.sift, Kind: joiningKind, Freeze: j.freeze, Emit: j.emit, Merge: j.merge}
}

func (j *joining) sift(batch []core.Edge) []core.Edge {
	j.odd.lookIn(batch, j.sorted)
	for edges := range slices.Chunk(batch, group) {
		edges = j.sets.sift(edges, false)
		for _, e := range edges {
			crew.Fetch(&j.reaches[e.V].size)
		}
		for _, e := range edges {
			earlier, later := &j.reaches[e.U], &j.reaches[e.V]
			if earlier.first > later.first {
				earlier, later = later, earlier
			}
			// An edge to an ancestor, which a tree edge is too, joins nothing yet.
			if earlier.holds(later.first) {
				crew.Lower(&later.low, earlier.first)
			} else if j.sets.union(e.U, e.V) {
				crew.Lower(&later.low, earlier.first)
				crew.Raise(&earlier.high, later.first)
			}
		}
	}
	return batch[:0]
}

// freeze leaves out low and high, which start at first.
func (j *joining) freeze(out *wire.Encoder) {
	wire.Write(out, j.odd.parent)
	wire.Write(out, j.odd.side)
	wire.WriteList(out, func(yield func(uint64) bool) {
		for _, own := range j.reaches {
			if !yield(uint64(own.first)<<32 | uint64(own.size)) {
				return
			}
		}
	})
}

func thawJoining(ctx context.Context, task driver.Task) (driver.Rule, error) {
	odd := newOddEdges(wire.Read[uint32](task.Frozen), wire.Read[uint64](task.Frozen))
	n := len(odd.parent)
	j := &joining{reaches: bigmem.Records[reach](n)[:0], sets: bigmem.Make[uint32](n), odd: odd, sorted: true}
	j.sets.reset(crew.New(ctx, task.Threads))
	return j.rule(), wire.ReadList(task.Frozen, func(subtrees []uint64) error {
		for _, subtree := range subtrees {
			first := uint32(subtree >> 32)
			j.reaches = append(j.reaches, reach{size: uint32(subtree), first: first, low: first, high: first})
		}
		return nil
	})
}

// emit lists each vertex that the edges changed: itself, a member of its set, low and
// high. The pieces of a list hold a multiple of four words, so they cut no vertex in two.
func (j *joining) emit(out *wire.Encoder) {
	out.Uint(j.odd.least.Load())
	out.Uint(j.odd.leastTriangle.Load())
	wire.WriteList(out, func(yield func(uint32) bool) {
		for v, own := range j.reaches {
			if own.low != own.high && (!yield(uint32(v)) || !yield(j.sets.find(uint32(v))) || !yield(own.low) || !yield(own.high)) {
				return
			}
		}
	})
}

func (j *joining) merge(in *wire.Decoder) error {
	j.odd.offer(in.Uint(), in.Uint())
	return wire.ReadList(in, func(words []uint32) error {
		for change := range slices.Chunk(words, 4) {
			own := &j.reaches[change[0]]
			j.sets.union(change[0], change[1])
			own.low, own.high = min(own.low, change[2]), max(own.high, change[3])
		}
		return nil
	})
}

// oddCycle returns the cycle that the chosen odd edge closes, if there is one.
func (j *joining) oddCycle() Cycle {
	e, found := j.odd.chosen()
	if !found {
		return Cycle{}
	}
	c, top, parent := Cycle{U: e.U, V: e.V, FromU: 1}, e.U, j.odd.parent
	for ; !j.reaches[top].holds(j.reaches[e.V].first); top = parent[top] {
		c.FromU++
	}
	for v := e.V; v != top; v = parent[v] {
		c.FromV++
	}
	return c
}
