package main

import (
	"fmt"
	"math/rand/v2"

	"github.com/cespare/xxhash/v2"

	"github.com/sdfs-big/sdfs-big/core"
	"github.com/sdfs-big/sdfs-big/internal/bigmem"
)

// graph is a stream of edges. Their order is part of the experiment.
type graph struct {
	name        string
	n           uint32
	edges       []core.Edge
	fingerprint uint64
}

func newGraph(name string, n int, edges []core.Edge) graph {
	return graph{name, uint32(n), edges, xxhash.Sum64(bigmem.Bytes(edges)) + uint64(n)}
}

func edge(u, v int) core.Edge { return core.Edge{U: uint32(u), V: uint32(v)} }

func pairs(n int) int { return n * (n - 1) / 2 }

func allPairs(n int) []core.Edge {
	edges := make([]core.Edge, 0, pairs(n))
	for u := range n {
		for v := u + 1; v < n; v++ {
			edges = append(edges, edge(u, v))
		}
	}
	return edges
}

// randomGraph is the paper's G(n,m): the first m of all pairs, shuffled.
func randomGraph(n, m, seed int) graph {
	random := rand.New(rand.NewPCG(uint64(seed), uint64(n)))
	edges := allPairs(n)
	for i := range m {
		j := i + random.IntN(len(edges)-i)
		edges[i], edges[j] = edges[j], edges[i]
	}
	return newGraph(fmt.Sprintf("gnm:%d:%d:%d", n, m, seed), n, edges[:m])
}

// sortedClique is the appendix's easy worst case for kPath. The first k·n edges
// all touch k vertices, so no path in them is much longer than 2k.
func sortedClique(n int) graph { return newGraph("sorted clique", n, allPairs(n)) }

// shallowTrap is the appendix's worst case for kPath with a shallow tree. A
// complete bipartite graph C×D comes first and fills the buffer in every pass.
// The other half of the vertices form paths A, each just longer than any path
// through C×D. The head of each is joined to C and to all later paths, and hangs
// from the second vertex of the one before. So a pass takes one A and no more.
//
// The paper's A has |C|+3 vertices. Here it has 2|C|+2, since a search may
// alternate between C and D.
func shallowTrap(n, k int) graph {
	sizeC, sizeD := 2*k, n/2
	sizeA := 2*sizeC + 2
	firstC := (n - sizeC - sizeD) / sizeA * sizeA
	firstD := firstC + sizeC
	var edges []core.Edge
	for c := firstC; c < firstD; c++ {
		if c > firstC {
			edges = append(edges, edge(c-1, c))
		}
		for d := firstD; d < n; d++ {
			edges = append(edges, edge(c, d))
		}
	}
	for head := 0; head < firstC; head += sizeA {
		next := head + sizeA
		for a := head + 1; a < next; a++ {
			edges = append(edges, edge(a-1, a))
		}
		for b := next; b <= firstC; b++ {
			edges = append(edges, edge(head, b))
		}
		if next < firstC {
			edges = append(edges, edge(head+1, next))
		}
	}
	return newGraph("shallow trap", n, edges)
}
