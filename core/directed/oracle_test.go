package directed

import (
	"cmp"
	"context"
	"fmt"
	"reflect"
	"slices"

	"github.com/sdfs-big/sdfs-big/core"
	"github.com/sdfs-big/sdfs-big/core/internal/unionfind"
	"github.com/sdfs-big/sdfs-big/core/verify"
)

// plainComponents is the textbook answer: recursive Tarjan over adjacency lists.
func plainComponents(n uint32, arcs []Arc) *Components {
	successors, weak := make([][]uint32, n), make(unionfind.Sets, n)
	weak.Reset()
	for _, a := range arcs {
		successors[a.U] = append(successors[a.U], a.V)
		weak.Union(a.U, a.V)
	}
	c := &Components{Weak: make([]uint32, n), Strong: make([]uint32, n), Level: make([]uint32, n)}
	index, low, complete := make([]int, n), make([]int, n), make([]bool, n)
	weakSize := make([]uint32, n)
	var stack []uint32
	var strong [][]uint32
	var visit func(u uint32)
	visit = func(u uint32) {
		start := len(stack)
		stack = append(stack, u)
		index[u], low[u] = len(stack), len(stack)
		for _, v := range successors[u] {
			if index[v] == 0 {
				visit(v)
			}
			if !complete[v] {
				low[u] = min(low[u], low[v])
			}
		}
		if low[u] < index[u] {
			return
		}
		members := slices.Sorted(slices.Values(stack[start:]))
		stack, strong = stack[:start], append(strong, members)
		var level uint32
		for _, member := range members {
			for _, v := range successors[member] {
				if complete[v] {
					level = max(level, c.Level[v]+1)
				}
			}
		}
		for _, member := range members {
			complete[member], c.Level[member] = true, level
		}
		c.LongestPath, c.LargestStrong = max(c.LongestPath, level), max(c.LargestStrong, uint32(len(members)))
	}
	for v := range n {
		if index[v] == 0 {
			visit(v)
		}
		if c.Weak[v] = c.Weak[weak.Find(v)]; weak.Find(v) == v {
			c.Weak[v] = c.WeakCount
			c.WeakCount++
		}
		weakSize[c.Weak[v]]++
		c.LargestWeak = max(c.LargestWeak, weakSize[c.Weak[v]])
	}
	slices.SortFunc(strong, func(a, b []uint32) int {
		return cmp.Or(cmp.Compare(c.Level[b[0]], c.Level[a[0]]), cmp.Compare(a[0], b[0]))
	})
	for number, members := range strong {
		for _, v := range members {
			c.Strong[v] = uint32(number)
		}
	}
	c.StrongCount = uint32(len(strong))
	return c
}

func checkComponents(g *sliceSource, got *Components) error {
	want, cycle := plainComponents(g.n, g.arcs), got.Cycle
	if want.Cycle = cycle; !reflect.DeepEqual(got, want) {
		return fmt.Errorf("got %.400s, want %.400s", fmt.Sprintf("%+v", got), fmt.Sprintf("%+v", want))
	}
	sorted := slices.Compact(slices.Sorted(slices.Values(cycle)))
	if (len(cycle) == 0) != (want.StrongCount == g.n) || len(sorted) < len(cycle) || len(cycle) > 0 && cycle[0] != sorted[0] {
		return fmt.Errorf("the cycle is %v, with %d strong components", cycle, want.StrongCount)
	}
	for i, v := range cycle {
		if _, found := slices.BinarySearchFunc(g.arcs, Arc{U: v, V: cycle[(i+1)%len(cycle)]}, compareArcs); !found {
			return fmt.Errorf("the cycle %v has no arc from %d", cycle, v)
		}
	}
	return nil
}

func checkForest(g *sliceSource, f *core.Forest, root uint32) error {
	if err := verify.Directed(context.Background(), core.FromEdges(g.n, g.arcs), f.Parent, f.Order); err != nil {
		return err
	}
	reached, lowest := make([]bool, g.n), uint32(0)
	for i, v := range f.Order {
		for reached[lowest] {
			lowest++
		}
		switch parent := f.Parent[v]; {
		case parent != v && f.Depth[v] != f.Depth[parent]+1 || parent == v && f.Depth[v] != 0:
			return fmt.Errorf("vertex %d has depth %d", v, f.Depth[v])
		case i == 0 && v != root || i > 0 && parent == v && v != lowest:
			return fmt.Errorf("the tree at position %d has the root %d", i, v)
		}
		reached[v] = true
	}
	return nil
}

// solved is what both searches return.
type solved struct {
	forest                       *core.Forest
	components                   *Components
	forestStats, componentsStats core.Stats
}

func solveBoth(src Source, opt core.Options) (s solved, err error) {
	if s.forest, s.forestStats, err = Search(context.Background(), src, opt); err == nil {
		s.components, s.componentsStats, err = Analyze(context.Background(), src, opt)
	}
	return s, err
}

// solveAndCheck fails a search that makes no progress, rather than wait for it.
func solveAndCheck(g *sliceSource, opt core.Options) (solved, error) {
	opt.MaxPasses = int(min(g.n, 1000))*4 + 2
	s, err := solveBoth(g, opt)
	if err != nil {
		return s, err
	}
	room := roomFor(g.n, g.Edges(), opt.K)
	for _, stats := range []core.Stats{s.forestStats, s.componentsStats} {
		if stats.PeakStoredEdges > room || room == g.Edges() && stats.Passes > 1 {
			return s, fmt.Errorf("%+v with room for %d of %d arcs", stats, room, g.Edges())
		}
	}
	return s, cmp.Or(checkForest(g, s.forest, opt.Root), checkComponents(g, s.components))
}
