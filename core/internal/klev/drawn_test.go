package klev

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/sdfs-big/sdfs-big/core/internal/sift"
	"github.com/sdfs-big/sdfs-big/internal/driver"
)

// The tests of this package show each part at work on a graph small enough to draw.
// Read them in the order of the phases: firstpass_test.go, plant_test.go,
// window_test.go and fall_test.go. Edges are written as paths, such as "0-1-2 1-3".

// Verify is set by verify_test.go.
var Verify func(ctx context.Context, edges []Edge, parent []uint32) error

func paths(text string) (edges []Edge) {
	for path := range strings.FieldsSeq(text) {
		var last uint32
		for i, name := range strings.Split(path, "-") {
			v, err := strconv.ParseUint(name, 10, 32)
			if err != nil {
				panic(err)
			}
			if i > 0 {
				edges = append(edges, Edge{U: last, V: uint32(v)})
			}
			last = uint32(v)
		}
	}
	return edges
}

// drawn is a search that a test takes from phase to phase.
type drawn struct {
	*engine
	t     *testing.T
	edges []Edge
}

// newDrawn starts a search that never takes its edges to fit. With degrees, the edges
// must be sorted.
func newDrawn(t *testing.T, k int, edges []Edge, withDegrees bool) drawn {
	g := Graph{Edges: math.MaxUint64}
	for i, e := range edges {
		edges[i], g.Vertices = sift.Plain(e), max(g.Vertices, e.U+1, e.V+1)
	}
	if withDegrees {
		g.Degrees = func(degrees []uint32) error {
			clear(degrees)
			for _, e := range edges {
				degrees[e.U]++
				degrees[e.V]++
			}
			return nil
		}
	}
	d := &driver.Driver{Source: driver.Source{Scan: func(_ context.Context, pass driver.Blocks) error {
		return pass.Visit(pass.Filter(slices.Clone(edges[pass.Start:])), uint64(len(edges)))
	}}}
	space, err := newWorkspace(shapeOf(g.Vertices, g.Edges, k, withDegrees))
	if err != nil {
		t.Fatal(err)
	}
	return drawn{newEngine(t.Context(), d, g, Options{K: k}, space), t, edges}
}

// regrown starts a search at planting, as if its first pass had grown trees, whose
// vertices are numbered in preorder, and had lost edges at the dirty ones.
func regrown(t *testing.T, k int, trees, others string, dirty ...uint32) drawn {
	x := newDrawn(t, k, paths(trees+" "+others), false)
	w := x.space
	for v := range w.n {
		w.level[v], w.parent[v], w.weight[v] = v, v, sift.WeightOf(3)
	}
	for _, e := range paths(trees) {
		w.parent[e.V] = e.U
	}
	for _, v := range dirty {
		w.weight[v] |= sift.DirtyBit
	}
	x.phase, x.driver.Passes = planting, 1
	return x
}

func (x drawn) runUntil(next phase) {
	x.t.Helper()
	for x.phase != next {
		if x.phase == done {
			x.t.Fatalf("the search never came to phase %d", next)
		}
		if err := x.step(x.t.Context()); err != nil {
			x.t.Fatal(err)
		}
	}
}

// finish ends the search, and returns its verified forest.
func (x drawn) finish() Result {
	x.t.Helper()
	x.runUntil(done)
	if err := Verify(x.t.Context(), x.edges, x.space.position); err != nil {
		x.t.Error(err)
	}
	return Result{Parent: x.space.position, Depth: x.space.parent, Order: x.space.level}
}

// having lists the positions with a flag.
func (x drawn) having(flag status) (positions []int) {
	for p := int(x.finals); p < len(x.space.status); p++ {
		if x.space.status[p]&flag != 0 {
			positions = append(positions, p)
		}
	}
	return positions
}

// stored lists H_C, the upper end first.
func (x drawn) stored() (edges []Edge) {
	for _, p := range x.having(inWindow) {
		for cell := x.window.h.head[p]; cell != noCell; cell = x.window.h.at(cell).V {
			edges = append(edges, Edge{U: uint32(p), V: x.window.h.at(cell).U})
		}
	}
	return edges
}

// expect compares a value with how it should print. Edges print as "U-V".
func expect(t *testing.T, what string, got any, want string) {
	t.Helper()
	if edges, ok := got.([]Edge); ok {
		names := make([]string, len(edges))
		for i, e := range edges {
			names[i] = fmt.Sprint(e.U, "-", e.V)
		}
		got = names
	}
	if text := strings.Trim(fmt.Sprint(got), "[]"); text != want {
		t.Errorf("%s: %s, want %s", what, text, want)
	}
}
