package directed

import "github.com/sdfs-big/sdfs-big/core/internal/prefetch"

// lists is the graph that is searched between passes: the sample, and the few arcs per
// vertex that are kept beside it. The arcs of v lead to heads[first[v]:first[v+1]].
type lists struct {
	first []uint64
	heads []uint32
}

func (g *lists) of(v uint32) []uint32 { return g.heads[g.first[v]:g.first[v+1]] }

// fetch starts to bring the lists of some vertices into the cache.
func (g *lists) fetch(vertices []uint32) {
	const lineWords = 16
	var lines [2 * fetchedVertices]uint32 // where each list starts and ends
	prefetch.Of(g.first).At(vertices)
	for i, v := range vertices {
		lines[2*i], lines[2*i+1] = uint32(g.first[v]/lineWords), uint32(g.first[v+1]/lineWords)
	}
	prefetch.Packed(g.heads, 32*lineWords).At(lines[:2*len(vertices)])
}

// fetchedVertices is the most that fetch takes.
const fetchedVertices = 32

// spare returns the memory after the lists. It is void once they grow.
func (g *lists) spare() []uint32 { return g.heads[len(g.heads):cap(g.heads)] }

// prepend puts each arc that arcs adds at the front of its tail's list, so that the last comes
// first. It calls arcs twice, and arcs must not read the lists.
func (g *lists) prepend(arcs func(add func(tail, head uint32))) {
	// For a while a cell of first holds two lengths: the old one, and above it the added.
	const added = 1 << 32
	first, n := g.first, len(g.first)-1
	for v := range n {
		first[v] = first[v+1] - first[v]
	}
	from := uint64(len(g.heads))
	to := from
	arcs(func(tail, _ uint32) {
		first[tail] += added
		to++
	})
	heads := g.heads[:to]
	g.heads, first[n] = heads, to
	for v := n - 1; v >= 0; v-- {
		length, gap := first[v]%added, first[v]/added
		from, to = from-length, to-length
		if length > 0 {
			copy(heads[to:], heads[from:][:length])
		}
		first[v] = to
		to -= gap
	}
	arcs(func(tail, head uint32) {
		first[tail]--
		heads[first[tail]] = head
	})
}
