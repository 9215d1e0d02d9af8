package directed

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/sdfs-big/sdfs-big/core"
)

// Arc leads from its tail U to its head V.
type Arc = core.Edge

// Source is a directed graph that can be read any number of times. Its arcs are
// distinct, are no loops, and are sorted by U, then V.
type Source interface {
	// Vertices returns n. Both ends of every arc are below it.
	Vertices() uint32
	// Edges returns m, the number of arcs.
	Edges() uint64
	// ArcDegrees stores the number of arcs from v in out[v], and to v in in[v].
	ArcDegrees(out, in []uint32) error
	// ScanArcs makes one pass as core.BlockSource.ScanBlocks does. Visit must be
	// given the very slice that Filter returned, not a copy.
	ScanArcs(ctx context.Context, pass core.Pass) error
}

// FromArcs returns a Source of n vertices that holds a sorted copy of arcs, without
// their loops and repeats.
func FromArcs(n uint32, arcs []Arc) (Source, error) {
	for i, a := range arcs {
		if max(a.U, a.V) >= n {
			return nil, fmt.Errorf("arc %d, (%d, %d), has an end outside the %d vertices", i, a.U, a.V, n)
		}
	}
	arcs = slices.DeleteFunc(slices.Clone(arcs), func(a Arc) bool { return a.U == a.V })
	slices.SortFunc(arcs, compareArcs)
	return &sliceSource{n: n, arcs: slices.Compact(arcs), batchArcs: 1 << 14}, nil
}

func compareArcs(a, b Arc) int { return cmp.Or(cmp.Compare(a.U, b.U), cmp.Compare(a.V, b.V)) }

type sliceSource struct {
	n         uint32
	arcs      []Arc
	batchArcs int
}

func (s *sliceSource) Vertices() uint32 { return s.n }

func (s *sliceSource) Edges() uint64 { return uint64(len(s.arcs)) }

func (s *sliceSource) ArcDegrees(out, in []uint32) error {
	clear(out[:s.n])
	clear(in[:s.n])
	for _, a := range s.arcs {
		out[a.U]++
		in[a.V]++
	}
	return nil
}

func (s *sliceSource) ScanArcs(ctx context.Context, pass core.Pass) error {
	if pass.Start > s.Edges() {
		return fmt.Errorf("cannot resume at arc %d of %d", pass.Start, s.Edges())
	}
	var own []Arc
	position := pass.Start
	for block := range slices.Chunk(s.arcs[position:], s.batchArcs) {
		if err := ctx.Err(); err != nil {
			return err
		}
		var batch []Arc
		if pass.Skip == nil || !pass.Skip(block[0].U, block[len(block)-1].U) {
			own = append(own[:0], block...)
			if batch = own; pass.Filter != nil {
				batch = pass.Filter(own)
			}
		}
		position += uint64(len(block))
		if err := pass.Visit(batch, position); err != nil {
			return err
		}
	}
	return nil
}
