package core

import "errors"

// insertAll inserts the edges that the filter let through.
func (s *search) insertAll(edges []Edge) error {
	for len(edges) > 0 {
		batch := edges[:min(len(edges), fetchBatch)]
		edges = edges[len(batch):]
		if scattered(batch) {
			s.fetch(batch)
		}
		for _, e := range batch {
			if s.insertBackEdge(e) {
				continue
			}
			if err := s.insert(e.U, e.V); err != nil {
				return err
			}
		}
	}
	return nil
}

// scattered guesses from a few edges whether a batch will miss the cache.
func scattered(batch []Edge) bool {
	const near = 1 << 16
	far := func(e Edge) int { return bit(e.V-e.U+near > 2*near) }
	return far(batch[0])+far(batch[len(batch)/2])+far(batch[len(batch)-1]) >= 2
}

// fetch reads what insert will need, so that the cache misses overlap.
func (s *search) fetch(batch []Edge) {
	var touched uint32
	for _, e := range batch {
		touched += uint32(s.status[e.V]) + s.parent[e.V] + s.rep[e.V] + s.pre[e.V] + uint32(s.sample.degree[e.V])
	}
	s.touched += touched
}

// insertBackEdge is a shortcut for the commonest edge: one between a deep vertex
// and its deep ancestor, when both stand. It reports whether e is such an edge.
func (s *search) insertBackEdge(e Edge) bool {
	if (s.status[e.U]|s.status[e.V])&(fallen|inWindow) != 0 {
		return false
	}
	turn := (e.U ^ e.V) & -uint32(bit(s.pre[e.U] > s.pre[e.V]))
	upper, lower := e.U^turn, e.V^turn
	if s.pre[lower] >= s.end[upper] {
		return false
	}
	if s.parent[lower] != upper {
		s.offer(upper, lower)
	}
	return true
}

var errWindowFull = errors.New("over 2^32 edges touch the top k levels; use a smaller k")

// insert makes (u, v) a tree edge or a back edge of T_C.
func (s *search) insert(u, v uint32) error {
	if s.holds(u, v) || s.holds(v, u) {
		return nil
	}
	x, y := s.locate(u), s.locate(v)
	if x.node == y.node {
		s.insertDeep(x, y)
		return nil
	}
	if s.h.full() {
		if s.dropRepeats(); s.h.full() {
			return errWindowFull
		}
	}
	err := s.insertAcross(x, y)
	for err == nil && len(s.pending) > 0 {
		top := &s.pending[len(s.pending)-1]
		if top.list == noNode {
			s.pending = s.pending[:len(s.pending)-1]
			continue
		}
		if x, y = s.locate(top.upper), s.locate(s.h.pop(&top.list)); x.node == y.node {
			s.insertDeep(x, y)
		} else {
			err = s.insertAcross(x, y)
		}
	}
	return err
}

// holds reports that the edge from v up to parent is in v's own cells.
func (s *search) holds(v, parent uint32) bool {
	return s.parent[v] == parent && (s.status[v]&fallen == 0 || s.via[v] == v)
}
