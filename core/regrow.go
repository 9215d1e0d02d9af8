package core

import (
	"context"
	"iter"
	"math"

	"github.com/sdfs-big/sdfs-big/internal/bigmem"
	"github.com/sdfs-big/sdfs-big/internal/bitset"
)

// regrow gives every blob a tree by a DFS over its known edges, and lists the
// trees' vertices in order after the final ones. A tree starts at each proposed
// root, U, that no earlier tree holds, and hangs from V. If no tree lost an
// edge they are all final; otherwise plantComponents tells them apart.
func (s *search) regrow(ctx context.Context, edges []Edge, roots iter.Seq[Edge]) error {
	if needsWideOffsets(uint64(len(edges))) {
		first := bigmem.Make[uint64](int(s.n) + 1)
		defer bigmem.Release(first)
		return regrowWith(ctx, s, buildAdjacency(edges, first, s.level), roots)
	}
	return regrowWith(ctx, s, buildAdjacency(edges, s.slab.cells[:s.n+1], s.level), roots)
}

func regrowWith[O offset](ctx context.Context, s *search, graph adjacency[O], roots iter.Seq[Edge]) error {
	complete := s.slab.holds || s.trunk.tip != none || weighLosses(s, graph)
	g := grower[O]{
		adjacency: graph, landmarks: graph.landmarks(), visited: bitset.New(s.n),
		parent: s.parent, stack: s.level, order: s.order[:s.finals],
	}
	// Beside so large a heap the collector rarely runs, and each pass would add its own.
	defer bigmem.Release(g.visited)
	defer bigmem.Release(g.landmarks)
	for root := range roots {
		if g.visited.Has(root.U) {
			continue
		}
		if err := g.growFrom(ctx, root.U, root.V); err != nil {
			return err
		}
	}
	if err := ctx.Err(); err != nil {
		return err
	}
	if len(g.order) != int(s.n) {
		return errSourceChanged
	}
	if complete {
		s.finals = s.n
	}
	return nil
}

// weighLosses replaces each sampled degree by an estimate of the edges that the
// vertex lost, which is 0 only if it lost none, and reports that none were lost.
func weighLosses[O offset](s *search, graph adjacency[O]) (complete bool) {
	_, knownDegrees := s.src.(BlockSource)
	knownDegrees = knownDegrees && s.passes.Count == 1 && s.trunk.length == 0
	weight, losers := s.sample.degree, 0
	for v, state := range s.status {
		kept := int64(graph.first[v+1] - graph.first[v])
		var lost int64
		if knownDegrees {
			lost = max(0, int64(s.order[v])-kept)
		} else if state&dirty != 0 {
			lost = max(1, int64(weight[v])-kept)
		}
		weight[v] = uint16(min(lost, math.MaxUint16))
		losers += bit(lost != 0)
	}
	return losers == 0
}
