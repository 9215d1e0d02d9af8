package core_test

import (
	"context"
	"errors"
	"runtime"
	"runtime/debug"
	"slices"
	"strings"
	"testing"

	"github.com/sdfs-big/sdfs-big/core"
	"github.com/sdfs-big/sdfs-big/internal/bug"
	"github.com/sdfs-big/sdfs-big/internal/gen"
)

// copies returns count disjoint copies of g.
func copies(g gen.Graph, count uint32) gen.Graph {
	many := gen.Graph{Name: g.Name, N: g.N * count}
	for offset := uint32(0); offset < many.N; offset += g.N {
		for _, e := range g.Edges {
			many.Edges = append(many.Edges, core.Edge{U: e.U + offset, V: e.V + offset})
		}
	}
	return many
}

// Quadratic time would take hours on these, and recursion would overflow the stack.
func TestLargeExtremeShapes(t *testing.T) {
	if testing.Short() {
		t.Skip("large graphs")
	}
	defer debug.SetMaxStack(debug.SetMaxStack(1 << 20))
	if forest, _ := search(t, "path", gen.Path(10_000_000), core.Options{K: 1}); forest.Height() != 10_000_000-1 {
		t.Errorf("a path has height %d", forest.Height())
	}
	hubs := gen.Graph{Name: "three hubs", N: 300_000}
	for u := range uint32(3) {
		for v := u + 1; v < hubs.N; v++ {
			hubs.Edges = append(hubs.Edges, core.Edge{U: u, V: v})
		}
	}
	for _, c := range []struct {
		gen.Graph
		components uint32
	}{
		{gen.Graph{Name: "no edges", N: 2_000_000}, 2_000_000},
		{gen.Star(1_000_000).Collect("star"), 1},
		{copies(gen.Clique(2).Collect("pairs"), 1_000_000), 1_000_000},
		{copies(gen.Clique(6).Collect("small cliques"), 100_000), 100_000},
		{gen.Clique(1500).Collect("sorted clique"), 1},
		{hubs, 1},
	} {
		for _, src := range []core.Source{c.Graph, blocks{c.Graph, 4096, 2}} {
			if forest, _ := search(t, c.Name, src, core.Options{K: 1}); forest.Components() != c.components {
				t.Errorf("%s: %d components", c.Name, forest.Components())
			}
		}
	}
}

func TestEdgesThatFitTakeOnePass(t *testing.T) {
	g := gen.Clique(11).Collect("clique")
	for _, src := range []core.Source{g, blocks{g, 7, 0}, core.FromEdges(g.N, g.Edges)} {
		if _, stats := search(t, g.Name, src, core.Options{K: 5}); stats.Passes != 1 {
			t.Errorf("%T: %d passes", src, stats.Passes)
		}
	}
}

func TestATrunkSavesTheSecondPass(t *testing.T) {
	rmat := gen.RMAT(16, 16, 1).Collect("rmat")
	withIsolatedRoot := rmat
	withIsolatedRoot.N++
	for _, c := range []struct {
		gen.Graph
		root uint32
	}{{gen.Mesh(30).Collect("mesh"), 0}, {rmat, rmat.Edges[0].V}, {withIsolatedRoot, rmat.N}} {
		_, stats := search(t, c.Name, blocks{c.Graph, 1000, 3}, core.Options{K: 5, Root: c.root})
		if stats.Passes != 1 || len(c.Edges) < 10*int(c.N) {
			t.Errorf("%s from %d: %d passes for %d edges", c.Name, c.root, stats.Passes, len(c.Edges))
		}
	}
}

func TestSeedPicksTheForestAndThreadsDoNot(t *testing.T) {
	g := copies(gen.Clique(7).Collect("cliques"), 20_000)
	one, _ := search(t, g.Name, g, core.Options{K: 1, Threads: 1})
	if many, _ := search(t, g.Name, g, core.Options{K: 1, Threads: 5}); !sameForest(one, many) {
		t.Error("threads change the forest")
	}
	if other, _ := search(t, g.Name, g, core.Options{K: 1, Seed: 1}); sameForest(one, other) {
		t.Error("the seed changes nothing")
	}
}

func TestMemoryPredictsWhatIsAllocated(t *testing.T) {
	if testing.Short() {
		t.Skip("a large graph")
	}
	g := gen.GNM(200_000, 1_600_000, 1).Collect("gnm")
	for _, k := range []int{1, 5, 10} {
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		src := reusedBatch{blocks{g, 1024, 0}, make([]core.Edge, 1024)}
		_, _, err := core.Search(t.Context(), src, core.Options{K: k})
		runtime.ReadMemStats(&after)
		got, want := after.TotalAlloc-before.TotalAlloc, core.Memory(g.N, uint64(len(g.Edges)), k)
		if err != nil || got < want*95/100 || got > want*105/100 {
			t.Errorf("k %d: allocated %d bytes, predicted %d; %v", k, got, want, err)
		}
		search(t, g.Name, src, core.Options{K: k})
	}
}

// Job scripts hold the figures of release 1.
func TestMemoryIsNoMoreThanInRelease1(t *testing.T) {
	for _, n := range []uint64{0, 1, 2, 3, 7, 8, 63, 1001, 1e6, core.MaxVertices} {
		for _, asked := range []uint64{1, 2, 3, 4, 5, 40} {
			k := min(asked, max(n, 1))
			for _, m := range []uint64{0, n, k * n, k*n + 1, k*n + n, k*n + n + 1, 100 * n} {
				released := 8*m + 16*n + n/2
				if stored := k * n; m > stored {
					if k >= 4 && m > stored+n {
						stored -= n / 2
					}
					released = 8*(stored+n) + 19*n + n/2 + n/4
				}
				if got := core.Memory(uint32(n), m, int(asked)); got > released {
					t.Errorf("n %d, m %d, k %d: %d bytes, and release 1 took %d", n, m, asked, got, released)
				}
			}
		}
	}
}

// reusedBatch is a BlockSource that allocates nothing.
type reusedBatch struct {
	blocks
	batch []core.Edge
}

func (r reusedBatch) ScanBlocks(_ context.Context, pass core.Pass) error {
	for position := 0; position < len(r.Graph.Edges); {
		batch := r.batch[:copy(r.batch, r.Graph.Edges[position:])]
		position += len(batch)
		if pass.Filter != nil {
			batch = pass.Filter(batch)
		}
		if err := pass.Visit(batch, uint64(position)); err != nil {
			return err
		}
	}
	return nil
}

func TestProgressLimitAndCancelling(t *testing.T) {
	src := blocks{gen.Clique(100).Collect("clique"), 500, 0}
	var finished []int
	_, stats := search(t, src.Name, src, core.Options{K: 1, Progress: func(p core.Progress) {
		if p.Scanned == p.Total {
			finished = append(finished, p.Pass)
		}
	}})
	if stats.Passes < 2 || len(finished) != stats.Passes || finished[len(finished)-1] != stats.Passes {
		t.Fatalf("progress saw the ends of passes %v, of %d", finished, stats.Passes)
	}
	search(t, src.Name, src, core.Options{K: 1, MaxPasses: stats.Passes})
	if _, _, err := core.Search(t.Context(), src, core.Options{K: 1, MaxPasses: stats.Passes - 1}); !errors.Is(err, core.ErrMaxPasses) {
		t.Errorf("with too few passes: %v", err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	if _, _, err := core.Search(ctx, src, core.Options{K: 1, Progress: func(core.Progress) { cancel() }}); !errors.Is(err, context.Canceled) {
		t.Errorf("after cancelling: %v", err)
	}
}

// heeded counts how often its cancellation was seen.
type heeded struct {
	context.Context
	seen int
}

func (c *heeded) Err() error {
	err := c.Context.Err()
	if err != nil {
		c.seen++
	}
	return err
}

func TestCancellingEndsTheInMemorySearch(t *testing.T) {
	if testing.Short() {
		t.Skip("a large graph")
	}
	inner, cancel := context.WithCancel(t.Context())
	defer cancel()
	ctx, g := &heeded{Context: inner}, gen.Path(3<<20).Collect("path")
	_, _, err := core.Search(ctx, core.FromEdges(g.N, g.Edges), core.Options{K: 1, Progress: func(p core.Progress) {
		if p.Scanned == p.Total {
			cancel()
		}
	}})
	if !errors.Is(err, context.Canceled) || ctx.seen > 2 {
		t.Errorf("got %v, after the cancellation was seen %d times", err, ctx.seen)
	}
}

// understated declares fewer edges than it has.
type understated struct{ core.Source }

func (understated) Edges() uint64 { return 2 }

func TestBadArguments(t *testing.T) {
	triangle := gen.Clique(3)
	for want, c := range map[string]struct {
		src core.Source
		opt core.Options
	}{
		"k is -1":            {triangle, core.Options{K: -1}},
		"root 3":             {triangle, core.Options{Root: 3}},
		"(1, 3), has an end": {core.FromEdges(3, []core.Edge{{U: 0, V: 1}, {U: 1, V: 3}}), core.Options{}},
		"than the limit":     {core.FromEdges(core.MaxVertices+1, nil), core.Options{}},
		"than it declared":   {understated{triangle}, core.Options{}},
		"than any machine":   {gen.Graph{N: 1 << 30}, core.Options{K: 1 << 20}},
	} {
		if _, _, err := core.Search(t.Context(), c.src, c.opt); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
}

// fickle becomes another graph after its first scan.
type fickle struct{ now, later gen.Graph }

func (f *fickle) Vertices() uint32 { return f.now.N }

func (f *fickle) Scan(ctx context.Context, visit func([]core.Edge) error) error {
	defer func() { f.now = f.later }()
	return f.now.Scan(ctx, visit)
}

func TestASourceThatChangesIsAnError(t *testing.T) {
	for seed := range uint64(2000) {
		g, later := copies(gen.Clique(8+int64(seed%5)).Collect("cliques"), 4), gen.Mixed(32, seed)
		later.N, later.Edges = g.N, slices.Concat(later.Edges, g.Edges[:seed%100])
		_, _, err := core.Search(t.Context(), &fickle{g, later}, core.Options{K: 1 + int(seed%2), Seed: seed})
		if err == nil || !strings.Contains(err.Error(), "different edges") {
			t.Fatalf("seed %d: got %v", seed, err)
		}
	}
}

func TestNewForest(t *testing.T) {
	for seed := range uint64(200) {
		g := gen.Mixed(30, seed)
		root := uint32(seed) % g.N
		found, _ := search(t, g.Name, g, core.Options{K: 2, Root: root})
		rebuilt, err := core.NewForest(found.Parent, root)
		if err == nil {
			err = checkLayout(rebuilt, root)
		}
		if err != nil {
			t.Fatalf("%s: %v", g.Name, err)
		}
	}
	for _, parent := range [][]uint32{{1, 0}, {0, 2, 1}, {0, 2}} {
		if _, err := core.NewForest(parent, 0); err == nil {
			t.Errorf("%v was taken for a forest", parent)
		}
	}
}

// Each phase must end the search, and none may leave a state that resumes wrongly.
func TestCancellingInEveryPhase(t *testing.T) {
	for _, src := range []blocks{{shuffledCliques(), 5000, 1}, {gen.Mesh(12).Collect("mesh"), 5000, 1}} {
		var phases []string
		want, _ := search(t, src.Name, src, core.Options{K: 3, Phase: func(name string) { phases = append(phases, name) }})
		if len(phases) < 4 {
			t.Fatalf("%s has only the phases %q", src.Name, phases)
		}
		for i, name := range phases {
			ctx, cancel := context.WithCancel(t.Context())
			begun, saver := 0, new(recorder)
			_, _, err := core.Search(ctx, src, core.Options{K: 3, Checkpoint: saver, Phase: func(string) {
				if begun++; begun == i+1 {
					cancel()
				}
			}})
			if cancel(); !errors.Is(err, context.Canceled) || begun != i+1 {
				t.Fatalf("%s, cancelled in %q: %d more phases began; %v", src.Name, name, begun-i-1, err)
			}
			if last := len(saver.states) - 1; last >= 0 {
				if got, _ := search(t, src.Name, src, core.Options{K: 3, Checkpoint: &recorder{from: saver.states[last]}}); !sameForest(got, want) {
					t.Errorf("%s, cancelled in %q: resuming gives another forest", src.Name, name)
				}
			}
		}
	}
}

// twoGraphs is a BlockSource that breaks its contract, and so stands in for a fault
// of the engine: its later passes have an edge between two components.
type twoGraphs struct {
	blocks
	later blocks
}

func (s *twoGraphs) ScanBlocks(ctx context.Context, pass core.Pass) error {
	defer func() { s.blocks = s.later }()
	return s.blocks.ScanBlocks(ctx, pass)
}

func TestAContradictionIsAnInternalErrorWithItsStack(t *testing.T) {
	apart := copies(gen.Clique(40).Collect("cliques"), 2)
	joined := gen.Simple("joined", apart.N, append(slices.Clone(apart.Edges), core.Edge{U: 20, V: 60}))
	_, _, err := core.Search(t.Context(), &twoGraphs{blocks{apart, 100, 0}, blocks{joined, 100, 0}}, core.Options{K: 1})
	if caught, ok := errors.AsType[*bug.Panic](err); !ok || !strings.Contains(string(caught.Stack), "klev.") {
		t.Errorf("got %v", err)
	}
}
