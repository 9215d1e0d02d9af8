package memdfs_test

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"testing"

	"github.com/sdfs-big/sdfs-big/core/internal/crew"
	"github.com/sdfs-big/sdfs-big/core/internal/memdfs"
	"github.com/sdfs-big/sdfs-big/core/verify"
	"github.com/sdfs-big/sdfs-big/internal/bigmem"
	"github.com/sdfs-big/sdfs-big/internal/gen"
)

// lower sets a package's limit for the length of a test.
func lower(t *testing.T, limit *int, value int) {
	usual := *limit
	*limit = value
	t.Cleanup(func() { *limit = usual })
}

func build(c crew.Crew, g gen.Graph, spareCells int) (*memdfs.Lists, error) {
	room := memdfs.Room{
		Sorted: slices.IsSortedFunc(g.Edges, func(a, b memdfs.Edge) int { return cmp.Compare(a.U, b.U) }),
		Cells:  make([]uint32, 2*len(g.Edges)+spareCells), First: make([]uint32, g.N+1),
		Landmarks: make([]int64, memdfs.Landmarks(g.N)), Scratch: make([]uint32, g.N),
	}
	copy(bigmem.View[memdfs.Edge](room.Cells), g.Edges)
	return memdfs.Build(c, room, len(g.Edges), 0)
}

func graphs() []gen.Graph {
	all := []gen.Graph{
		gen.GNM(3000, 15_000, 1).Collect("gnm"), gen.Path(2000).Collect("path"), gen.Star(1500).Collect("star"),
		gen.RMAT(11, 8, 1).Collect("rmat"), gen.Mesh(6).Collect("mesh"),
	}
	for seed := range uint64(40) {
		all = append(all, gen.Mixed(300, seed))
	}
	return all
}

// The lists take the place of the edges, each with its backward entries first. The search
// takes them in that order, and writes positions in preorder.
//
//	0 - 1        0: 1 3      order   0 1 3 2
//	| /          1: 0 3      parent  0 0 1 2
//	3 - 2        2: 3
//	             3: 0 1 2
func TestListsAndASearchOfADrawnGraph(t *testing.T) {
	c, g := crew.New(t.Context(), 1), gen.Graph{N: 4, Edges: []memdfs.Edge{{U: 0, V: 1}, {U: 0, V: 3}, {U: 1, V: 3}, {U: 2, V: 3}}}
	lists, err := build(c, g, 0)
	if err != nil {
		t.Fatal(err)
	}
	for v, want := range [][]uint32{{1, 3}, {0, 3}, {3}, {0, 1, 2}} {
		if got := lists.Of(uint32(v)); !slices.Equal(got, want) {
			t.Errorf("%d has %v, want %v", v, got, want)
		}
	}
	if trees := walk(t, c, g, lists, nil); !slices.Equal(trees.Order, []uint32{0, 1, 3, 2}) || !slices.Equal(trees.Parent, []uint32{0, 0, 1, 2}) {
		t.Errorf("the order is %v, under %v", trees.Order, trees.Parent)
	}
}

// walk returns the verified trees of all the vertices.
func walk(t *testing.T, c crew.Crew, g gen.Graph, lists *memdfs.Lists, track []uint32) memdfs.Trees {
	t.Helper()
	trees := memdfs.Trees{Order: make([]uint32, g.N), Parent: make([]uint32, g.N), Marks: make(memdfs.Marks, memdfs.MarkWords(g.N))}
	walker := memdfs.NewWalker(c, lists, trees, 0, g.N, 0)
	walker.LayRails(track)
	for v := range g.N {
		if !walker.Visited(v) {
			walker.Grow(v, walker.Next())
		}
	}
	parent := make([]uint32, g.N)
	for p, v := range trees.Order {
		parent[v] = trees.Order[trees.Parent[p]]
	}
	if err := verify.Forest(t.Context(), g, parent); err != nil || walker.Next() != g.N {
		t.Errorf("%s, rails %t: %d vertices; %v", g.Name, track != nil, walker.Next(), err)
	}
	return trees
}

// One scout lays a rail from 1 to 14. The search meets it at 5, and rides the longer way,
// though 4 is first in 5's list.
//
//	                     0
//	                     |
//	15 - 1 - 2 - 3 - 4 - 5 - 6 - ... - 14
func TestASearchRidesARailTheLongerWay(t *testing.T) {
	g := gen.Graph{N: 16, Edges: append(gen.Path(15).Collect("").Edges[1:], memdfs.Edge{U: 1, V: 15}, memdfs.Edge{U: 5, V: 0})}
	c := crew.New(t.Context(), 1)
	lists, err := build(c, g, len(g.Edges))
	if err != nil {
		t.Fatal(err)
	}
	// So small a graph would get no rails.
	lower(t, &crew.Grain, 8)
	lists.Scatter()
	want := []uint32{0, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 4, 3, 2, 1, 15}
	if got := walk(t, c, g, lists, make([]uint32, g.N)).Order; !slices.Equal(got, want) {
		t.Errorf("the order is %v", got)
	}
}

func TestListsHaveEveryEdgeInOneOrderOnAnyThreads(t *testing.T) {
	lower(t, &crew.Grain, 64)
	for i, sorted := range graphs() {
		t.Run(sorted.Name, func(t *testing.T) {
			if i%2 == 0 {
				lower(t, &memdfs.SpanEntries, 1+len(sorted.Edges)/3)
			}
			for _, g := range []gen.Graph{sorted, sorted.Shuffled(1)} {
				want := make([][]uint32, g.N)
				for _, e := range g.Edges {
					want[e.U], want[e.V] = append(want[e.U], e.V), append(want[e.V], e.U)
				}
				for _, spare := range []int{1, len(g.Edges) / 5, len(g.Edges)} {
					one, err1 := build(crew.New(t.Context(), 1), g, spare)
					many, err2 := build(crew.New(t.Context(), 2+i%7*10), g, spare)
					if err := errors.Join(err1, err2); err != nil {
						t.Fatal(err)
					}
					for v := range g.N {
						slices.Sort(want[v])
						if !slices.Equal(one.Of(v), many.Of(v)) || !slices.Equal(slices.Sorted(slices.Values(one.Of(v))), want[v]) {
							t.Fatalf("%s, %d spare cells: %d has %v and %v, want %v", g.Name, spare, v, one.Of(v), many.Of(v), want[v])
						}
					}
				}
			}
		})
	}
}

func TestWalkingWithAndWithoutRailsIsDepthFirst(t *testing.T) {
	lower(t, &crew.Grain, 64)
	c, railed := crew.New(t.Context(), 2), 0
	for _, g := range graphs() {
		for _, withRails := range []bool{false, true} {
			lists, err := build(c, g, 0)
			if err != nil {
				t.Fatal(err)
			}
			var track []uint32
			if withRails {
				track = make([]uint32, g.N)
			}
			walk(t, c, g, lists, track)
			railed += crew.Bit(withRails && slices.Max(track) > 0)
		}
	}
	if railed < 5 {
		t.Errorf("only %d graphs got rails", railed)
	}
}

func TestBuildingHeedsTheContext(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := build(crew.New(ctx, 2), gen.Mesh(5).Collect("mesh"), 0); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}
