package klev

import (
	"math"

	"github.com/sdfs-big/sdfs-big/core/internal/sift"
)

// plantComponents prepares the regrown trees for the next pass. Those that lost
// no edge become final. The others are numbered in preorder, heaviest child
// first, and cut into a window and deep trees.
//
// The regrow left the trees in preorder, so arrays indexed by position are read
// in sequence, where arrays indexed by vertex would miss the cache.
func (s *planter) plantComponents() {
	size, weight, scratch := s.pre[s.finals.count:], s.level[s.finals.count:], s.rep[s.finals.count:]
	s.weighSubtrees(size, weight, scratch)
	// The arena is idle, and lends room for each position's vertex and size.
	planted := s.slab.edges[s.n:][:s.n]
	s.layOutTrees(planted, size, weight, scratch)
	inParallel(s.opt.Threads, s.finals.count, s.n, func(from, to uint32) {
		for i := from; i < to; i++ {
			v := planted[i].U
			s.order[i], s.pre[v], s.end[v] = v, i, i+planted[i].V
		}
	})
	s.finals.measureDepths()
	clear(s.sample.degree)
	clear(s.roles)
	s.sample.restart(s.slab.edges[s.n:], s.opt.Seed, s.passes.Count+1)
	*s.h = edgeLists{head: s.h.head, nodes: s.h.nodes}
	s.cutWindows(planted)
}

// weighSubtrees counts the vertices and the lost edges of each regrown subtree.
func (s *planter) weighSubtrees(size, weight, parent []uint32) {
	regrown := s.order[s.finals.count:]
	inParallel(s.opt.Threads, 0, uint32(len(regrown)), func(from, to uint32) {
		for i := from; i < to; i++ {
			parent[i], weight[i] = s.parent[regrown[i]], uint32(s.sample.degree[regrown[i]])
		}
	})
	for i := len(regrown) - 1; i >= 0; i-- {
		next, lost := i+1, uint64(weight[i])
		for ; next < len(regrown) && parent[next] == regrown[i]; next += int(size[next]) {
			lost += uint64(weight[next])
		}
		size[i], weight[i] = uint32(next-i), uint32(min(lost, math.MaxUint32))
	}
}

// layOutTrees settles the complete trees, and the roots of the others, which
// never move. What is left goes to the end of planted, heaviest child first.
func (s *planter) layOutTrees(planted []Edge, size, weight, position []uint32) {
	regrown, free := s.order[s.finals.count:], s.n
	for root := uint32(0); int(root) < len(regrown); root += size[root] {
		end := root + size[root]
		if weight[root] == 0 {
			for _, v := range regrown[root:end] {
				s.finals.settle(v)
			}
			continue
		}
		free -= size[root] - 1
		position[root] = free - 1
		for i := root; i < end; i++ {
			if i != root {
				planted[position[i]] = Edge{U: regrown[i], V: size[i]}
			}
			placeChildren(i, size, weight, position)
		}
		v := regrown[root]
		s.finals.settle(v)
		s.status[v] |= inWindow
	}
}

func placeChildren(i uint32, size, weight, position []uint32) {
	end, heaviest := i+size[i], i+1
	if heaviest == end {
		return
	}
	for child := heaviest + size[heaviest]; child < end; child += size[child] {
		if weight[child] > weight[heaviest] {
			heaviest = child
		}
	}
	position[heaviest] = position[i] + 1
	next := position[heaviest] + size[heaviest]
	for child := i + 1; child < end; child += size[child] {
		if child != heaviest {
			position[child] = next
			next += size[child]
		}
	}
}

// cutWindows cuts each live tree at the level that the coming pass must reach.
// Pass p makes the first k(p-1) levels final, so the first k(p-2) are already.
func (s *planter) cutWindows(planted []Edge) {
	levelsDone := uint64(s.k) * uint64(s.passes.Count-1)
	root := none
	for i := s.finals.count; i < s.n; {
		v := s.order[i]
		p := s.parent[v]
		var spine status
		if s.status[p]&final != 0 && p != root {
			root, spine = p, onSpine
			s.level[p] = uint32(min(uint64(s.level[p])-levelsDone, uint64(s.k-1)))
		} else if s.order[i-1] == p {
			spine = s.status[p] & onSpine
		}
		if p != root {
			s.arena.store(p, v)
		}
		if s.level[p]+1 == s.k {
			s.markDeepTree(planted, i, spine)
			i += planted[i].V
			continue
		}
		s.status[v], s.level[v], s.h.head[v] = spine|inWindow, s.level[p]+1, noNode
		s.roles.Set(v, sift.Windowed)
		i++
	}
	// Sweeping by vertex spares the deep trees two more cache misses a vertex.
	for v, state := range s.status {
		if state&(final|inWindow) == 0 {
			spine := uint32(bit(state&onSpine != 0))
			s.reach[v] = s.pre[v] & -spine
			s.roles.Set(uint32(v), sift.DeepSide-spine)
		}
	}
}

// markDeepTree sets up the deep tree that starts at a position.
func (s *planter) markDeepTree(planted []Edge, start uint32, spine status) {
	root := planted[start].U
	for _, entry := range planted[start : start+planted[start].V] {
		s.status[entry.U], s.rep[entry.U] = spine, root
		if entry.V == 1 {
			spine = 0
		}
	}
}
