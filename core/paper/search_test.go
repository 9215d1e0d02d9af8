package paper_test

import (
	"flag"
	"fmt"
	"runtime"
	"runtime/debug"
	"slices"
	"testing"

	"github.com/sdfs-big/sdfs-big/core"
	"github.com/sdfs-big/sdfs-big/core/paper"
	"github.com/sdfs-big/sdfs-big/core/verify"
	"github.com/sdfs-big/sdfs-big/internal/gen"
)

var graphs = flag.Uint64("graphs", 3000, "seeded graphs in each property test")

// check runs one search and asserts a verified forest, the roots that were asked
// for, and the theorem's bounds on passes and stored edges.
func check(t *testing.T, algorithm paper.Algorithm, g gen.Graph, opt core.Options) core.Stats {
	t.Helper()
	fail := func(format string, args ...any) {
		t.Helper()
		t.Fatalf("%s, k = %d, root %d, on %s: %s", algorithm, opt.K, opt.Root, g.Name, fmt.Sprintf(format, args...))
	}
	forest, stats, err := paper.Search(t.Context(), algorithm, g, opt)
	if err == nil {
		err = verify.Forest(t.Context(), g, forest.Parent)
	}
	if err != nil {
		fail("%v", err)
	}
	if len(forest.Order) != int(g.N) || forest.Order[0] != opt.Root || forest.Parent[opt.Root] != opt.Root {
		fail("the order %v does not start at the root", forest.Order)
	}
	var root uint32
	var path []uint32
	for _, v := range forest.Order {
		depth := forest.Depth[v]
		if path = append(path[:depth], v); path[max(depth, 1)-1] != forest.Parent[v] {
			fail("the order or depth of vertex %d is wrong", v)
		}
		if root = path[0]; root != opt.Root && v < root {
			fail("vertex %d is in the tree of %d", v, root)
		}
	}

	n, k, levels := int(g.N), opt.K, int(forest.Height())+1
	fewest, most, stored := 0, n-1, 0
	switch algorithm {
	case paper.KLevEager:
		fewest, most, stored = 2, 1+(levels+k-1)/k, k*n
	case paper.KLevPlain:
		fewest, most, stored = 1+(levels+k-1)/k, 1+(levels+k-1)/k, k*n
	case paper.KPath:
		fewest, most, stored = 2, 1+(n+k-1)/k, k*n
	case paper.Imprv:
		fewest, most = levels, levels
	case paper.SimpPlain:
		fewest = n - 1
	}
	if bound := algorithm.PassBound(g.N, uint64(len(g.Edges)), k); stats.Passes < fewest || stats.Passes > most || uint64(stats.Passes) > bound {
		fail("%d passes, want %d to %d, and at most the PassBound of %d", stats.Passes, fewest, most, bound)
	}
	if stats.PeakStoredEdges > uint64(stored) {
		fail("stored %d edges, want at most %d", stats.PeakStoredEdges, stored)
	}
	return stats
}

func TestAllSmallGraphs(t *testing.T) {
	for n := uint32(1); n <= 6; n++ {
		var i uint32
		for g := range gen.All(n) {
			i++
			if i%2 == 0 {
				g = g.Shuffled(uint64(i))
			}
			for _, algorithm := range paper.Algorithms() {
				check(t, algorithm, g, core.Options{K: 1 + int(i/7%3), Root: i % n})
			}
		}
	}
}

// untidy returns the seed's graph sorted, shuffled, or with repeats and loops.
func untidy(maxN uint32, seed uint64) gen.Graph {
	g := gen.Mixed(maxN, seed)
	switch seed / 3 % 4 {
	case 1:
		return g.Shuffled(seed)
	case 2:
		g.Name, g.Edges = g.Name+" three times", append(slices.Repeat(g.Edges, 3), core.Edge{U: g.N - 1, V: g.N - 1})
		return g.Shuffled(seed)
	case 3: // enough repeats of one edge to fill any buffer
		g.Name, g.Edges = g.Name+" stuttering", append(slices.Repeat(g.Edges[:min(1, len(g.Edges))], 12*int(g.N)), g.Edges...)
	}
	return g
}

func TestSeededGraphs(t *testing.T) {
	for seed := range *graphs {
		g := untidy(48, seed)
		for _, algorithm := range paper.Algorithms() {
			check(t, algorithm, g, core.Options{K: []int{1, 2, 3, 5, 100}[seed%5], Root: uint32(seed) % g.N})
		}
	}
}

func TestDirected(t *testing.T) {
	for seed := range *graphs {
		g := untidy(30, seed)
		for _, algorithm := range []paper.Algorithm{paper.Simp, paper.SimpPlain} {
			root := uint32(seed) % g.N
			forest, stats, err := paper.SearchDirected(t.Context(), algorithm, g, core.Options{Root: root})
			if err == nil {
				err = verify.Directed(t.Context(), g, forest.Parent, forest.Order)
			}
			if err != nil {
				t.Fatalf("%s on %s: %v", algorithm, g.Name, err)
			}
			if forest.Order[0] != root || stats.Passes >= int(g.N) {
				t.Fatalf("%s on %s from %d: order %v in %d passes", algorithm, g.Name, root, forest.Order, stats.Passes)
			}
		}
	}
}

func TestKPathFinishesWhatFits(t *testing.T) {
	g := gen.Clique(21).Collect("a clique of exactly 10n edges")
	if stats := check(t, paper.KPath, g, core.Options{K: 10}); stats.Passes != 2 || stats.PeakStoredEdges != 210 {
		t.Errorf("k = 10: %+v, want 2 passes and all 210 edges", stats)
	}
	if stats := check(t, paper.KPath, g, core.Options{K: 9}); stats.PeakStoredEdges != 9*21 {
		t.Errorf("k = 9: %+v, want a full buffer", stats)
	}
}

// Quadratic work on any of these would outlast the test's time limit.
func TestLargeShapes(t *testing.T) {
	defer debug.SetMaxStack(debug.SetMaxStack(1 << 20))
	const n = 100_000
	ring, fan := gen.Path(n).Collect("ring"), gen.Star(n).Collect("fan")
	fan.Edges = append(fan.Edges, ring.Edges[1:]...)
	ring.Edges = append(ring.Edges, core.Edge{U: 0, V: n - 1})
	cliques := gen.Graph{Name: "many cliques", N: n}
	for v := range uint32(n) {
		for u := v - v%5; u < v; u++ {
			cliques.Edges = append(cliques.Edges, core.Edge{U: u, V: v})
		}
	}
	star := gen.Star(n).Collect("star")
	for _, g := range []gen.Graph{ring, ring.Shuffled(1), fan, star, cliques} {
		check(t, paper.KLevEager, g, core.Options{K: 2})
		check(t, paper.KPath, g, core.Options{K: 2})
	}
	for _, algorithm := range []paper.Algorithm{paper.KPath, paper.KLevPlain, paper.Imprv} {
		check(t, algorithm, star, core.Options{K: 1})
		check(t, algorithm, cliques, core.Options{K: 1})
	}
	check(t, paper.Simp, ring, core.Options{K: 1})
}

func TestMemoryCoversAllAllocations(t *testing.T) {
	const n = 50_000
	many, few := gen.Star(n).Collect("star"), gen.Path(n).Collect("path")
	many.Edges = slices.Repeat(many.Edges, 4)
	for _, k := range []int{3, 1 << 40} {
		for algorithm, g := range map[paper.Algorithm]gen.Graph{
			paper.KLevEager: many, paper.KLevPlain: many, paper.KPath: many, paper.Imprv: many, paper.Simp: few,
		} {
			var before, after runtime.MemStats
			runtime.ReadMemStats(&before)
			if _, _, err := paper.Search(t.Context(), algorithm, g, core.Options{K: k}); err != nil {
				t.Fatal(err)
			}
			runtime.ReadMemStats(&after)
			used, planned := after.TotalAlloc-before.TotalAlloc, algorithm.Memory(n, uint64(len(g.Edges)), k)
			if used > planned || planned > used+512<<10 {
				t.Errorf("%s with k = %d allocated %d bytes and planned %d", algorithm, k, used, planned)
			}
		}
	}
}

func BenchmarkSearch(b *testing.B) {
	g := gen.RMAT(13, 8, 1).Collect("rmat")
	for _, algorithm := range paper.Algorithms() {
		b.Run(string(algorithm), func(b *testing.B) {
			var scanned int
			for b.Loop() {
				_, stats, err := paper.Search(b.Context(), algorithm, g, core.Options{})
				if err != nil {
					b.Fatal(err)
				}
				scanned += stats.Passes * len(g.Edges)
			}
			b.ReportMetric(float64(b.Elapsed())/float64(scanned), "ns/edge")
		})
	}
}
