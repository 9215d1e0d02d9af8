package paper

import (
	"context"

	"github.com/sdfs-big/sdfs-big/core"
	"github.com/sdfs-big/sdfs-big/core/internal/unionfind"
	"github.com/sdfs-big/sdfs-big/internal/bigmem"
)

// imprv adds one level in a pass (section 3.1 of the paper). Each component of
// the unvisited graph becomes a subtree of its own, and touches exactly one leaf
// of the last level, so a pass finds the components and hangs a vertex of each
// from that leaf: the first that the stream offers.
type imprv struct {
	*job
	parent []uint32
	// sets holds the components of the unvisited vertices, and a mark for the
	// others, so that an edge costs one look at each end.
	sets unionfind.Sets
	// offered lists the unvisited neighbours of leaves; parent holds their leaf.
	offered []uint32
	sieved  [256]core.Edge
}

const (
	markLeaf  = none - 1 // added by the last pass
	markInner = none     // added before that
)

func searchImprv(ctx context.Context, j *job) (*core.Forest, error) {
	n := int(j.n)
	s := imprv{job: j, parent: bigmem.Make[uint32](n), sets: bigmem.Make[uint32](n), offered: bigmem.Make[uint32](n)[:0]}
	fill(s.parent, none)
	s.sets.Reset()
	active := bigmem.Make[uint32](n) // the unvisited vertices and the leaves
	copy(active, s.sets)

	// The paper's dummy root is the first leaf, and a neighbour of every vertex.
	s.offer(j.root, j.root)
	for v := range j.n {
		s.offer(v, v)
	}
	visit := s.visit
	for left := n; left > 0; {
		if err := j.pass(ctx, visit); err != nil {
			return nil, err
		}
		level := s.chooseLevel()
		if len(level) == 0 {
			return nil, errUnstable
		}
		left -= len(level)
		active = s.resetSets(active)
		for _, v := range level {
			s.sets[v] = markLeaf
		}
	}
	return core.NewForest(s.parent, j.root)
}

func (s *imprv) offer(v, leaf uint32) {
	if s.parent[v] == none {
		s.parent[v], s.offered = leaf, append(s.offered, v)
	}
}

// visit first sieves a run of edges without branching on them, since whether an
// edge still matters is a coin toss that the processor cannot predict.
func (s *imprv) visit(batch []core.Edge) error {
	sets := s.sets
	for len(batch) > 0 {
		run := batch[:min(len(batch), len(s.sieved))]
		batch = batch[len(run):]
		kept := 0
		for _, e := range run {
			if uint(e.U) >= uint(len(sets)) || uint(e.V) >= uint(len(sets)) {
				return s.outside(e)
			}
			a, b := sets[e.U], sets[e.V]
			s.sieved[uint8(kept)] = e
			kept += bit(a != b) & bit(a != markInner) & bit(b != markInner)
		}
		for _, e := range s.sieved[:kept] {
			switch {
			case sets[e.U] == markLeaf:
				s.offer(e.V, e.U)
			case sets[e.V] == markLeaf:
				s.offer(e.U, e.V)
			default:
				a, b := sets.Find(e.U), sets.Find(e.V)
				sets[max(a, b)] = min(a, b)
			}
		}
	}
	return nil
}

func bit(b bool) int {
	if b {
		return 1
	}
	return 0
}

// chooseLevel keeps the first vertex offered in each component. The list it
// returns lasts until the next offer.
func (s *imprv) chooseLevel() []uint32 {
	level := s.offered[:0]
	for _, v := range s.offered {
		// A component is taken once its leader's cell no longer leads to a leader.
		leader := v
		for s.sets[leader] != leader && s.sets[leader] != markInner {
			leader = s.sets[leader]
		}
		if s.sets[leader] == leader {
			level = append(level, v)
		} else {
			s.parent[v] = none
		}
		for v != leader {
			v, s.sets[v] = s.sets[v], markInner
		}
		s.sets[leader] = markInner
	}
	s.offered = s.offered[:0]
	return level
}

// resetSets retires the old leaves and makes every other active vertex a set of
// its own. It returns those.
func (s *imprv) resetSets(active []uint32) []uint32 {
	kept := active[:0]
	for _, v := range active {
		if s.sets[v] == markLeaf {
			s.sets[v] = markInner
		} else {
			s.sets[v], kept = v, append(kept, v)
		}
	}
	return kept
}
