package klev

// Repairing the tree below the window would take O(n·h) time, and the proof
// needs only to know what is connected there and where it hangs. So whatever
// must move joins a blob: a union-find set with no inner structure.
//
// Every fallen vertex v holds one edge, (via[v], parent[v]). A leader's is its
// blob's lowest edge to a vertex that stands, the anchor. The others' edges,
// old tree edges and the links that merged blobs, span the blob.

// location is where a vertex is in the middle of a pass.
type location struct {
	vertex uint32
	leader uint32 // of its blob, or none
	place  uint32 // the vertex itself, or its blob's anchor
	node   uint32 // the vertex itself in the window, else its deep tree
}

func (s *blobs) locate(v uint32) location {
	switch {
	case s.status[v]&(fallen|inWindow) == 0:
		return location{v, none, v, s.rep[v]}
	case s.status[v]&fallen == 0:
		return location{v, none, v, v}
	}
	leader := s.leaderOf(v)
	anchor := s.parent[leader]
	if s.status[anchor]&inWindow != 0 {
		return location{v, leader, anchor, leader} // the blob is a whole deep tree
	}
	return location{v, leader, anchor, s.rep[anchor]}
}

// leaderOf finds the blob of a fallen vertex. A blob whose anchor has fallen
// joins the anchor's blob here, when it is next asked for.
func (s *blobs) leaderOf(v uint32) uint32 {
	rep := s.rep
	for {
		next := rep[v]
		if leader := rep[next]; leader != next {
			rep[v], v = leader, leader
			continue
		}
		anchor := s.parent[next]
		if s.status[anchor]&fallen == 0 {
			return next
		}
		rep[next], v = anchor, anchor
	}
}

// contains is the ancestor test for vertices that have not moved.
func (s *blobs) contains(ancestor, v uint32) bool {
	return s.pre[ancestor] <= s.pre[v] && s.pre[v] < s.end[ancestor]
}

// insertDeep handles an edge inside one deep tree.
func (s *blobs) insertDeep(x, y location) {
	if x.leader != none && x.leader == y.leader {
		s.arena.offer(x.vertex, y.vertex)
		return
	}
	if s.pre[x.place] > s.pre[y.place] {
		x, y = y, x
	}
	if !s.contains(x.place, y.place) {
		// The later side in preorder is the lighter. Every vertex climbed falls,
		// so climbing costs O(n) a pass.
		top := y.place
		for !s.contains(s.parent[top], x.place) {
			top = s.parent[top]
		}
		s.sinkSubtree(top, top)
		x, y = s.locate(y.vertex), x
	}
	// Now x's place is y's or above it.
	if x.leader == none || x.place == y.place && y.leader == none {
		s.arena.offer(x.vertex, y.vertex)
		return
	}
	via, anchor := s.via[x.leader], x.place
	s.via[x.leader], s.parent[x.leader] = x.vertex, y.vertex
	if y.leader != none {
		s.rep[x.leader] = y.leader
	}
	s.arena.offer(via, anchor)
}

// sinkSubtree puts all that still stands of a deep vertex's subtree in a blob.
func (s *blobs) sinkSubtree(top, leader uint32) {
	for i, end := s.pre[top], s.end[top]; i < end; {
		v := s.order[i]
		if s.status[v]&fallen != 0 {
			i = s.end[v]
			continue
		}
		s.status[v] |= fallen
		s.rep[v], s.via[v] = leader, v
		i++
	}
}
