package paper_test

import (
	"context"
	"errors"
	"slices"
	"strings"
	"testing"

	"github.com/sdfs-big/sdfs-big/core"
	"github.com/sdfs-big/sdfs-big/core/paper"
	"github.com/sdfs-big/sdfs-big/internal/gen"
)

// scripted is a source whose passes a test can count and alter.
type scripted struct {
	n     uint32
	scans int
	edges func(scan int) ([]core.Edge, error)
}

func (s *scripted) Vertices() uint32 { return s.n }

func (s *scripted) Scan(_ context.Context, visit func([]core.Edge) error) error {
	s.scans++
	edges, failure := s.edges(s.scans)
	for batch := range slices.Chunk(edges, 7) {
		if err := visit(batch); err != nil {
			return err
		}
	}
	return failure
}

func forEachAlgorithm(t *testing.T, test func(*testing.T, paper.Algorithm, gen.Graph)) {
	for _, algorithm := range paper.Algorithms() {
		t.Run(string(algorithm), func(t *testing.T) { test(t, algorithm, gen.GNM(60, 200, 1).Collect("gnm").Shuffled(1)) })
	}
}

func TestPassesAreCountedReportedAndLimited(t *testing.T) {
	forEachAlgorithm(t, func(t *testing.T, algorithm paper.Algorithm, g gen.Graph) {
		want := check(t, algorithm, g, core.Options{K: 1}).Passes
		src := &scripted{n: g.N, edges: func(int) ([]core.Edge, error) { return g.Edges, nil }}
		var last core.Progress
		_, stats, err := paper.Search(t.Context(), algorithm, src, core.Options{K: 1, MaxPasses: want, Progress: func(p core.Progress) {
			if p.Pass != src.scans || p.Scanned > 200 || p.Pass > 1 && p.Total != 200 {
				t.Errorf("progress %+v in scan %d of 200 edges", p, src.scans)
			}
			last = p
		}})
		if err != nil || stats.Passes != want || src.scans != want || last.Pass != want {
			t.Errorf("want %d passes: counted %d, scanned %d, reported %d, error %v", want, stats.Passes, src.scans, last.Pass, err)
		}
		forest, stats, err := paper.Search(t.Context(), algorithm, g, core.Options{K: 1, MaxPasses: want - 1})
		if !errors.Is(err, core.ErrMaxPasses) || forest != nil || stats.Passes != want-1 {
			t.Errorf("with one pass too few: %d passes, error %v", stats.Passes, err)
		}
	})
}

func TestFailuresEndTheSearch(t *testing.T) {
	forEachAlgorithm(t, func(t *testing.T, algorithm paper.Algorithm, g gen.Graph) {
		ctx, cancel := context.WithCancel(t.Context())
		defer cancel()
		src := &scripted{n: g.N, edges: func(scan int) ([]core.Edge, error) {
			if scan == 2 {
				cancel()
			}
			return g.Edges, nil
		}}
		if _, _, err := paper.Search(ctx, algorithm, src, core.Options{}); !errors.Is(err, context.Canceled) || src.scans > 2 {
			t.Errorf("cancelled in scan 2: %v after %d", err, src.scans)
		}

		broken := errors.New("the disk failed")
		src = &scripted{n: g.N, edges: func(scan int) ([]core.Edge, error) {
			if scan == 2 {
				return nil, broken
			}
			return g.Edges, nil
		}}
		if _, _, err := paper.Search(t.Context(), algorithm, src, core.Options{}); !errors.Is(err, broken) {
			t.Errorf("a read error gave %v", err)
		}

		for _, bad := range []core.Edge{{U: 3, V: 60}, {U: 60, V: 3}, {U: 60, V: 60}} {
			src := core.FromEdges(g.N, append(slices.Clone(g.Edges), bad))
			if _, _, err := paper.Search(t.Context(), algorithm, src, core.Options{}); err == nil || !strings.Contains(err.Error(), "outside its 60 vertices") {
				t.Errorf("edge %v gave %v", bad, err)
			}
		}
	})
}

// Such a source cannot have a right answer, but must not hang or crash a search.
func TestSourceThatChanges(t *testing.T) {
	forEachAlgorithm(t, func(t *testing.T, algorithm paper.Algorithm, _ gen.Graph) {
		for seed := range uint64(300) {
			src := &scripted{n: 20, edges: func(scan int) ([]core.Edge, error) { return gen.Random(20, seed+uint64(scan)).Edges, nil }}
			_, _, err := paper.Search(t.Context(), algorithm, src, core.Options{K: 1 + int(seed%3), MaxPasses: 21})
			if err != nil && !strings.Contains(err.Error(), "different edges") {
				t.Fatalf("seed %d: %v", seed, err)
			}
		}
	})
}

func TestCancelInsideOneRestructuring(t *testing.T) {
	// Vertex 1 has thousands of stored edges when the last edge makes it fall.
	const n = 10_000
	parent := make([]uint32, n)
	for v := 4; v < n; v++ {
		parent[v] = 3
	}
	parent[3] = 1
	procedure := paper.NewBaswanaKhan()
	procedure.Start(parent, 5, 2*n)
	ctx, cancel := context.WithCancel(t.Context())
	for v := uint32(4); v < n; v++ {
		if err := procedure.Insert(ctx, core.Edge{U: 1, V: v}); err != nil {
			t.Error(err)
		}
	}
	cancel()
	if err := procedure.Insert(ctx, core.Edge{U: 2, V: 1}); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

// tampering is a procedure that reports a forest of its own making.
type tampering struct {
	paper.Restructurer
	parent []uint32
}

func (t tampering) Parents(parent []uint32) { copy(parent, t.parent) }

func TestBrokenProcedureIsAnError(t *testing.T) {
	for want, parent := range map[string][]uint32{
		"own ancestor":      {0, 2, 3, 1},
		"no vertex":         {0, 0, 1, 4},
		"from level 3 to 1": {0, 0, 1, 0},
		"from level 0 to 1": {1, 1, 1, 2},
	} {
		_, _, err := paper.SearchWith(t.Context(), paper.KLevEager, tampering{paper.NewBaswanaKhan(), parent}, gen.Path(4), core.Options{})
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("parents %v: got %v, want %q", parent, err, want)
		}
	}
}

func TestRefusals(t *testing.T) {
	ctx, g := t.Context(), gen.Path(3)
	expect := func(want string) func(*core.Forest, core.Stats, error) {
		return func(_ *core.Forest, _ core.Stats, err error) {
			if err == nil || !strings.Contains(err.Error(), want) {
				t.Errorf("got %v, want %q", err, want)
			}
		}
	}
	expect("simp-plain")(paper.Search(ctx, "quick", g, core.Options{}))
	expect("root 3")(paper.Search(ctx, paper.Simp, g, core.Options{Root: 3}))
	expect("k is -1")(paper.Search(ctx, paper.KPath, g, core.Options{K: -1}))
	expect("negative")(paper.Search(ctx, paper.KPath, g, core.Options{MaxPasses: -1}))
	expect("cannot save checkpoints")(paper.Search(ctx, paper.Imprv, g, core.Options{Checkpoint: struct{ core.Checkpointer }{}}))
	expect("directed")(paper.SearchDirected(ctx, paper.Imprv, g, core.Options{}))
	expect("no restructuring")(paper.SearchWith(ctx, paper.KPath, paper.NewBaswanaKhan(), g, core.Options{}))
}

func TestEmptyGraph(t *testing.T) {
	for _, algorithm := range paper.Algorithms() {
		forest, stats, err := paper.Search(t.Context(), algorithm, core.FromEdges(0, nil), core.Options{})
		if err != nil || len(forest.Parent) != 0 || stats.Passes != 0 {
			t.Errorf("%s: %v, %+v, %v", algorithm, forest, stats, err)
		}
	}
}
