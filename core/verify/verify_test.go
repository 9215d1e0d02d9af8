package verify_test

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"runtime/debug"
	"slices"
	"testing"

	"github.com/sdfs-big/sdfs-big/core"
	"github.com/sdfs-big/sdfs-big/core/verify"
)

func edges(ends ...uint32) []core.Edge {
	var list []core.Edge
	for pair := range slices.Chunk(ends, 2) {
		list = append(list, core.Edge{U: pair[0], V: pair[1]})
	}
	return list
}

func TestFaults(t *testing.T) {
	triangle := edges(0, 1, 0, 2, 1, 2)
	for name, c := range map[string]struct {
		edges  []core.Edge
		parent []uint32
		want   verify.Error
	}{
		"star of a triangle": {triangle, []uint32{0, 0, 0}, verify.Error{Fault: verify.CrossEdge, U: 1, V: 2}},
		"two trees":          {triangle, []uint32{0, 0, 2}, verify.Error{Fault: verify.SplitComponent, U: 0, V: 2}},
		"cycle":              {triangle, []uint32{1, 2, 1}, verify.Error{Fault: verify.Cycle, U: 1, V: 2}},
		"too short":          {triangle, []uint32{0, 0}, verify.Error{Fault: verify.WrongSize, U: 2, V: 3}},
		"parent outside":     {triangle, []uint32{0, 0, 3}, verify.Error{Fault: verify.UnknownParent, U: 2, V: 3}},
		"repeat hides a gap": {edges(0, 1, 1, 0), []uint32{0, 0, 1}, verify.Error{Fault: verify.MissingEdge, U: 2, V: 1}},
		"loop hides a gap":   {edges(0, 1, 2, 2), []uint32{0, 0, 1}, verify.Error{Fault: verify.MissingEdge, U: 2, V: 1}},
	} {
		var got *verify.Error
		err := verify.Forest(t.Context(), core.FromEdges(3, c.edges), c.parent)
		if !errors.As(err, &got) || *got != c.want {
			t.Errorf("%s: got %v, want %v", name, err, &c.want)
		}
	}
}

// everySearch returns the outcome of each way to search the graph depth first,
// as parents alone and as parents with their preorder.
func everySearch(n int, arc func(u, v uint32) bool) map[string]bool {
	outcomes := map[string]bool{}
	parent := make([]uint32, n)
	var step func(order, path []uint32)
	step = func(order, path []uint32) {
		if len(order) == n {
			outcomes[fmt.Sprint(parent)], outcomes[fmt.Sprint(parent, order)] = true, true
			return
		}
		stuck := true
		for v := range uint32(n) {
			from := v
			if len(path) > 0 {
				from = path[len(path)-1]
			}
			if !slices.Contains(order, v) && (from == v || arc(from, v)) {
				stuck, parent[v] = false, from
				step(append(slices.Clip(order), v), append(slices.Clip(path), v))
			}
		}
		if stuck {
			step(order, path[:len(path)-1])
		}
	}
	step(nil, nil)
	return outcomes
}

// everyArray returns all n^n arrays of n numbers below n.
func everyArray(n int) [][]uint32 {
	arrays := [][]uint32{nil}
	for range n {
		var longer [][]uint32
		for _, a := range arrays {
			for v := range uint32(n) {
				longer = append(longer, append(slices.Clip(a), v))
			}
		}
		arrays = longer
	}
	return arrays
}

func randomArcs(rng *rand.Rand, n int) (list []core.Edge, has func(u, v uint32) bool) {
	for range rng.IntN(2*n*n/3 + 1) {
		list = append(list, core.Edge{U: rng.Uint32N(uint32(n)), V: rng.Uint32N(uint32(n))})
	}
	return list, func(u, v uint32) bool { return slices.Contains(list, core.Edge{U: u, V: v}) }
}

func TestAcceptsExactlyTheForestsOfSomeSearch(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for round := range 180 {
		n := round % 6
		list, has := randomArcs(rng, n)
		valid := everySearch(n, func(u, v uint32) bool { return has(u, v) || has(v, u) })
		for _, parent := range everyArray(n) {
			err := verify.Forest(t.Context(), core.FromEdges(uint32(n), list), parent)
			if (err == nil) != valid[fmt.Sprint(parent)] {
				t.Fatalf("edges %v, parents %v: got %v", list, parent, err)
			}
		}
	}
}

func TestDirectedAcceptsExactlyTheSearches(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 2))
	for round := range 40 {
		n := round % 5
		list, has := randomArcs(rng, n)
		valid, arrays := everySearch(n, has), everyArray(n)
		for _, parent := range arrays {
			for _, order := range arrays {
				err := verify.Directed(t.Context(), core.FromEdges(uint32(n), list), parent, order)
				if (err == nil) != (valid[fmt.Sprint(parent)] && valid[fmt.Sprint(parent, order)]) {
					t.Fatalf("arcs %v, parents %v, order %v: got %v", list, parent, order, err)
				}
			}
		}
	}
}

func TestLongPathNeedsNoStack(t *testing.T) {
	defer debug.SetMaxStack(debug.SetMaxStack(1 << 20))
	const n = 1 << 20
	parent, list := make([]uint32, n), make([]core.Edge, n)
	for v := uint32(1); v < n; v++ {
		parent[v], list[v] = v-1, core.Edge{U: v, V: v - 1}
	}
	if err := verify.Forest(t.Context(), core.FromEdges(n, list), parent); err != nil {
		t.Fatal(err)
	}
}

func TestUnreadableSourceIsNoVerdict(t *testing.T) {
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	if err := verify.Forest(cancelled, core.FromEdges(1, nil), []uint32{0}); !errors.Is(err, context.Canceled) {
		t.Errorf("cancelled: got %v", err)
	}
	outside := core.FromEdges(1, edges(0, 1))
	for _, err := range []error{
		verify.Forest(t.Context(), outside, []uint32{0}),
		verify.Directed(t.Context(), outside, []uint32{0}, []uint32{0}),
	} {
		if err == nil || errors.As(err, new(*verify.Error)) {
			t.Errorf("an end outside the graph: got %v", err)
		}
	}
}
