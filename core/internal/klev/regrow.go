package klev

import (
	"context"
	"iter"
	"math"

	"github.com/sdfs-big/sdfs-big/internal/bigmem"

	"github.com/sdfs-big/sdfs-big/core/internal/memdfs"
)

// regrow gives every blob a tree by a DFS over its known edges, and lists the
// trees' vertices in order after the final ones. A tree starts at each proposed
// root, U, that no earlier tree holds, and hangs from V. If no tree lost an
// edge they are all final; otherwise plantComponents tells them apart.
func (s *regrower) regrow(ctx context.Context, edges []Edge, roots iter.Seq[Edge]) error {
	if memdfs.NeedsWideOffsets(uint64(len(edges))) {
		first := bigmem.Make[uint64](int(s.n) + 1)
		defer bigmem.Release(first)
		return regrowWith(ctx, s, memdfs.Build(edges, first, s.level), roots)
	}
	return regrowWith(ctx, s, memdfs.Build(edges, s.slab.cells[:s.n+1], s.level), roots)
}

func regrowWith[O memdfs.Offset](ctx context.Context, s *regrower, graph memdfs.Lists[O], roots iter.Seq[Edge]) error {
	complete := s.slab.holds || s.trunk.tip != none || weighLosses(s, graph)
	g := memdfs.NewGrower(graph, s.parent, s.level, s.order[:s.finals.count])
	defer g.Release()
	for root := range roots {
		if g.Visited(root.U) {
			continue
		}
		if err := g.GrowFrom(ctx, root.U, root.V); err != nil {
			return err
		}
	}
	if err := ctx.Err(); err != nil {
		return err
	}
	if g.Listed() != int(s.n) {
		return ErrSourceChanged
	}
	if complete {
		s.finals.count = s.n
	}
	return nil
}

// weighLosses replaces each sampled degree by an estimate of the edges that the
// vertex lost, which is 0 only if it lost none, and reports that none were lost.
func weighLosses[O memdfs.Offset](s *regrower, graph memdfs.Lists[O]) (complete bool) {
	knownDegrees := s.src.Degrees != nil && s.passes.Count == 1 && s.trunk.length == 0
	weight, losers := s.sample.degree, 0
	for v, state := range s.status {
		kept := int64(len(graph.Of(uint32(v))))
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
