package core

import (
	"context"
	"math"

	"github.com/sdfs-big/sdfs-big/internal/bigmem"
	"github.com/sdfs-big/sdfs-big/internal/bitset"
)

// regrow gives every blob a tree by a DFS over its known edges, and lists the
// trees' vertices in order after the final ones. A tree without a dirty vertex
// saw all its edges, and is final.
func (s *search) regrow(ctx context.Context, edges []Edge) error {
	if needsWideOffsets(uint64(len(edges))) {
		first := bigmem.Make[uint64](int(s.n) + 1)
		defer bigmem.Release(first)
		return regrowWith(ctx, s, buildAdjacency(edges, first, s.level))
	}
	return regrowWith(ctx, s, buildAdjacency(edges, s.slab.cells[:s.n+1], s.level))
}

func regrowWith[O offset](ctx context.Context, s *search, graph adjacency[O]) error {
	complete := s.slab.holds || weighLosses(s, graph)
	g := grower[O]{
		adjacency: graph, landmarks: graph.landmarks(), visited: bitset.New(s.n),
		parent: s.parent, stack: s.level, order: s.order[:s.finals],
	}
	if s.passes.Count == 1 {
		g.growFrom(ctx, s.opt.Root, s.opt.Root)
		for v := range s.n {
			if !g.visited.Has(v) {
				g.growFrom(ctx, v, v)
			}
		}
	} else {
		for v, state := range s.status {
			if state&blobRoot != 0 {
				g.growFrom(ctx, uint32(v), s.parent[v])
			}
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
		if s.passes.Count == 1 {
			s.measureDepths()
		}
	}
	return nil
}

// weighLosses replaces each sampled degree by an estimate of the edges that the
// vertex lost, which is 0 only if it lost none, and reports that none were lost.
func weighLosses[O offset](s *search, graph adjacency[O]) (complete bool) {
	_, knownDegrees := s.src.(BlockSource)
	knownDegrees = knownDegrees && s.passes.Count == 1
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
