package analysis_test

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"reflect"
	"runtime/debug"
	"slices"
	"testing"

	"github.com/sdfs-big/sdfs-big/binfmt"
	"github.com/sdfs-big/sdfs-big/core"
	"github.com/sdfs-big/sdfs-big/core/analysis"
	"github.com/sdfs-big/sdfs-big/core/verify"
	"github.com/sdfs-big/sdfs-big/internal/gen"
	"github.com/sdfs-big/sdfs-big/scan"
)

func search(t testing.TB, src core.Source, opt core.Options) *core.Forest {
	t.Helper()
	forest, _, err := core.Search(t.Context(), src, opt)
	if err == nil {
		err = verify.Forest(t.Context(), src, forest.Parent)
	}
	if err != nil {
		t.Fatal(err)
	}
	return forest
}

func analyze(t testing.TB, src core.Source, opt core.Options, repeats bool) *analysis.Result {
	t.Helper()
	r, err := analysis.Analyze(t.Context(), src, search(t, src, opt), analysis.Options{Top: top, RepeatsAreParallel: repeats})
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func require(t *testing.T, g gen.Graph, r *analysis.Result, want answers) {
	t.Helper()
	if got := answersOf(r); !reflect.DeepEqual(got, want) {
		t.Fatalf("%s %v:\n got %+v\nwant %+v", g.Name, g.Edges, got, want)
	}
	requireCycle(t, g, r)
}

// requireCycle wants an odd cycle of g, or none if r says that g is bipartite.
func requireCycle(t *testing.T, g gen.Graph, r *analysis.Result) {
	t.Helper()
	cycle := r.OddCycle()
	valid := len(cycle)%2 == 1 && len(slices.Compact(slices.Sorted(slices.Values(cycle)))) == len(cycle)
	for i, u := range cycle {
		v := cycle[(i+1)%len(cycle)]
		valid = valid && (slices.Contains(g.Edges, core.Edge{U: u, V: v}) || slices.Contains(g.Edges, core.Edge{U: v, V: u}))
	}
	if valid == r.Bipartite || r.Bipartite && cycle != nil {
		t.Fatalf("%s %v: the odd cycle is %v", g.Name, g.Edges, cycle)
	}
}

// thinned drops edges at random, since dense graphs have nothing to find.
func thinned(maxN uint32, seed uint64) gen.Graph {
	g := gen.Mixed(maxN, seed)
	rng := rand.New(rand.NewPCG(seed, 1))
	keep := int(g.N)/2 + rng.IntN(2*int(g.N))
	total := len(g.Edges)
	g.Edges = slices.DeleteFunc(g.Edges, func(core.Edge) bool { return rng.IntN(total) >= keep })
	return g
}

func TestEverySmallGraphAtEveryRoot(t *testing.T) {
	for n := range uint32(6) {
		for g := range gen.All(n) {
			want := oracle(n, g.Edges)
			for root := range max(n, 1) {
				require(t, g, analyze(t, g, core.Options{K: 1, Root: root}, false), want)
			}
		}
	}
}

func TestRandomGraphsAtEveryRoot(t *testing.T) {
	for seed := range uint64(600) {
		g := thinned(24, seed)
		want := oracle(g.N, g.Edges)
		for root := range g.N {
			opt := core.Options{K: 1 + int(root%5), Root: root, Seed: seed + uint64(root)}
			require(t, g, analyze(t, g.Shuffled(opt.Seed), opt, false), want)
		}
	}
}

// withRepeats lists about a quarter of the edges again, and adds a loop.
func withRepeats(g gen.Graph, seed uint64) (multi gen.Graph, repeated []core.Edge) {
	rng := rand.New(rand.NewPCG(seed, 2))
	repeated = slices.DeleteFunc(slices.Clone(g.Edges), func(core.Edge) bool { return rng.IntN(4) > 0 })
	g.Edges = slices.Concat(g.Edges, repeated, repeated[:len(repeated)/2], []core.Edge{{U: g.N / 2, V: g.N / 2}})
	return g.Shuffled(seed), repeated
}

func TestMultigraphsAtEveryRoot(t *testing.T) {
	for seed := range uint64(300) {
		g := thinned(16, seed)
		multi, _ := withRepeats(g, seed)
		merged, parallel := oracle(g.N, g.Edges), oracle(g.N, multi.Edges)
		for root := range g.N {
			opt := core.Options{K: 1 + int(root%3), Root: root}
			require(t, multi, analyze(t, multi, opt, false), merged)
			require(t, multi, analyze(t, multi, opt, true), parallel)
		}
	}
}

// inFile stores g in blocks so small that workers race for the same vertices.
func inFile(t testing.TB, g gen.Graph, parallel []core.Edge, blockItems, threads int) *scan.Graph {
	t.Helper()
	out, err := os.Create(filepath.Join(t.TempDir(), "graph.bin"))
	if err != nil {
		t.Fatal(err)
	}
	w := binfmt.NewWriter(out, g.N, binfmt.WriterOptions{Multigraph: true, BlockItems: blockItems})
	if err := errors.Join(w.WriteEdges(g.Edges), w.MarkParallel(parallel), w.Close(), out.Close()); err != nil {
		t.Fatal(err)
	}
	file, err := scan.Open(out.Name(), scan.Options{Threads: threads})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = file.Close() })
	return file
}

func TestMarkedFilesAtAnyThreadCount(t *testing.T) {
	for seed := range uint64(40) {
		g := thinned(60, seed)
		multi, repeated := withRepeats(g, seed)
		want := oracle(g.N, multi.Edges)
		var cycles [][]uint32
		for _, threads := range []int{1, 4} {
			file := inFile(t, g, repeated, 4, threads)
			for root := range g.N {
				r := analyze(t, file, core.Options{K: 1, Root: root, Threads: threads}, false)
				require(t, multi, r, want)
				cycles = append(cycles, r.OddCycle())
			}
		}
		if !reflect.DeepEqual(cycles[:g.N], cycles[g.N:]) {
			t.Fatalf("%s: the odd cycle depends on the threads", g.Name)
		}
	}
}

// Graphs too large for the oracle reach the radix sort and span many groups.
func TestRelabellingOnlyRenames(t *testing.T) {
	for seed, g := range []gen.Graph{gen.Road(20000, 1).Collect("road"), gen.GNM(20000, 15000, 1).Collect("gnm"), gen.Star(3000).Collect("star")} {
		renamed, names := g.Relabelled(uint64(seed))
		want := answersOf(analyze(t, g, core.Options{K: 1}, false))
		got := answersOf(analyze(t, renamed.Shuffled(1), core.Options{Root: 7}, false))
		for i, b := range want.Bridges {
			want.Bridges[i].U, want.Bridges[i].V = min(names[b.U], names[b.V]), max(names[b.U], names[b.V])
		}
		slices.SortFunc(want.Bridges, func(a, b analysis.Bridge) int {
			return slices.Compare([]uint32{a.U, a.V}, []uint32{b.U, b.V})
		})
		for i, p := range want.Points {
			want.Points[i].Vertex = names[p.Vertex]
		}
		slices.SortFunc(want.Points, func(a, b analysis.ArticulationPoint) int { return int(a.Vertex) - int(b.Vertex) })
		for _, block := range want.Blocks {
			for i, v := range block {
				block[i] = names[v]
			}
			slices.Sort(block)
		}
		slices.SortFunc(want.Blocks, slices.Compare)
		if len(got.Bridges) < 1000 || !slices.Equal(got.Bridges, want.Bridges) || !slices.Equal(got.Points, want.Points) ||
			!reflect.DeepEqual(got.Blocks, want.Blocks) || got.TwoEdge != want.TwoEdge || got.Components != want.Components {
			t.Errorf("%s: the answers changed with the names", g.Name)
		}
	}
}

func TestRejectsWhatTheVerifierRejects(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 3))
	faults := map[verify.Fault]int{}
	for seed := range uint64(3000) {
		g := thinned(12, seed)
		parent := search(t, g, core.Options{}).Parent
		parent[rng.Uint32N(g.N)] = rng.Uint32N(g.N)
		forest, err := core.NewForest(parent, 0)
		if err != nil {
			continue
		}
		want := verify.Forest(t.Context(), g, parent)
		if _, got := analysis.Analyze(t.Context(), g, forest, analysis.Options{}); !reflect.DeepEqual(got, want) {
			t.Fatalf("%v with parents %v: got %v, want %v", g.Edges, parent, got, want)
		}
		if fault, ok := errors.AsType[*verify.Error](want); ok {
			faults[fault.Fault]++
		}
	}
	if len(faults) != 3 {
		t.Errorf("the test met only the faults %v", faults)
	}
}

func TestDamagedForestIsAnErrorOrHarmless(t *testing.T) {
	rng := rand.New(rand.NewPCG(4, 4))
	for seed := range uint64(6000) {
		g := thinned(7, seed)
		f := search(t, g, core.Options{})
		i, j := rng.Uint32N(g.N), rng.Uint32N(g.N)
		if cells := [][]uint32{f.Parent, f.Depth, f.Order}[seed%3]; seed%2 == 0 {
			cells[i], cells[j] = cells[j], cells[i]
		} else {
			cells[i] = rng.Uint32N(g.N + 1)
		}
		r, err := analysis.Analyze(t.Context(), g, f, analysis.Options{Top: top})
		if err == nil {
			require(t, g, r, oracle(g.N, g.Edges))
		} else if !errors.As(err, new(*verify.Error)) {
			t.Fatal(err)
		}
	}
	_, err := analysis.Analyze(t.Context(), gen.Path(3), search(t, gen.Path(2), core.Options{}), analysis.Options{})
	if fault, ok := errors.AsType[*verify.Error](err); !ok || fault.Fault != verify.WrongSize {
		t.Errorf("another graph's forest: got %v", err)
	}
}

func TestLongAndWideGraphs(t *testing.T) {
	defer debug.SetMaxStack(debug.SetMaxStack(1 << 20))
	const n = 300_001
	for want, g := range map[string]gen.Stream{
		"300000 299999 {150000 150000 2}": gen.Path(n),
		"300000 1 {0 299999 300000}":      gen.Star(n),
	} {
		a := answersOf(analyze(t, g, core.Options{}, false))
		if got := fmt.Sprint(len(a.Blocks), len(a.Points), a.CriticalPoints[0]); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestOnePassWithProgressAndCancelling(t *testing.T) {
	file := inFile(t, gen.Clique(30).Collect("clique"), nil, 16, 2)
	forest := search(t, file, core.Options{})
	var seen []uint64
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	_, err := analysis.Analyze(ctx, file, forest, analysis.Options{Progress: func(p core.Progress) { seen = append(seen, p.Scanned) }})
	if err != nil || !slices.IsSorted(seen) || slices.Index(seen, file.Edges()) != len(seen)-1 {
		t.Errorf("progress %v, error %v", seen, err)
	}
	_, err = analysis.Analyze(ctx, file, forest, analysis.Options{Progress: func(core.Progress) { cancel() }})
	if !errors.Is(err, context.Canceled) {
		t.Errorf("cancelled: got %v", err)
	}
}

func BenchmarkAnalyze(b *testing.B) {
	for name, stream := range map[string]gen.Stream{"rmat": gen.RMAT(20, 16, 1), "road": gen.Road(4_000_000, 1)} {
		b.Run(name, func(b *testing.B) {
			file := inFile(b, stream.Collect(name), nil, 0, 0)
			b.Run("two-passes", func(b *testing.B) {
				for b.Loop() {
					run(b, file, analysis.Options{})
				}
			})
			b.Run("given-a-forest", func(b *testing.B) {
				forest := search(b, file, core.Options{})
				for b.Loop() {
					if _, err := analysis.Analyze(b.Context(), file, forest, analysis.Options{}); err != nil {
						b.Fatal(err)
					}
				}
			})
		})
	}
}
