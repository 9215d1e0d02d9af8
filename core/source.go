package core

import (
	"context"
	"fmt"
)

// MaxVertices is the most vertices a graph can have. Vertices are 32-bit to
// halve every per-vertex array, and two values are kept for markers.
const MaxVertices = 1<<32 - 2

// Edge is an undirected edge between two vertices numbered from 0. It is an
// alias, so packages that do not import core can produce the same type.
type Edge = struct{ U, V uint32 }

// Source is a graph that can be read from start to end any number of times. If
// it also has a method Edges() uint64, which must count all that a scan gives, a
// search reserves no more room than that. Otherwise it reserves room for k·n edges.
type Source interface {
	// Vertices returns n. Every endpoint is below it.
	Vertices() uint32
	// Scan calls visit with every edge, in batches, one call at a time and in
	// the same order on every scan. It returns visit's first error. visit
	// neither keeps nor changes a batch. Loops are ignored.
	Scan(ctx context.Context, visit func(batch []Edge) error) error
}

// BlockSource is a Source that knows its size and can work on blocks of edges
// in parallel. Its edges are distinct, have U < V, and are sorted by U, then V.
type BlockSource interface {
	Source
	// Edges returns m.
	Edges() uint64
	// Degrees stores the degree of vertex v in degrees[v].
	Degrees(degrees []uint32) error
	// ScanBlocks makes one pass as described by the fields of Pass. It returns
	// Visit's first error, as it is or wrapped, and only once no call of Skip or
	// Filter is running. A search may end a scan that way and go on with another.
	// Where the batches end must not depend on timing, or the forest will too.
	ScanBlocks(ctx context.Context, pass Pass) error
}

// Pass describes one scan of the edges. Only Visit is required.
type Pass struct {
	// Start is the number of edges to pass over, which resumes a scan. It may
	// lie inside a block.
	Start uint64
	// Skip reports that no edge with U in [first, last] matters, so that a
	// block of such edges need not be read. Both are vertices. It may be called
	// concurrently.
	Skip func(first, last uint32) bool
	// Filter rewrites a batch in place and returns the part of it that Visit
	// needs. It is called concurrently, and ahead of Visit.
	Filter func(batch []Edge) []Edge
	// Visit receives the batches in order, one call at a time, even those that
	// Filter emptied. position counts the source's edges up to the batch's end.
	Visit func(batch []Edge, position uint64) error
}

// batchEdges keeps a batch within the second-level cache.
const batchEdges = 1 << 14

// Run makes the pass over any source. Filter, or Visit without one, sees only
// edges with U < V < n: loops are dropped and a vertex out of range is an error.
func (p Pass) Run(ctx context.Context, src Source) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	if blocks, ok := src.(BlockSource); ok {
		return blocks.ScanBlocks(ctx, p)
	}
	n := src.Vertices()
	var position uint64
	var own []Edge
	return src.Scan(ctx, func(batch []Edge) error {
		seen := min(uint64(len(batch)), p.Start-min(p.Start, position))
		position += seen
		for batch = batch[seen:]; len(batch) > 0; {
			if err := ctx.Err(); err != nil {
				return err
			}
			own = append(own[:0], batch[:min(len(batch), batchEdges)]...)
			edges, err := normalize(own, n, position)
			if err != nil {
				return err
			}
			batch = batch[len(own):]
			position += uint64(len(own))
			if p.Filter != nil {
				edges = p.Filter(edges)
			}
			if err := p.Visit(edges, position); err != nil {
				return err
			}
		}
		return nil
	})
}

func normalize(batch []Edge, n uint32, position uint64) ([]Edge, error) {
	kept := batch[:0]
	for i, e := range batch {
		u, v := min(e.U, e.V), max(e.U, e.V)
		if v >= n {
			return nil, fmt.Errorf("edge %d of the source, (%d, %d), has an end outside its %d vertices", position+uint64(i), e.U, e.V, n)
		}
		if u != v {
			kept = append(kept, Edge{U: u, V: v})
		}
	}
	return kept, nil
}

// FromEdges returns a Source of n vertices that reads edges in the given order.
func FromEdges(n uint32, edges []Edge) Source { return sliceSource{n, edges} }

type sliceSource struct {
	n     uint32
	edges []Edge
}

func (s sliceSource) Vertices() uint32 { return s.n }

// Edges lets a search reserve no more room than the slice can fill.
func (s sliceSource) Edges() uint64 { return uint64(len(s.edges)) }

func (s sliceSource) Scan(ctx context.Context, visit func([]Edge) error) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	return visit(s.edges)
}
