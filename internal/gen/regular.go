package gen

import (
	"cmp"
	"slices"
)

// Path joins each of n vertices to the next.
func Path(n int64) Stream {
	return newStream(n, func(out *emitter) {
		for v := uint32(1); int64(v) < n && out.ok(); v++ {
			out.add(v-1, v)
		}
	})
}

// Cycle is Path with the last vertex joined to the first.
func Cycle(n int64) Stream {
	return newStream(n, func(out *emitter) {
		for v := uint32(1); int64(v) < n && out.ok(); v++ {
			if out.add(v-1, v); v == 1 && n > 2 {
				out.add(0, uint32(n-1))
			}
		}
	})
}

// Star joins vertex 0 to the other n-1.
func Star(n int64) Stream {
	return newStream(n, func(out *emitter) { out.addRange(0, 1, uint32(n)) })
}

// Clique joins every two of n vertices.
func Clique(n int64) Stream {
	return newStream(n, func(out *emitter) {
		for u := uint32(0); int64(u) < n && out.ok(); u++ {
			out.addRange(u, u+1, uint32(n))
		}
	})
}

// Mesh is a cube of side^3 vertices, each joined to the 26 around it.
func Mesh(side int64) Stream {
	const maxSide = 1625
	if side < 0 || side > maxSide {
		return impossible("the side of a mesh must be from 0 to %d", maxSide)
	}
	n := side * side * side
	return newStream(n, func(out *emitter) {
		for u := int64(0); u < n && out.ok(); u++ {
			x, y, z := u/(side*side), u/side%side, u%side
			for a := x; a < min(x+2, side); a++ {
				for b := max(y-1, 0); b < min(y+2, side); b++ {
					line := (a*side + b) * side
					out.addRange(uint32(u), uint32(max(line+max(z-1, 0), u+1)), uint32(line+min(z+2, side)))
				}
			}
		}
	})
}

// CliqueTree is a binary tree of cliques of the given size, in which each is
// joined to its parent by up to links random edges.
func CliqueTree(cliques, size, links int64, seed uint64) Stream {
	const maxLinks = 1 << 24
	if cliques < 0 || size < 1 || cliques > maxVertices/size || links < 0 || links > maxLinks {
		return impossible("a tree of cliques needs cliques of at least 1 vertex, at most %d vertices in all, and 0 to %d links", int64(maxVertices), maxLinks)
	}
	return newStream(cliques*size, func(out *emitter) {
		r := newRand(seed)
		for clique := int64(0); clique < cliques && out.ok(); clique++ {
			var down []Edge
			for child := 2*clique + 1; child < min(2*clique+3, cliques); child++ {
				for range links {
					down = append(down, Edge{U: uint32(clique*size + r.Int64N(size)), V: uint32(child*size + r.Int64N(size))})
				}
			}
			down = sortedDistinct(down)
			end := uint32((clique + 1) * size)
			for u := uint32(clique * size); u < end; u++ {
				out.addRange(u, u+1, end)
				down = out.addLeading(u, down)
			}
		}
	})
}

// addLeading adds the edges of u at the front of sorted edges, and returns the rest.
func (e *emitter) addLeading(u uint32, edges []Edge) []Edge {
	for ; len(edges) > 0 && edges[0].U == u; edges = edges[1:] {
		e.add(u, edges[0].V)
	}
	return edges
}

func sortedDistinct(edges []Edge) []Edge {
	slices.SortFunc(edges, func(a, b Edge) int { return cmp.Or(cmp.Compare(a.U, b.U), cmp.Compare(a.V, b.V)) })
	return slices.Compact(edges)
}
