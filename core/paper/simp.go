package paper

import (
	"context"

	"github.com/sdfs-big/sdfs-big/core"
	"github.com/sdfs-big/sdfs-big/internal/bigmem"
	"github.com/sdfs-big/sdfs-big/internal/driver"
)

// simp is the textbook DFS with a pass in place of each look at an adjacency
// list (section 3 of the paper). A pass finds the deepest vertex that still has
// an unvisited neighbour, so retreating costs no pass. A finished vertex has no
// such neighbour, so that vertex is on the current path.
type simp struct {
	walkOn   bool // use the rest of a pass to go on from the vertex just added
	directed bool

	*job
	forest core.Forest
	// key[v] is unvisited, or v's depth cut to 31 bits. The exclusive or of an
	// edge's keys is then at least unvisited+d only if the edge joins an unvisited
	// vertex to one of depth d or more, and one comparison rejects all the rest.
	key []uint32
	tip uint32 // the vertex added last

	minDepth uint32    // the depth from which an edge improves on best
	best     core.Edge // from the tree to an unvisited vertex; U is none without one
}

const unvisited = 1 << 31

func depthKey(depth uint32) uint32 { return min(depth, unvisited-1) }

func (s simp) search(ctx context.Context, j *job) (*core.Forest, error) {
	n := int(j.n)
	s.job, s.key = j, bigmem.Make[uint32](n)
	s.forest = core.Forest{Parent: bigmem.Make[uint32](n), Depth: bigmem.Make[uint32](n), Order: bigmem.Make[uint32](n)[:0]}
	fill(s.key, unvisited)
	s.add(j.root, j.root)
	visit := s.visit
	for nextRoot := uint32(0); len(s.forest.Order) < n; {
		tip := s.tip
		s.minDepth, s.best = 0, core.Edge{U: none}
		if err := j.pass(ctx, visit); err != nil {
			return nil, err
		}
		switch {
		case s.tip != tip:
			// The new tip may have a neighbour earlier in the stream, so no retreat yet.
		case s.best.U != none:
			s.add(s.best.V, s.best.U)
		default:
			for s.key[nextRoot] != unvisited {
				nextRoot++
			}
			s.add(nextRoot, nextRoot)
		}
	}
	forest := s.forest
	return &forest, nil
}

func (s *simp) add(v, parent uint32) {
	f := &s.forest
	if v != parent {
		f.Depth[v] = f.Depth[parent] + 1
	}
	f.Parent[v], f.Order = parent, append(f.Order, v)
	s.key[v], s.tip = depthKey(f.Depth[v]), v
}

func (s *simp) visit(batch []core.Edge) error {
	for {
		batch = batch[firstCandidate(batch, s.key, unvisited+depthKey(s.minDepth)):]
		if len(batch) == 0 {
			break
		}
		if e := batch[0]; max(e.U, e.V) >= s.n {
			return s.outside(e)
		}
		s.consider(batch[0])
		batch = batch[1:]
	}
	// The first pass is always read to its end, so that bad input is found.
	if !s.walkOn && s.best.U == s.tip && s.passes.Passes > 1 {
		return driver.Enough
	}
	return nil
}

// firstCandidate returns the index of the first edge that is out of range or
// whose keys differ by floor or more, or len(batch). Nearly all the time goes here.
//
//go:noinline
func firstCandidate(batch []core.Edge, key []uint32, floor uint32) int {
	for i, e := range batch {
		if uint(e.U) >= uint(len(key)) || uint(e.V) >= uint(len(key)) || key[e.U]^key[e.V] >= floor {
			return i
		}
	}
	return len(batch)
}

// consider takes an edge with exactly one visited end.
func (s *simp) consider(e core.Edge) {
	if s.key[e.U] == unvisited {
		if s.directed {
			return
		}
		e.U, e.V = e.V, e.U
	}
	depth := s.forest.Depth[e.U]
	if depth < s.minDepth {
		return
	}
	s.minDepth, s.best = depth+1, e
	if s.walkOn && e.U == s.tip {
		s.add(e.V, e.U)
	}
}
