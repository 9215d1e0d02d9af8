package directed

import (
	"math/bits"
	"slices"

	"github.com/sdfs-big/sdfs-big/internal/bitset"
)

// Tarjan's algorithm waits for several cache misses at each vertex. But a graph with cycles
// often has most of its arcs in one giant component, which a few sweeps through the lists
// can find: it is what a vertex of high degree both reaches and is reached from (Slota,
// Rajamanickam and Madduri, IPDPS 2014). The sweeps read memory in order and look up only
// bitmaps. Whatever they miss is left to Tarjan's algorithm.

// maxSweeps bounds the cost on a graph of long paths, such as a crawl, where sweeps gain little.
const maxSweeps = 3

// contractGiant makes one set of the vertices found to be strongly connected with the
// pivot, and takes their arcs out of the lists. Every set must be a single vertex.
func (c *condensation) contractGiant(g *lists) {
	n := uint32(len(c.nodes))
	reached := reachedFrom(g, c.pivot)
	giant, size := reaching(g, c.pivot, reached)
	if size == 1 {
		return
	}
	c.giant, c.cycle = c.pivot, shortestCycle(g, c.pivot, reached.Has)
	var kept uint64
	for v := range n {
		row := g.of(v)
		g.first[v] = kept
		if giant.Has(v) {
			c.nodes[v] = node{c.giant, 0}
			for _, head := range row {
				c.fromGiant.Add(head)
			}
			continue
		}
		for _, head := range row {
			if giant.Has(head) {
				c.toGiant.Add(v)
			} else {
				g.heads[kept] = head
				kept++
			}
		}
	}
	g.first[n], g.heads = kept, g.heads[:kept]
	for i, members := range giant {
		c.fromGiant[i] &^= members
	}
	// Arcs to sinks are in the lists only if every arc is.
	for v := range c.fromGiant.All() {
		if !c.open.Has(v) {
			c.floor[c.giant] = 1
		}
	}
}

// reachedFrom returns vertices that start reaches.
func reachedFrom(g *lists, start uint32) bitset.Set {
	n := uint32(len(g.first) - 1)
	reached, expanded := bitset.New(n), bitset.New(n)
	reached.Add(start)
	for sweep := 0; sweep < 2*maxSweeps && !slices.Equal(reached, expanded); sweep++ {
		for i := range reached {
			for todo := reached[i] &^ expanded[i]; todo != 0; todo &= todo - 1 {
				expanded[i] |= todo & -todo
				for _, head := range g.of(uint32(64*i + bits.TrailingZeros64(todo))) {
					reached.Add(head)
				}
			}
		}
	}
	return reached
}

// reaching returns vertices among the candidates that reach goal, and their number.
func reaching(g *lists, goal uint32, candidates bitset.Set) (found bitset.Set, size uint32) {
	found, size = bitset.New(uint32(len(g.first)-1)), 1
	found.Add(goal)
	for sweep, before := 0, uint32(0); sweep < maxSweeps && size > before; sweep++ {
		before = size
		for i := range candidates {
			for todo := candidates[i] &^ found[i]; todo != 0; todo &= todo - 1 {
				if slices.ContainsFunc(g.of(uint32(64*i+bits.TrailingZeros64(todo))), found.Has) {
					found[i] |= todo & -todo
					size++
				}
			}
		}
	}
	return found, size
}
