package klev

import (
	"fmt"
	"math"

	"github.com/sdfs-big/sdfs-big/internal/bigmem"

	"github.com/sdfs-big/sdfs-big/core/internal/memdfs"
	"github.com/sdfs-big/sdfs-big/core/internal/sift"
)

// slabEdges returns how many edges the slab has room for, and whether that is
// all of the at most m there are.
func slabEdges(n uint32, m uint64, k uint32) (edges uint64, holds bool) {
	budget := uint64(k) * uint64(n)
	if m <= budget {
		return m, true
	}
	// Half an edge a vertex pays for the flags and degrees that sampling needs,
	// unless it may decide whether the edges fit beside a spanning forest.
	if k >= 4 && m > budget+uint64(n) {
		budget -= uint64(n / 2)
	}
	return budget + uint64(n), false
}

// maxSlabEdges is 8 TiB of edges. A larger request could only crash the program.
const maxSlabEdges = 1 << 40

// effectiveK caps k at n, which already holds every simple graph.
func effectiveK(n uint32, k int) uint32 {
	return uint32(min(uint64(k), uint64(max(n, 1))))
}

// slab is the search's largest allocation. The arena is its part for stored edges:
//
//	| rep | pre, end | sample ->      <- H_C |
//	      | edges to regrow from             |
//
// The trees' intervals are void while blobs are regrown, so their room holds
// the n tree edges and links that come on top of the k·n.
type slab struct {
	cells []uint32
	edges []Edge // all of it after rep
	holds bool   // every edge of the source fits, and nothing is sampled
}

// allocate reserves everything for a source of at most m edges. Pages cost
// nothing until they are touched.
func (s *search) allocate(m uint64) error {
	n := int(s.n)
	edges, holds := slabEdges(s.n, m, s.k)
	s.slab.holds = holds
	if edges > maxSlabEdges {
		return fmt.Errorf("k = %d asks for room for %d edges, more than any machine has", s.k, edges)
	}
	s.parent, s.order, s.level = bigmem.Make[uint32](n), bigmem.Make[uint32](n), bigmem.Make[uint32](n)
	s.reach = s.level

	// One cell more lets rep hold the n+1 offsets of an adjacency array.
	cells := bigmem.Make[uint32](n + 1 + 2*int(edges))
	s.slab.cells, s.slab.edges = cells, bigmem.View[Edge](cells[n+1:])
	s.rep = cells[:n]
	s.sample.edges = s.slab.edges[:0]
	if s.slab.holds {
		return nil
	}
	s.pre, s.end = cells[n+1:][:n], cells[2*n+1:][:n]
	s.via = s.pre
	s.status = bigmem.Make[status](n)
	s.roles = sift.NewTwoBits(s.n)
	s.sample.degree = bigmem.Make[uint16](n)
	s.sample.budget = int(edges) - n
	*s.h = edgeLists{head: s.rep, nodes: s.slab.edges[n:]}
	return nil
}

// release gives back all but the forest.
func (s *search) release() {
	bigmem.Release(s.slab.cells)
	bigmem.Release(s.status)
	bigmem.Release(s.roles)
	bigmem.Release(s.sample.degree)
}

// Memory is core.Memory, for a k of at least 1.
func Memory(n uint32, m uint64, k int) uint64 {
	vertices := uint64(n)
	edges, holds := slabEdges(n, m, effectiveK(n, k))
	if edges > maxSlabEdges {
		return math.MaxUint64
	}
	bytes := 8*edges + 16*vertices + vertices/2
	if !holds {
		bytes += 3*vertices + vertices/4
	}
	if memdfs.NeedsWideOffsets(edges) {
		bytes += 8 * vertices
	}
	return bytes
}
