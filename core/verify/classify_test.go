package verify

import (
	"errors"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"github.com/sdfs-big/sdfs-big/core"
)

// textbookKinds searches by recursion, and names each edge by the colour of its head.
func textbookKinds(n uint32, edges []core.Edge, directed bool) (parent, order []uint32, kinds []Kind) {
	parent, kinds = make([]uint32, n), make([]Kind, len(edges))
	finished, named := make([]bool, n), make([]bool, len(edges))
	var search func(from, u uint32)
	search = func(from, u uint32) {
		parent[u], order = from, append(order, u)
		for i, e := range edges {
			if !directed && e.V == u {
				e.U, e.V = e.V, e.U
			}
			if e.U != u || named[i] {
				continue
			}
			named[i] = true
			switch reached := slices.Index(order, e.V); {
			case reached < 0:
				kinds[i] = Tree
				search(u, e.V)
			case !finished[e.V]:
				kinds[i] = Back
			case reached > slices.Index(order, u):
				kinds[i] = Forward
			default:
				kinds[i] = Cross
			}
		}
		finished[u] = true
	}
	for v := range n {
		if !finished[v] {
			search(v, v)
		}
	}
	if !directed {
		order = nil
	}
	return parent, order, kinds
}

func TestClassifyAgreesWithTheTextbookAndTheVerifier(t *testing.T) {
	refused := 0
	for seed := range uint64(400) {
		rng, directed := rand.New(rand.NewPCG(seed, 1)), seed%2 == 0
		n := 1 + rng.Uint32N(40)
		var edges []core.Edge
		for u := range n {
			for v := range n {
				if (directed || u < v) && rng.Uint64N(40) <= seed%20 {
					edges = append(edges, core.Edge{U: u, V: v})
				}
			}
		}
		parent, order, kinds := textbookKinds(n, edges, directed)
		src, wanted := core.FromEdges(n, edges), [][]Kind{nil, {Back}, {Cross, Tree}}[seed%3]
		got, want := map[core.Edge]Kind{}, map[core.Edge]Kind{}
		for i, e := range edges {
			if wanted == nil || slices.Contains(wanted, kinds[i]) {
				want[e] = kinds[i]
			}
		}
		collect := func(batch []core.Edge, kinds []Kind) error {
			for i, e := range batch {
				got[e] = kinds[i]
			}
			return nil
		}
		if err := Classify(t.Context(), src, parent, order, wanted, collect); err != nil || !reflect.DeepEqual(got, want) {
			t.Fatalf("seed %d: error %v\n got %v\nwant %v", seed, err, got, want)
		}

		parent[rng.Uint32N(n)] = rng.Uint32N(n)
		verdict := Forest(t.Context(), src, parent)
		if directed {
			verdict = Directed(t.Context(), src, parent, order)
		}
		if err := Classify(t.Context(), src, parent, order, wanted, collect); !reflect.DeepEqual(err, verdict) {
			t.Fatalf("seed %d: a changed forest gives %v, and the verifier %v", seed, err, verdict)
		}
		if errors.As(verdict, new(*Error)) {
			refused++
		}
	}
	if refused < 200 {
		t.Errorf("only %d changed forests were wrong", refused)
	}
}

// A source that is no graph file is read in parts, into one buffer. Here the last has one arc.
func TestClassifyWhenABatchHasOneArc(t *testing.T) {
	const n = 1<<10 + 2
	var path []core.Edge
	for v := range uint32(n - 1) {
		path = append(path, core.Edge{U: v, V: v + 1})
	}
	parent, order, _ := textbookKinds(n, path, true)
	var got []core.Edge
	err := Classify(t.Context(), core.FromEdges(n, path), parent, order, []Kind{Tree}, func(batch []core.Edge, _ []Kind) error {
		got = append(got, batch...)
		return nil
	})
	if err != nil || !slices.Equal(got, path) {
		t.Errorf("%d of %d tree arcs: %v", len(got), len(path), err)
	}
}
