package paper

import (
	"context"
	"fmt"

	"github.com/sdfs-big/sdfs-big/core"
	"github.com/sdfs-big/sdfs-big/core/internal/unionfind"
	"github.com/sdfs-big/sdfs-big/internal/bigmem"
)

// klev is the framework of section 5 of the paper. A pass gives the edges of
// every component to a Restructurer. The top k levels of each tree are then
// final, and each deep tree, a subtree below them, spans a component.
//
// The paper's pseudocode skips an edge inside a deep tree, and so does the plain
// form. The eager form must not: it makes unmoved vertices final at any depth,
// which is right only if every edge had its chance to move them.
type klev struct {
	procedure Restructurer
	eager     bool

	*job
	parent []uint32 // set for final vertices and the roots of components
	trees  []uint32 // parents in every T_C; roots and final vertices are their own
	level  []uint32 // in trees, when the pass began
	fallen []uint32 // the same when it ended
	// component[v] is the root of v's tree, or none if v is final.
	component []uint32
	// deep is the paper's rep[], for the plain form: vertices known to share a
	// deep tree. In a pass deep trees only grow and merge, so it never goes stale.
	deep unionfind.Sets
}

func (s klev) search(ctx context.Context, j *job) (*core.Forest, error) {
	s.job = j
	var m uint64
	var err error
	spanning := newSpanningForest(j.n)
	if s.parent, err = spanning.span(ctx, j, func(uint32) { m++ }); err != nil {
		return nil, err
	}
	s.deep, s.level, s.fallen = spanning.sets, spanning.degree, spanning.neighbours
	s.trees, s.component = bigmem.Make[uint32](int(j.n)), bigmem.Make[uint32](int(j.n))
	copy(s.trees, s.parent)
	for left := j.n; left > 0; {
		if err := s.beginPass(); err != nil {
			return nil, err
		}
		s.procedure.Start(s.trees, j.k, m)
		if err := j.eachEdge(ctx, func(u, v uint32) error { return s.edge(ctx, u, v) }); err != nil {
			return nil, err
		}
		if left, err = s.endPass(); err != nil {
			return nil, err
		}
	}
	return core.NewForest(s.parent, j.root)
}

// beginPass finds the level, component and deep tree of every vertex.
func (s *klev) beginPass() error {
	return topDown(s.trees, s.level, func(v, parent uint32) {
		s.deep[v] = v
		if s.level[v] > s.k {
			s.deep[v] = s.deep[parent]
		}
		if v != parent {
			s.component[v] = s.component[parent]
		} else if s.component[v] != none {
			s.component[v] = v
		}
	})
}

func (s *klev) edge(ctx context.Context, u, v uint32) error {
	if a, b := s.component[u], s.component[v]; a == none || b == none {
		return nil
	} else if a != b {
		return errUnstable
	}
	if !s.eager {
		if s.deep.Find(u) == s.deep.Find(v) {
			return nil
		}
		if s.procedure.ForkLevel(u, v) >= s.k {
			s.deep.Union(u, v)
			return nil
		}
	}
	err := s.procedure.Insert(ctx, core.Edge{U: u, V: v})
	s.peakStored = max(s.peakStored, s.procedure.Stored())
	return err
}

// endPass makes vertices final, cuts the trees below them, and returns how many
// vertices are left.
func (s *klev) endPass() (left uint32, err error) {
	s.procedure.Parents(s.trees)
	if err := topDown(s.trees, s.fallen, func(_, _ uint32) {}); err != nil {
		return 0, fmt.Errorf("the restructuring procedure broke its contract: %w", err)
	}
	for v, level := range s.fallen {
		if level < s.level[v] || level == 0 != (s.level[v] == 0) {
			return 0, fmt.Errorf("the restructuring procedure broke its contract: vertex %d went from level %d to %d", v, s.level[v], level)
		}
		if level > 0 {
			s.parent[v] = s.trees[v]
		}
		if level < s.k || s.eager && level == s.level[v] {
			s.component[v] = none
		}
	}
	for v, parent := range s.trees {
		if s.component[v] != none {
			left++
		}
		if s.component[v] == none || s.component[parent] == none {
			s.trees[v] = uint32(v)
		}
	}
	return left, nil
}

// topDown sets the level of every vertex of a forest and then visits it, parents
// before children.
func topDown(parent, level []uint32, visit func(v, parent uint32)) error {
	fill(level, none)
	for start := range parent {
		// Climb to a root or a known level. On the way, level is the trail back down.
		v, below := uint32(start), uint32(start)
		if level[v] != none {
			continue
		}
		for {
			p := parent[v]
			if uint(p) >= uint(len(parent)) {
				return fmt.Errorf("the parent of vertex %d is %d, which is no vertex", v, p)
			}
			known := p == v || level[p] != none
			level[v] = below
			if known {
				break
			}
			v, below = p, v
		}
		for above := parent[v]; ; {
			if v == above && v != parent[v] {
				return fmt.Errorf("vertex %d is its own ancestor", v)
			}
			below, level[v] = level[v], 0
			if p := parent[v]; p != v {
				level[v] = level[p] + 1
			}
			visit(v, parent[v])
			if below == v {
				break
			}
			v = below
		}
	}
	return nil
}
