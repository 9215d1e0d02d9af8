package paper

import (
	"cmp"
	"context"
	"slices"

	"github.com/sdfs-big/sdfs-big/core"
	"github.com/sdfs-big/sdfs-big/internal/bigmem"
)

// kpath adds a path from every component in a pass (section 4 of the paper).
// A component C keeps its first k·|C| edges. If no more come, a DFS of those is
// final. Otherwise that DFS is at least k deep; its longest path becomes final,
// and the rest of the pass finds the components that are left and the lowest
// edge from each to the path.
type kpath struct {
	*job
	parent []uint32 // final, or else the spanning tree T_C; a root's is final
	depth  []uint32 // below the root of the component, in its last DFS
	owner  []uint32 // the index of a vertex's component, or onPath, or none
	// edgesFrom[u] counts the edges whose lower end is u. It keeps the buffers
	// within m edges in all, however large k is.
	edgesFrom []uint64

	live       []uint32 // the vertices that were not final when the pass began
	members    []uint32 // the same, by component
	components []component
	buffers    []core.Edge
	stored     uint64

	rest   *spanningForest // of the components that the next pass will have
	anchor []uint32        // a vertex's lowest neighbour on the path, or none
	root   []uint32        // by the leader of a set in rest: its member with the lowest anchor
	dfs    memoryDFS
}

const onPath = none - 1

type component struct {
	start, next, end uint64 // its buffer is buffers[start:end], filled up to next
	first, size      uint32 // its vertices are members[first:][:size]
	root             uint32
	split            bool // its path is chosen
}

func searchKPath(ctx context.Context, j *job) (*core.Forest, error) {
	n := int(j.n)
	s := kpath{job: j, edgesFrom: bigmem.Make[uint64](n), rest: newSpanningForest(j.n)}
	var m uint64
	var err error
	if s.parent, err = s.rest.span(ctx, j, func(u uint32) { s.edgesFrom[u]++; m++ }); err != nil {
		return nil, err
	}
	for _, cells := range []*[]uint32{&s.depth, &s.owner, &s.live, &s.members, &s.anchor, &s.root} {
		*cells = bigmem.Make[uint32](n)
	}
	s.components = make([]component, 0, n)
	s.buffers = bigmem.Make[core.Edge](int(min(uint64(j.k)*uint64(j.n), m)))
	s.dfs = newMemoryDFS(n, len(s.buffers))
	for v := range j.n {
		s.live[v] = v
		if s.parent[v] == v {
			s.root[s.rest.sets.Find(v)] = v
		}
	}
	for len(s.live) > 0 {
		s.beginPass()
		if err := j.eachEdge(ctx, func(u, v uint32) error { return s.edge(ctx, u, v) }); err != nil {
			return nil, err
		}
		if err := s.endPass(ctx); err != nil {
			return nil, err
		}
	}
	return core.NewForest(s.parent, j.root)
}

// beginPass turns the sets of rest into components and gives each its buffer.
func (s *kpath) beginPass() {
	s.components = s.components[:0]
	for _, v := range s.live { // ascending, so a leader comes before its set
		leader := s.rest.sets.Find(v)
		if leader == v {
			s.owner[v] = uint32(len(s.components))
			s.components = append(s.components, component{root: s.root[v]})
		}
		s.owner[v] = s.owner[leader]
		c := &s.components[s.owner[v]]
		c.size++
		c.end += s.edgesFrom[v]
	}
	var first uint32
	var start uint64
	for i := range s.components {
		c := &s.components[i]
		c.start, c.next, c.end = start, start, start+min(c.end, uint64(s.k)*uint64(c.size))
		c.first, first, start = first, first+c.size, c.end
		c.size = 0
	}
	for _, v := range s.live {
		c := &s.components[s.owner[v]]
		s.members[c.first+c.size] = v
		c.size++
		s.rest.isolate(v)
		s.anchor[v], s.root[v] = none, none
	}
}

func (s *kpath) edge(ctx context.Context, u, v uint32) error {
	a, b := s.owner[u], s.owner[v]
	switch {
	case a == none || b == none:
		return nil
	case a == onPath || b == onPath:
		s.connect(u, v)
		return nil
	case a != b:
		return errUnstable
	}
	c := &s.components[a]
	if !c.split && c.next == c.end {
		if err := s.overflow(ctx, c); err != nil {
			return err
		}
	}
	if c.split {
		s.connect(u, v)
		return nil
	}
	s.buffers[c.next] = core.Edge{U: u, V: v}
	c.next++
	s.stored++
	s.peakStored = max(s.peakStored, s.stored)
	return nil
}

// overflow splits a component whose buffer is full, or makes room in the buffer.
func (s *kpath) overflow(ctx context.Context, c *component) error {
	deepest, err := s.searchBuffer(ctx, c)
	if err != nil {
		return err
	}
	buffer := s.buffers[c.start:c.next]
	if s.depth[deepest] < s.k {
		// Only repeats can fill a buffer and leave its DFS this shallow. Dropping
		// them frees a k-th of it or more.
		slices.SortFunc(buffer, func(a, b core.Edge) int { return cmp.Or(cmp.Compare(a.U, b.U), cmp.Compare(a.V, b.V)) })
		repeats := uint64(len(buffer) - len(slices.Compact(buffer)))
		if repeats == 0 {
			return errUnstable
		}
		c.next -= repeats
		s.stored -= repeats
		return nil
	}
	c.split = true
	for v := deepest; v != c.root; v = s.parent[v] {
		s.owner[v] = onPath
	}
	s.owner[c.root] = onPath
	for _, e := range buffer {
		s.connect(e.U, e.V)
	}
	s.stored -= uint64(len(buffer))
	return nil
}

// searchBuffer replaces T_C by a DFS tree of T_C and the buffer.
func (s *kpath) searchBuffer(ctx context.Context, c *component) (deepest uint32, err error) {
	return s.dfs.regrow(ctx, s.members[c.first:][:c.size], c.root, s.buffers[c.start:c.next], s.parent, s.depth)
}

// connect takes an edge of a component that has been split.
func (s *kpath) connect(u, v uint32) {
	if s.owner[u] == onPath {
		u, v = v, u
	}
	switch {
	case s.owner[u] == onPath:
	case s.owner[v] != onPath:
		s.rest.add(u, v)
	case s.anchor[u] == none || s.depth[v] > s.depth[s.anchor[u]]:
		s.anchor[u] = v
	}
}

// endPass finishes the components that fitted, and roots what is left of the
// others at the lowest edges to their paths.
func (s *kpath) endPass(ctx context.Context) error {
	for i := range s.components {
		if c := &s.components[i]; !c.split {
			if _, err := s.searchBuffer(ctx, c); err != nil {
				return err
			}
		}
	}
	s.stored = 0
	s.live = slices.DeleteFunc(s.live, func(v uint32) bool {
		if s.owner[v] == onPath || !s.components[s.owner[v]].split {
			s.owner[v] = none
		}
		return s.owner[v] == none
	})
	for _, v := range s.live {
		if s.anchor[v] == none {
			continue
		}
		root := &s.root[s.rest.sets.Find(v)]
		if *root == none || s.depth[s.anchor[v]] > s.depth[s.anchor[*root]] {
			*root = v
		}
	}
	for _, v := range s.live {
		if s.rest.sets[v] != v {
			continue
		}
		root := s.root[v]
		if root == none {
			return errUnstable
		}
		s.parent[root] = s.anchor[root]
		s.rest.pin(root)
	}
	for _, v := range s.live {
		s.rest.peel(v, s.parent)
	}
	return nil
}
