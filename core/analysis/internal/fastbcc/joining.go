package fastbcc

import (
	"context"
	"slices"

	"github.com/sdfs-big/sdfs-big/core"
	"github.com/sdfs-big/sdfs-big/core/internal/crew"
	"github.com/sdfs-big/sdfs-big/internal/bitset"
	"github.com/sdfs-big/sdfs-big/internal/spread"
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

// run returns the number of edges in the source.
func (j *joining) run(ctx context.Context, src core.Source, report func(uint64)) (scanned uint64, err error) {
	if err := ctx.Err(); err != nil {
		return 0, err
	}
	advance := func(position uint64) {
		scanned = position
		report(position)
	}
	if tasks, ok := src.(spread.Source); ok {
		err = tasks.Spread(ctx, j.forTasks(advance))
	} else {
		_, j.sorted = src.(core.BlockSource)
		err = j.pass(advance).Run(ctx, src)
	}
	return scanned, err
}

func (j *joining) pass(advance func(position uint64)) core.Pass {
	return core.Pass{Filter: j.filter, Visit: func(_ []core.Edge, position uint64) error {
		advance(position)
		return nil
	}}
}

func (j *joining) filter(batch []core.Edge) []core.Edge {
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
