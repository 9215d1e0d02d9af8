package paper

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"testing"

	"github.com/sdfs-big/sdfs-big/core"
	"github.com/sdfs-big/sdfs-big/core/verify"
	"github.com/sdfs-big/sdfs-big/internal/gen"
)

// watched checks the invariant I_H after every edge. Package papertest checks
// I_T and monotonic fall, which can be seen from outside.
type watched struct {
	baswanaKhan
	given []core.Edge
}

func (w *watched) Start(parent []uint32, k uint32, maxEdges uint64) {
	w.baswanaKhan.Start(parent, k, maxEdges)
	w.given = w.given[:0]
	for v, p := range parent {
		w.given = append(w.given, core.Edge{U: uint32(v), V: p})
	}
}

func (w *watched) Insert(ctx context.Context, e core.Edge) error {
	if err := w.baswanaKhan.Insert(ctx, e); err != nil {
		return err
	}
	w.given = append(w.given, e)
	parent := make([]uint32, len(w.down))
	w.Parents(parent)
	forest, err := core.NewForest(parent, 0)
	if err != nil {
		return err
	}
	level := forest.Depth
	want, got := map[core.Edge]bool{}, map[core.Edge]bool{}
	for _, e := range w.given {
		if level[e.U] > level[e.V] {
			e.U, e.V = e.V, e.U
		}
		if 0 < level[e.U] && level[e.U] < w.k && parent[e.V] != e.U {
			want[e] = true
		}
	}
	var listed uint64
	for u, i := range w.down {
		for ; i != 0; i = w.cells[i].next {
			if listed++; level[u] < w.k {
				got[w.cells[i].edge] = true
			}
		}
	}
	if !maps.Equal(got, want) || listed != w.Stored() {
		return fmt.Errorf("after %v with parents %v: H holds %v, want %v; %d listed, %d counted", e, parent, got, want, listed, w.Stored())
	}
	return nil
}

func TestStoredEdgesAreThoseOfTheWindow(t *testing.T) {
	for seed := range uint64(600) {
		g := gen.Mixed(18, seed)
		g.Edges = slices.Repeat(g.Edges, 1+int(seed%4)) // repeats force sweeps
		if seed%7 < 4 {
			g = g.Shuffled(seed)
		}
		for _, algorithm := range []Algorithm{KLevEager, KLevPlain} {
			forest, _, err := SearchWith(t.Context(), algorithm, &watched{}, g, core.Options{K: 2 + int(seed%5)})
			if err == nil {
				err = verify.Forest(t.Context(), g, forest.Parent)
			}
			if err != nil {
				t.Fatalf("%s on %s: %v", algorithm, g.Name, err)
			}
		}
	}
}
