package paper

import (
	"context"

	"github.com/sdfs-big/sdfs-big/core"
	"github.com/sdfs-big/sdfs-big/internal/bigmem"
)

// memoryDFS is the ordinary DFS that kPath runs on the edges it has stored. Its
// time is linear in the component, however small a part of the graph that is.
type memoryDFS struct {
	next, end []uint64 // v's unexplored neighbours are adjacent[next[v]:end[v]]
	adjacent  []uint32
}

// stepsPerCheck is how many steps of a long loop pass between looks at a context.
const stepsPerCheck = 1 << 12

func newMemoryDFS(n, maxEdges int) memoryDFS {
	return memoryDFS{bigmem.Make[uint64](n), bigmem.Make[uint64](n), bigmem.Make[uint32](2 * (maxEdges + n))}
}

// regrow replaces the tree that parent gives to vertices by a DFS tree of it and
// edges, from the same root. It sets their depths and returns the first deepest.
func (d *memoryDFS) regrow(ctx context.Context, vertices []uint32, root uint32, edges []core.Edge, parent, depth []uint32) (uint32, error) {
	d.load(vertices, root, edges, parent)
	for _, v := range vertices {
		depth[v] = none
	}
	depth[root] = 0
	deepest := root
	for v, steps := root, 1; v != root || d.next[v] < d.end[v]; steps++ {
		if steps%stepsPerCheck == 0 && ctx.Err() != nil {
			return 0, ctx.Err()
		}
		if d.next[v] == d.end[v] {
			v = parent[v]
			continue
		}
		w := d.adjacent[d.next[v]]
		d.next[v]++
		if depth[w] == none {
			parent[w], depth[w] = v, depth[v]+1
			if v = w; depth[w] > depth[deepest] {
				deepest = w
			}
		}
	}
	return deepest, nil
}

// load lists each vertex's edges in the order given, then its tree edges.
func (d *memoryDFS) load(vertices []uint32, root uint32, edges []core.Edge, parent []uint32) {
	each := func(visit func(u, v uint32)) {
		for _, e := range edges {
			visit(e.U, e.V)
		}
		for _, v := range vertices {
			if v != root {
				visit(v, parent[v])
			}
		}
	}
	for _, v := range vertices {
		d.end[v] = 0
	}
	each(func(u, v uint32) {
		d.end[u]++
		d.end[v]++
	})
	var offset uint64
	for _, v := range vertices {
		d.next[v], d.end[v], offset = offset, offset, offset+d.end[v]
	}
	each(func(u, v uint32) {
		d.adjacent[d.end[u]], d.adjacent[d.end[v]] = v, u
		d.end[u]++
		d.end[v]++
	})
}
