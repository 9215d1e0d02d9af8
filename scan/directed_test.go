package scan

import (
	"errors"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/sdfs-big/sdfs-big/binfmt"
	"github.com/sdfs-big/sdfs-big/core"
	"github.com/sdfs-big/sdfs-big/core/verify"
	"github.com/sdfs-big/sdfs-big/internal/gen"
)

func writeDirected(t *testing.T, g gen.Graph, blockItems int) string {
	path := filepath.Join(t.TempDir(), "arcs.bin")
	opt := binfmt.WriterOptions{Directed: true, Multigraph: true, BlockItems: blockItems}
	must(t, os.WriteFile(path, encode(g, opt, g.Edges[1]), 0o666))
	return path
}

func TestArcsComeBackAsWritten(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	want := gen.Graph{N: 300}
	out, in := make([]uint32, want.N), make([]uint32, want.N)
	for u := range want.N {
		for v := range want.N {
			if u != v && r.IntN(100) < int(u+1)%7*int(u+1)%40 {
				want.Edges = append(want.Edges, core.Edge{U: u, V: v})
				out[u]++
				in[v]++
			}
		}
	}
	for _, blockItems := range []int{1, 50, 0} {
		g, err := OpenAny(writeDirected(t, want, blockItems), Options{Threads: 3})
		must(t, err)
		var got, marked []core.Edge
		into := func(arcs *[]core.Edge) func([]core.Edge) error {
			return func(batch []core.Edge) error { *arcs = append(*arcs, batch...); return nil }
		}
		gotOut, gotIn := make([]uint32, want.N), make([]uint32, want.N)
		must(t, errors.Join(g.ScanArcs(t.Context(), visitAll(into(&got))), g.ScanParallelArcs(t.Context(), into(&marked)),
			g.ArcDegrees(gotOut, gotIn), g.Check(t.Context(), nil), g.Close()))
		if !slices.Equal(got, want.Edges) || !slices.Equal(marked, want.Edges[1:2]) || !slices.Equal(gotOut, out) || !slices.Equal(gotIn, in) {
			t.Errorf("blocks of %d: the arcs, marks or degrees differ", blockItems)
		}
	}
}

func TestArcsNeverReachCodeForEdges(t *testing.T) {
	path := writeDirected(t, gen.Graph{N: 3, Edges: []core.Edge{{U: 1, V: 0}, {U: 2, V: 1}}}, 0)
	g, err := OpenAny(path, Options{})
	must(t, err)
	defer g.Close()
	_, opened := Open(path, Options{})
	_, scanned := collect(t.Context(), g)
	_, marks := collect(t.Context(), g.Parallel())
	_, _, searched := core.Search(t.Context(), g, core.Options{})
	verified := verify.Forest(t.Context(), g, []uint32{0, 0, 1})
	for i, err := range []error{opened, scanned, marks, searched, verified, g.Degrees(make([]uint32, 3))} {
		if !errors.Is(err, binfmt.ErrDirected) {
			t.Errorf("call %d: %v", i, err)
		}
	}
	if err := openSmall(t, 1).ScanArcs(t.Context(), core.Pass{}); !errors.Is(err, binfmt.ErrUndirected) {
		t.Errorf("the arcs of an undirected graph: %v", err)
	}
}
