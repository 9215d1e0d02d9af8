package klev

import (
	"context"
	"slices"
	"testing"

	"github.com/sdfs-big/sdfs-big/core/internal/sift"
	"github.com/sdfs-big/sdfs-big/internal/driver"
)

// This is the pass that docs/design.md works through.
func TestTheWorkedExample(t *testing.T) {
	planted := []uint32{0, 0, 1, 2, 3, 3, 2, 6, 7, 1, 1}
	edges := []Edge{{U: 1, V: 4}, {U: 1, V: 5}, {U: 4, V: 5}, {U: 6, V: 8}, {U: 7, V: 9}}
	for v, p := range planted[1:] {
		edges = append(edges, Edge{U: p, V: uint32(v + 1)})
	}
	src := Graph{Vertices: uint32(len(planted)), Edges: uint64(len(edges))}
	d := &driver.Driver{Passes: 1, Source: driver.Source{Scan: func(_ context.Context, pass driver.Blocks) error {
		return pass.Visit(pass.Filter(slices.Clone(edges)), uint64(len(edges)))
	}}}
	w, err := newWorkspace(shapeOf(src.Vertices, src.Edges, 1, false))
	if err != nil {
		t.Fatal(err)
	}
	e := newEngine(t.Context(), d, src, Options{K: 1}, w)
	runUntil := func(next phase) {
		for e.phase != next {
			if err := e.step(t.Context()); err != nil {
				t.Fatal(err)
			}
		}
	}
	// As the first regrow would leave it, with the lost edges at vertex 4.
	for v := range src.Vertices {
		w.level[v], w.parent[v], w.weight[v] = v, planted[v], sift.WeightOf(3)
	}
	w.weight[4] |= sift.DirtyBit
	e.phase = planting

	runUntil(falling)
	if want := []Edge{{U: 6, V: 8}, {U: 9, V: 7}}; !slices.Equal(e.sample.edges, want) || w.level[5] != 4 {
		t.Errorf("the scan kept %v, and 5 has the anchor %d", e.sample.edges, w.level[5])
	}
	runUntil(regrowing)
	// Six stand. The blob of 5 hangs from 4, and that of 6 to 9 from 2.
	if want := []uint32{0, 1, 2, 3, 4, 6, 7, 8, 9, 10, 5}; e.finals != 6 || !slices.Equal(w.position, want) || w.parent[6] != 4 || w.parent[7] != 2 {
		t.Errorf("%d are final, at the positions %v, under %v", e.finals, w.position, w.parent)
	}
	runUntil(done)
	if want := []uint32{0, 0, 1, 2, 3, 4, 2, 6, 7, 7, 1}; !slices.Equal(w.position, want) || d.Passes != 2 {
		t.Errorf("after %d passes the parents are %v", d.Passes, w.position)
	}
}
