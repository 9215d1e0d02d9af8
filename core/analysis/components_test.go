package analysis_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/sdfs-big/sdfs-big/core"
	"github.com/sdfs-big/sdfs-big/core/analysis"
)

func TestComponentsAloneAreThoseOfRun(t *testing.T) {
	for seed := range uint64(100) {
		rng, n := rand.New(rand.NewPCG(seed, 1)), uint32(seed*seed/10)
		edges := make([]core.Edge, uint64(n)*(seed%7)/3)
		for i := range edges {
			edges[i] = core.Edge{U: rng.Uint32N(n), V: rng.Uint32N(n)}
		}
		whole, err := analysis.Run(t.Context(), core.FromEdges(n, edges), analysis.Options{})
		if err != nil {
			t.Fatal(err)
		}
		if got, err := analysis.Components(t.Context(), core.FromEdges(n, edges), analysis.Options{}); err != nil || !slices.Equal(got, whole.ComponentOf()) {
			t.Fatalf("seed %d: %v, error %v", seed, got, err)
		}
	}
}
