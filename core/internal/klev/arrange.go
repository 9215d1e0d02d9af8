package klev

import "slices"

// finishForest puts order in preorder, the chosen root's tree first, and sets the depths.
func (s *arranger) finishForest() {
	if s.passes.Count > 1 || s.trunk.length > 0 && s.trunk.tip == none {
		s.arrangeForest()
		return
	}
	// One DFS listed the vertices. Only an isolated root can be out of place.
	copy(s.order[1:], s.order[:slices.Index(s.order, s.opt.Root)])
	s.order[0] = s.opt.Root
	s.finals.measureDepths()
}

// measureDepths sets level to the depth of every final vertex.
func (s *finals) measureDepths() {
	for _, v := range s.order[:s.count] {
		if p := s.parent[v]; p == v {
			s.level[v] = 0
		} else {
			s.level[v] = s.level[p] + 1
		}
	}
}

// arrangeForest needs only that order has parents first.
func (s *arranger) arrangeForest() {
	// A vertex's cell holds the size of its subtree until it is placed, and then
	// the position of its next child.
	cell, parents, preorder := s.end, s.pre, s.rep
	inParallel(s.opt.Threads, 0, s.n, func(from, to uint32) {
		for i := from; i < to; i++ {
			parents[i], cell[i] = s.parent[s.order[i]], 1
		}
	})
	for i := len(s.order) - 1; i >= 0; i-- {
		if v, p := s.order[i], parents[i]; p != v {
			cell[p] += cell[v]
		}
	}
	var free uint32
	placeRoot := func(root uint32) {
		preorder[free], s.level[root] = root, 0
		cell[root], free = free+1, free+cell[root]
	}
	placeRoot(s.opt.Root)
	for v, p := range s.parent {
		if p == uint32(v) && p != s.opt.Root {
			placeRoot(p)
		}
	}
	for i, v := range s.order {
		if p := parents[i]; p != v {
			at := cell[p]
			preorder[at], s.level[v] = v, s.level[p]+1
			cell[p], cell[v] = at+cell[v], at+1
		}
	}
	copy(s.order, preorder)
}
