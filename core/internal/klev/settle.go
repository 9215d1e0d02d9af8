package klev

// keepStanding makes final every vertex that has not fallen: the window by the
// paper's invariant, and the rest because every edge was tested against them.
func (s *window) keepStanding() {
	anyMoved := false
	for _, v := range s.order[s.finals.count:] {
		state := s.status[v]
		anyMoved = anyMoved || state&moved != 0
		if state&(fallen|moved) == 0 {
			s.finals.settle(v)
		}
	}
	if !anyMoved {
		return
	}
	for v := range s.n {
		s.walk = s.walk[:0]
		for above := v; s.status[above]&moved != 0; above = s.parent[above] {
			s.walk = append(s.walk, above)
		}
		for i := len(s.walk) - 1; i >= 0; i-- {
			s.finals.settle(s.walk[i])
		}
	}
}

func (s *finals) settle(v uint32) {
	s.status[v] = final
	s.order[s.count] = v
	s.count++
}

// blobEdges returns the known edges inside blobs, and gives each blob's root
// its final parent. It overwrites pre and end.
func (s *blobs) blobEdges() []Edge {
	via, held := s.level, 0
	for v := range s.n {
		if s.status[v]&fallen == 0 {
			continue
		}
		if s.status[v]&onSpine != 0 {
			s.status[v] |= dirty // its edges were not offered
		}
		via[v] = s.via[v]
		if s.leaderOf(v) != v {
			held++
		}
	}
	edges := s.slab.edges[int(s.n)-held:][:0]
	for v, state := range s.status {
		if state&fallen != 0 && s.rep[v] != uint32(v) {
			edges = append(edges, Edge{U: via[v], V: s.parent[v]})
		}
	}
	for v, state := range s.status {
		if state&fallen != 0 && s.rep[v] == uint32(v) {
			s.status[via[v]] |= blobRoot
			s.parent[via[v]] = s.parent[v]
		}
	}
	return append(edges, keepFallen(s.sample.edges, s.status)...)
}

// keepFallen keeps, in place, the edges whose ends have both fallen.
func keepFallen(edges []Edge, flags []status) []Edge {
	count := 0
	for _, e := range edges {
		edges[count] = e
		count += bit(flags[e.U]&flags[e.V]&fallen != 0)
	}
	return edges[:count]
}
