package core

import "math"

// plantComponents prepares the regrown trees for the next pass. Those that lost
// no edge become final. The others are numbered in preorder, heaviest child
// first, and cut into a window and deep trees.
func (s *search) plantComponents() {
	weight := s.rep
	s.weighSubtrees(weight)
	s.numberLiveTrees(weight)
	s.measureDepths()
	clear(s.sample.degree)
	clear(s.roles)
	s.sample.restart(s.slab.edges[s.n:], s.opt.Seed, s.passes.Count+1)
	s.h = edgeLists{head: s.h.head, nodes: s.h.nodes}
	s.assignRoles()
}

// isTreeRoot tells the roots among the vertices that were just regrown.
func (s *search) isTreeRoot(v uint32) bool {
	return s.parent[v] == v || s.status[v]&blobRoot != 0
}

// weighSubtrees sums the lost edges of each subtree into weight, its size into
// end, and puts its heaviest child in level.
func (s *search) weighSubtrees(weight []uint32) {
	size, heaviest := s.end, s.level
	for v, lost := range s.sample.degree {
		weight[v], size[v], heaviest[v] = uint32(lost), 1, none
	}
	regrown := s.order[s.finals:]
	for i := len(regrown) - 1; i >= 0; i-- {
		v := regrown[i]
		if s.isTreeRoot(v) {
			continue
		}
		p := s.parent[v]
		size[p] += size[v]
		weight[p] = uint32(min(uint64(weight[p])+uint64(weight[v]), math.MaxUint32))
		if rival := heaviest[p]; rival == none || weight[v] > weight[rival] {
			heaviest[p] = v
		}
	}
}

// numberLiveTrees settles the complete trees and the roots of the others, which
// never move, and sets order, pre and end for what is left.
func (s *search) numberLiveTrees(weight []uint32) {
	size, heaviest := s.end, s.level
	nextChild := weight // a weight is read only at a root, before it is replaced
	regrown, free := s.order[s.finals:], s.n
	for i := 0; i < len(regrown); {
		root := regrown[i]
		tree := regrown[i : i+int(size[root])]
		i += len(tree)
		if weight[root] == 0 {
			for _, v := range tree {
				s.settle(v)
			}
			continue
		}
		free -= uint32(len(tree) - 1)
		nextChild[root] = free + sizeOf(heaviest[root], size)
		for _, v := range tree[1:] {
			switch p := s.parent[v]; {
			case heaviest[p] != v:
				s.pre[v] = nextChild[p]
				nextChild[p] += size[v]
			case p == root:
				s.pre[v] = free
			default:
				s.pre[v] = s.pre[p] + 1
			}
			nextChild[v] = s.pre[v] + 1 + sizeOf(heaviest[v], size)
		}
		s.settle(root)
		s.status[root] |= inWindow
	}
	for v, state := range s.status {
		if state&final == 0 {
			s.order[s.pre[v]] = uint32(v)
			s.end[v] += s.pre[v]
		}
	}
}

func sizeOf(v uint32, size []uint32) uint32 {
	if v == none {
		return 0
	}
	return size[v]
}

// measureDepths sets level to the depth of every final vertex.
func (s *search) measureDepths() {
	for _, v := range s.order[:s.finals] {
		if p := s.parent[v]; p == v {
			s.level[v] = 0
		} else {
			s.level[v] = s.level[p] + 1
		}
	}
}

// assignRoles cuts each live tree at the level that the coming pass must reach.
// Pass p makes the first k(p-1) levels final, so the first k(p-2) are already.
func (s *search) assignRoles() {
	levelsDone := uint64(s.k) * uint64(s.passes.Count-1)
	root := none
	for i := s.finals; i < s.n; i++ {
		v := s.order[i]
		p := s.parent[v]
		var state status
		if s.status[p]&final != 0 && p != root {
			root, state = p, onSpine
			s.level[p] = uint32(min(uint64(s.level[p])-levelsDone, uint64(s.k-1)))
		} else if s.order[i-1] == p {
			state = s.status[p] & onSpine
		}
		role := deepSide
		switch {
		case s.status[p]&inWindow == 0:
			s.rep[v] = s.rep[p]
		case s.level[p]+1 == s.k:
			s.rep[v] = v
		default:
			role, state = windowed, state|inWindow
			s.level[v], s.h.head[v] = s.level[p]+1, noNode
		}
		if role != windowed {
			s.reach[v] = 0
			if state&onSpine != 0 {
				role, s.reach[v] = deepSpine, i
			}
		}
		s.status[v] = state
		s.roles.set(v, role)
		if s.status[p]&(inWindow|final) == inWindow {
			s.store(p, v)
		}
	}
}

// arrangeForest turns order, which has parents first, into a preorder, with the
// chosen root's tree first, and sets the depths.
func (s *search) arrangeForest() {
	size, next := s.end, s.pre
	fill(size, 1)
	for i := len(s.order) - 1; i >= 0; i-- {
		if v := s.order[i]; s.parent[v] != v {
			size[s.parent[v]] += size[v]
		}
	}
	position, free := s.rep, size[s.opt.Root]
	for v := range s.n {
		switch {
		case v == s.opt.Root:
			position[v] = 0
		case s.parent[v] == v:
			position[v] = free
			free += size[v]
		}
	}
	for _, v := range s.order {
		if p := s.parent[v]; p == v {
			s.level[v] = 0
		} else {
			s.level[v], position[v] = s.level[p]+1, next[p]
			next[p] += size[v]
		}
		next[v] = position[v] + 1
	}
	for v, at := range position {
		s.order[at] = uint32(v)
	}
}
