package main

import (
	"github.com/sdfs-big/sdfs-big/internal/bigmem"
	"github.com/sdfs-big/sdfs-big/internal/bitset"
)

// csr lists the neighbours of v at neighbours[first[v]:first[v+1]].
type csr struct {
	first      []uint64
	neighbours []uint32
}

// buildCSR takes the two ends of each edge in turn.
func buildCSR(ends []uint32, n uint32) csr {
	first, neighbours := bigmem.Make[uint64](int(n)+1), bigmem.Make[uint32](len(ends))
	for _, v := range ends {
		first[v]++
	}
	for v := range int(n) {
		first[v+1] += first[v]
	}
	for i := 1; i < len(ends); i += 2 {
		u, v := ends[i-1], ends[i]
		at := first[u] - 1
		first[u], neighbours[at] = at, v
		at = first[v] - 1
		first[v], neighbours[at] = at, u
	}
	return csr{first, neighbours}
}

// search returns a DFS forest, in which a root is its own parent.
func (g csr) search() (parent []uint32, roots int) {
	n := len(g.first) - 1
	parent, seen := bigmem.Make[uint32](n), bitset.New(uint32(n))
	// A frame is two words: the next neighbour's place, then the vertex and the
	// number of neighbours left.
	stack, depth := bigmem.Make[uint64](2*n), 0
	for root := range uint32(n) {
		if seen.Has(root) {
			continue
		}
		roots++
		seen.Add(root)
		parent[root] = root
		v, next, end := root, g.first[root], g.first[root+1]
		for {
			if next += firstUnseen(g.neighbours[next:end], seen); next < end {
				child := g.neighbours[next]
				seen.Add(child)
				parent[child] = v
				stack[depth], stack[depth+1] = next+1, uint64(v)<<32|(end-next-1)
				depth += 2
				v, next, end = child, g.first[child], g.first[child+1]
				continue
			}
			if depth == 0 {
				break
			}
			depth -= 2
			v, next = uint32(stack[depth+1]>>32), stack[depth]
			end = next + uint64(uint32(stack[depth+1]))
		}
	}
	return parent, roots
}

func firstUnseen(vertices []uint32, seen bitset.Set) uint64 {
	for i, v := range vertices {
		if !seen.Has(v) {
			return uint64(i)
		}
	}
	return uint64(len(vertices))
}
