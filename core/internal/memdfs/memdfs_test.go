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
			trees := memdfs.Trees{Order: make([]uint32, g.N), Parent: make([]uint32, g.N), Marks: make(memdfs.Marks, memdfs.MarkWords(g.N))}
			walker := memdfs.NewWalker(c, lists, trees, 0, g.N, 0)
			if withRails {
				track := make([]uint32, g.N)
				walker.LayRails(track)
				railed += crew.Bit(slices.Max(track) > 0)
			}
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
				t.Errorf("%s, rails %t: %d vertices; %v", g.Name, withRails, walker.Next(), err)
			}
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
