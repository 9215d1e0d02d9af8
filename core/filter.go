package core

import "sync/atomic"

// role is what a vertex was when the pass began.
type role = uint32

const (
	settled   role = iota // final, which a component's root is too
	deepSpine             // on the spine, below the window
	deepSide              // off the spine, below the window
	windowed
)

// mattersTo[a] has bit b set if an edge between roles a and b can matter: no
// end is settled, and they are not both on the deep spine, which is a path.
var mattersTo = [4]uint32{deepSpine: 0b1100, deepSide: 0b1110, windowed: 0b1110}

// filter rejects most edges in the decode workers. It is a function of the
// batch and of frozen state, and what it learns merges by taking a maximum.
//
// Of a side vertex's edges to the deep spine only the lowest matters. A spine
// vertex's reach is its position in order; a side vertex's is raised to the
// greatest reach among its spine neighbours, and is 0 without any.
func (s *search) filter(batch []Edge) []Edge {
	s.filtering.RLock()
	defer s.filtering.RUnlock()
	kept := 0
	for i := 0; i < len(batch); {
		read, count := siftByRole(batch[kept:], batch[i:], s.roles)
		kept, i = kept+count, i+read
	}
	batch, kept = batch[:kept], 0
	for i := 0; i < len(batch); i += fetchBatch {
		edges := batch[i:min(len(batch), i+fetchBatch)]
		kept += copy(batch[kept:], s.takeSpineEdges(edges))
	}
	return batch[:kept]
}

// siftByRole copies, of the leading edges that share their U, those that can matter.
func siftByRole(kept, edges []Edge, roles twoBits) (read, count int) {
	u := edges[0].U
	matters := mattersTo[roles.of(u)]
	if matters == 0 {
		for read < len(edges) && edges[read].U == u {
			read++
		}
		return read, 0
	}
	for i, e := range edges {
		if e.U != u {
			return i, count
		}
		kept[count] = e
		count += int(matters >> roles.of(e.V) & 1)
	}
	return len(edges), count
}

// fetchBatch is how many edges have their cache misses taken together.
const fetchBatch = 512

// takeSpineEdges records the edges between the deep spine and side vertices in
// reach, and returns the others.
func (s *search) takeSpineEdges(edges []Edge) []Edge {
	var far [fetchBatch]uint32
	reach, roles, kept := s.reach, s.roles, 0
	for i, e := range edges {
		far[i] = atomic.LoadUint32(&reach[e.V])
	}
	for i := 0; i < len(edges); {
		u := edges[i].U
		role, lowest := roles.of(u), uint32(0)
		for ; i < len(edges) && edges[i].U == u; i++ {
			e := edges[i]
			held := bit(role+roles.of(e.V) == deepSpine+deepSide)
			if role != deepSpine {
				lowest = max(lowest, far[i]&-uint32(held))
			} else if far[i] < reach[u]&-uint32(held) {
				raise(&reach[e.V], reach[u])
			}
			edges[kept] = e
			kept += 1 - held
		}
		if lowest != 0 {
			raise(&reach[u], lowest)
		}
	}
	return edges[:kept]
}

func raise(cell *uint32, value uint32) {
	for {
		if old := atomic.LoadUint32(cell); old >= value || atomic.CompareAndSwapUint32(cell, old, value) {
			return
		}
	}
}

// insertSpineEdges deals with the edges that filter held back.
func (s *search) insertSpineEdges() error {
	batch := make([]Edge, 0, min(fetchBatch, s.n))
	for v := range s.n {
		if s.roles.of(v) == deepSide && s.reach[v] != 0 {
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
