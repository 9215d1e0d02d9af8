package klev

import (
	"errors"
	"slices"

	"github.com/sdfs-big/sdfs-big/core/internal/sift"
)

// insertAll inserts the edges that the filter let through.
func (s *window) insertAll(edges []Edge) error {
	for batch := range slices.Chunk(edges, fetchBatch) {
		if scattered(batch) {
			s.fetch(batch)
		}
		for len(batch) > 0 {
			if (s.status[batch[0].U]|s.status[batch[0].V])&fallen == 0 {
				if batch = batch[s.offerBackEdges(batch):]; len(batch) == 0 {
					break
				}
			}
			if err := s.insert(batch[0].U, batch[0].V); err != nil {
				return err
			}
			batch = batch[1:]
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
func (s *window) fetch(batch []Edge) {
	var touched uint32
	for _, e := range batch {
		touched += uint32(s.status[e.V]) + s.parent[e.V] + s.rep[e.V] + s.pre[e.V] + uint32(s.sample.degree[e.V])
	}
	s.touched += touched
}

// offerBackEdges is insert, with fewer branches, for the commonest
// edge: one between a deep vertex and its deep ancestor, when both stand. It
// stops at any other edge, or when the arena is full.
func (s *window) offerBackEdges(edges []Edge) (read int) {
	m := s.sample
	edges = edges[:min(len(edges), s.arena.arenaRoom())]
	flags := s.status
	pre, end, parent, degree := s.pre[:len(flags)], s.end[:len(flags)], s.parent[:len(flags)], m.degree[:len(flags)]
	kept, count, threshold := m.edges[len(m.edges):][:len(edges)], 0, m.threshold.Load()
	for ; read < len(edges); read++ {
		e := edges[read]
		upper, lower := e.U, e.V
		either := flags[upper] | flags[lower]
		if either&(fallen|inWindow) != 0 {
			break
		}
		if pre[upper] > pre[lower] {
			upper, lower = lower, upper
		}
		if pre[lower] >= end[upper] {
			break
		}
		if parent[lower] == upper || either&onSpine != 0 {
			continue
		}
		above, below := oneMore(degree[upper]), oneMore(degree[lower])
		degree[upper], degree[lower], kept[count] = above, below, e
		under := bit(sift.EdgeHash(sift.RowKey(e.U, m.salt), e.V)*uint32(min(above, below)) < threshold)
		count += under
		flags[upper] |= dirty & status(under-1)
	}
	m.edges = m.edges[:len(m.edges)+count]
	return read
}

var errWindowFull = errors.New("over 2^32 edges touch the top k levels; use a smaller k")

// insert makes (u, v) a tree edge or a back edge of T_C.
func (s *window) insert(u, v uint32) error {
	if s.blobs.holds(u, v) || s.blobs.holds(v, u) {
		return nil
	}
	x, y := s.blobs.locate(u), s.blobs.locate(v)
	if x.node == y.node {
		s.blobs.insertDeep(x, y)
		return nil
	}
	if s.h.full() {
		if s.arena.dropRepeats(); s.h.full() {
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
		if x, y = s.blobs.locate(top.upper), s.blobs.locate(s.h.pop(&top.list)); x.node == y.node {
			s.blobs.insertDeep(x, y)
		} else {
			err = s.insertAcross(x, y)
		}
	}
	return err
}

// holds reports that the edge from v up to parent is in v's own cells.
func (s *blobs) holds(v, parent uint32) bool {
	return s.parent[v] == parent && (s.status[v]&fallen == 0 || s.via[v] == v)
}

// insertSpineEdges deals with the edges that filter held back.
func (s *window) insertSpineEdges() error {
	batch := make([]Edge, 0, min(fetchBatch, s.n))
	for v := range s.n {
		if s.roles.Of(v) == sift.DeepSide && s.reach[v] != 0 {
			batch = append(batch, Edge{U: v, V: s.reach[v]})
		}
		if len(batch) < cap(batch) && v < s.n-1 {
			continue
		}
		for i, e := range batch {
			batch[i].V = s.order[e.V]
		}
		if err := s.insertAll(batch); err != nil {
			return err
		}
		batch = batch[:0]
	}
	return nil
}
