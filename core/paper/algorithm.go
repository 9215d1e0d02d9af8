package paper

import (
	"context"
	"fmt"

	"github.com/sdfs-big/sdfs-big/core"
	"github.com/sdfs-big/sdfs-big/core/internal/passes"
)

// Algorithm names one of the paper's algorithms. Below, n counts the vertices
// and h the levels of the forest that is found. The bytes include the forest.
type Algorithm string

const (
	// KLevEager is kLev as the paper evaluates it. After a union-find pass, each
	// pass repairs the tree at every cross edge, then makes final the next k
	// levels and every vertex that did not move. At most 1+⌈h/k⌉ passes, and a
	// handful in practice; 72+16k bytes per vertex.
	KLevEager Algorithm = "klev-eager"
	// KLevPlain is kLevO, which makes exactly k levels final in a pass:
	// 1+⌈h/k⌉ passes and 72+16k bytes per vertex.
	KLevPlain Algorithm = "klev-plain"
	// KPath is kPath. After a union-find pass, each pass adds a path of more than
	// k vertices from every component. At most 1+⌈n/k⌉ passes and 128+16k bytes
	// per vertex.
	KPath Algorithm = "kpath"
	// Imprv adds one level in a pass: h passes and 32 bytes per vertex.
	Imprv Algorithm = "imprv"
	// Simp walks on from the newest vertex for as long as the rest of the pass
	// allows: fewer than n passes and 16 bytes per vertex.
	Simp Algorithm = "simp"
	// SimpPlain is SimpO, which adds one vertex in a pass: n-1 passes and 16
	// bytes per vertex.
	SimpPlain Algorithm = "simp-plain"
)

// Algorithms lists every algorithm.
func Algorithms() []Algorithm {
	return []Algorithm{KLevEager, KLevPlain, KPath, Imprv, Simp, SimpPlain}
}

// UsesK reports whether Options.K has an effect on the algorithm.
func (a Algorithm) UsesK() bool { return a == KLevEager || a == KLevPlain || a == KPath }

// Memory returns the most bytes that Search allocates, forest included, for n
// vertices and m edges. As in Options, a k of 0 means core.DefaultK.
func (a Algorithm) Memory(n uint32, m uint64, k int) uint64 {
	const slack = 256 << 10 // small objects, and rounding up to pages
	vertices, budget := uint64(n), uint64(n)*uint64(effectiveK(k, n))
	switch a {
	case KLevEager, KLevPlain:
		return slack + 72*vertices + 16*min(budget, m+vertices)
	case KPath:
		return slack + 128*vertices + 16*min(budget, m)
	case Imprv:
		return slack + 32*vertices
	default:
		return slack + 16*vertices
	}
}

// PassBound returns the most passes that the algorithm can take on n vertices
// and m edges. KLevEager stays far below it in practice. The others can come
// within a small factor of it on ordinary graphs, KPath only on dense ones.
func (a Algorithm) PassBound(n uint32, m uint64, k int) uint64 {
	levels, step := min(uint64(n), m+1), uint64(effectiveK(k, n))
	switch a {
	case KLevEager, KLevPlain, KPath:
		return 1 + (levels+step-1)/step
	case Imprv:
		return levels
	default:
		return uint64(max(n, 1) - 1)
	}
}

// effectiveK caps k at n, past which it changes nothing, so that k·n fits in 64 bits.
func effectiveK(k int, n uint32) uint32 {
	if k <= 0 {
		k = core.DefaultK
	}
	return uint32(min(uint64(k), uint64(max(n, 1))))
}

// Search builds a DFS forest of src with one of the paper's algorithms. If it
// fails, the Stats describe the work done until then.
func Search(ctx context.Context, algorithm Algorithm, src core.Source, opt core.Options) (*core.Forest, core.Stats, error) {
	switch algorithm {
	case KLevEager, KLevPlain:
		return SearchWith(ctx, algorithm, NewBaswanaKhan(), src, opt)
	case KPath:
		return run(ctx, algorithm, src, opt, searchKPath)
	case Imprv:
		return run(ctx, algorithm, src, opt, searchImprv)
	case Simp, SimpPlain:
		return run(ctx, algorithm, src, opt, simp{walkOn: algorithm == Simp}.search)
	}
	return nil, core.Stats{}, fmt.Errorf("unknown algorithm %q: the paper's are %v", algorithm, Algorithms())
}

// SearchWith runs KLevEager or KLevPlain around the given procedure.
func SearchWith(ctx context.Context, algorithm Algorithm, procedure Restructurer, src core.Source, opt core.Options) (*core.Forest, core.Stats, error) {
	if algorithm != KLevEager && algorithm != KLevPlain {
		return nil, core.Stats{}, fmt.Errorf("%q takes no restructuring procedure: only %s and %s do", algorithm, KLevEager, KLevPlain)
	}
	framework := klev{procedure: procedure, eager: algorithm == KLevEager}
	return run(ctx, algorithm, src, opt, framework.search)
}

// SearchDirected runs Simp or SimpPlain on a directed graph, reading each edge
// as an arc from U to V. The forest's Order is the order of discovery, which the
// directed DFS rule depends on: no arc leads from a finished subtree to a later
// vertex. Each tree after the first starts at the lowest vertex not yet reached.
//
// src may be a directed graph file. An undirected one has lost the direction of
// its edges.
func SearchDirected(ctx context.Context, algorithm Algorithm, src core.Source, opt core.Options) (*core.Forest, core.Stats, error) {
	if algorithm != Simp && algorithm != SimpPlain {
		return nil, core.Stats{}, fmt.Errorf("%q cannot search a directed graph: only %s and %s can", algorithm, Simp, SimpPlain)
	}
	return run(ctx, algorithm, passes.AsEdges(src), opt, simp{walkOn: algorithm == Simp, directed: true}.search)
}
