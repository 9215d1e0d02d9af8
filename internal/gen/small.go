package gen

import (
	"context"
	"fmt"
	"iter"
	"math/rand/v2"
	"slices"
)

// Graph is a simple graph in memory. Unless it was Shuffled, its edges have
// U < V and are sorted.
type Graph struct {
	Name  string // enough to make the graph again
	N     uint32
	Edges []Edge
}

// Vertices returns n.
func (g Graph) Vertices() uint32 { return g.N }

// Scan calls visit with all edges.
func (g Graph) Scan(ctx context.Context, visit func(batch []Edge) error) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	return visit(g.Edges)
}

// Simple makes a Graph of any edges, which it reorders, dropping loops and repeats.
func Simple(name string, n uint32, edges []Edge) Graph {
	edges = slices.DeleteFunc(edges, func(e Edge) bool { return e.U == e.V })
	for i, e := range edges {
		edges[i] = Edge{U: min(e.U, e.V), V: max(e.U, e.V)}
	}
	return Graph{name, n, sortedDistinct(edges)}
}

// Shuffled returns the graph with its edges in random order and direction.
func (g Graph) Shuffled(seed uint64) Graph {
	r, edges := newRand(seed), slices.Clone(g.Edges)
	r.Shuffle(len(edges), func(i, j int) { edges[i], edges[j] = edges[j], edges[i] })
	for i, e := range edges {
		if r.IntN(2) == 0 {
			edges[i] = Edge{U: e.V, V: e.U}
		}
	}
	return Graph{fmt.Sprintf("%s.Shuffled(%d)", g.Name, seed), g.N, edges}
}

// Relabelled returns the graph with each vertex v renamed to names[v], at random.
func (g Graph) Relabelled(seed uint64) (relabelled Graph, names []uint32) {
	names, _ = permutation(newRand(seed), int(g.N))
	edges := make([]Edge, len(g.Edges))
	for i, e := range g.Edges {
		edges[i] = Edge{U: names[e.U], V: names[e.V]}
	}
	return Simple(fmt.Sprintf("%s.Relabelled(%d)", g.Name, seed), g.N, edges), names
}

// All yields each of the 2^(n(n-1)/2) graphs on n vertices.
func All(n uint32) iter.Seq[Graph] {
	pairs := Clique(int64(n)).Collect("").Edges
	return func(yield func(Graph) bool) {
		for chosen := range uint64(1) << len(pairs) {
			g := Graph{Name: fmt.Sprintf("All(%d)[%d]", n, chosen), N: n}
			for i, e := range pairs {
				if chosen>>i&1 != 0 {
					g.Edges = append(g.Edges, e)
				}
			}
			if !yield(g) {
				return
			}
		}
	}
}

// Mixed is a Random, Clustered or Adversarial graph of 1 to maxN vertices,
// relabelled half the time.
func Mixed(maxN uint32, seed uint64) Graph {
	r := newRand(^seed)
	g := [...]func(uint32, uint64) Graph{Random, Clustered, Adversarial}[seed%3](1+r.Uint32N(maxN), seed)
	if r.IntN(2) == 0 {
		g, _ = g.Relabelled(seed)
	}
	return g
}

// Random has n vertices and any density, most often a low one.
func Random(n uint32, seed uint64) Graph {
	d := drawing{Rand: newRand(seed)}
	x := d.Float64()
	d.scatter(int(float64(n)*(d.Float64()+x*x*x*float64(n))), span{0, n}, span{0, n})
	return Simple(fmt.Sprintf("Random(%d, %d)", n, seed), n, d.edges)
}

// Clustered has n vertices in dense clusters, joined by few edges or none.
func Clustered(n uint32, seed uint64) Graph {
	d := drawing{Rand: newRand(seed)}
	largest, links := 2+d.Uint32N(n/2+1), 1+d.IntN(4)
	for from := uint32(0); from < n; {
		cluster := span{from, min(n, from+1+d.Uint32N(largest))}
		d.join(cluster, cluster, min(1, 0.4+d.Float64()))
		d.scatter(d.IntN(links+1), cluster, span{0, from})
		from = cluster.to
	}
	return Simple(fmt.Sprintf("Clustered(%d, %d)", n, seed), n, d.edges)
}

// Adversarial has n vertices in one of the shapes that are hard on a search that
// samples edges or looks a few levels deep, with a few random edges on top.
func Adversarial(n uint32, seed uint64) Graph {
	d := drawing{Rand: newRand(seed)}
	all, few := span{0, n}, min(n, 1+d.Uint32N(n/4+2))
	switch d.IntN(8) {
	case 0: // a clique
		d.join(all, all, 1)
	case 1: // a few hubs, whose longest path is short
		d.join(span{0, few}, span{few, n}, 1)
	case 2: // a band
		for u := range n {
			d.join(span{u, u + 1}, span{u, min(n, u+1+few)}, 1)
		}
	case 3: // a lollipop
		d.join(span{n / 2, n}, span{n / 2, n}, 1)
		for u := range n / 2 {
			d.edges = append(d.edges, Edge{U: u, V: u + 1})
		}
	case 4: // a binary tree of cliques
		if n > 0 {
			d.edges = CliqueTree(int64(n/few), int64(few), 1+d.Int64N(3), seed).Collect("").Edges
		}
	case 5: // cliques that share one vertex
		for from := uint32(1); from < n; from += few {
			blade := span{from, min(n, from+few)}
			d.join(blade, blade, 1)
			d.join(span{0, 1}, blade, 1)
		}
	case 6: // layers, each fully joined to the next
		for from := uint32(0); from+few < n; from += few {
			d.join(span{from, from + few}, span{from + few, min(n, from+2*few)}, 1)
		}
	default: // a half graph
		for u := range n / 2 {
			d.join(span{u, u + 1}, span{n/2 + u, n}, 1)
		}
	}
	d.scatter(d.IntN(4), all, all)
	return Simple(fmt.Sprintf("Adversarial(%d, %d)", n, seed), n, d.edges)
}

// span is the vertices from `from` up to, not including, `to`.
type span struct{ from, to uint32 }

type drawing struct {
	*rand.Rand
	edges []Edge
}

// join adds each edge from a up to b with the given chance.
func (d *drawing) join(a, b span, chance float64) {
	for u := a.from; u < a.to; u++ {
		for v := max(b.from, u+1); v < b.to; v++ {
			if d.Float64() < chance {
				d.edges = append(d.edges, Edge{U: u, V: v})
			}
		}
	}
}

func (d *drawing) scatter(count int, a, b span) {
	for ; count > 0 && a.from < a.to && b.from < b.to; count-- {
		d.edges = append(d.edges, Edge{U: a.from + d.Uint32N(a.to-a.from), V: b.from + d.Uint32N(b.to-b.from)})
	}
}
