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

// mattering has bit 4a+b set if an edge between roles a and b can matter: no
// end is settled, and they are not both on the deep spine, which is a path.
const mattering = 0b1110_1110_1100_0000

// filter rejects most edges in the decode workers. It is a function of the
// batch and of frozen state, and what it learns merges by taking a maximum.
//
// Of a side vertex's edges to the deep spine only the lowest matters. A spine
// vertex's reach is its position in order; a side vertex's is raised to the
// greatest reach among its spine neighbours, and is 0 without any.
func (s *search) filter(batch []Edge) []Edge {
	s.filtering.RLock()
	defer s.filtering.RUnlock()
	roles, reach, kept := s.roles, s.reach, 0
	for _, e := range batch {
		batch[kept] = e
		kept += int(uint32(mattering) >> (roles.of(e.U)*4 + roles.of(e.V)) & 1)
	}
	batch, kept = batch[:kept], 0
	for _, e := range batch {
		ru, rv := roles.of(e.U), roles.of(e.V)
		if ru+rv != deepSpine+deepSide {
			batch[kept] = e
			kept++
			continue
		}
		turn := (e.U ^ e.V) & (ru - deepSide)
		side, spine := &reach[e.U^turn], reach[e.V^turn]
		for old := atomic.LoadUint32(side); old < spine && !atomic.CompareAndSwapUint32(side, old, spine); {
			old = atomic.LoadUint32(side)
		}
	}
	return batch[:kept]
}

// insertSpineEdges deals with the edges that filter held back.
func (s *search) insertSpineEdges() error {
	for v := range s.n {
		if s.roles.of(v) == deepSide && s.reach[v] != 0 {
			if err := s.insert(v, s.order[s.reach[v]]); err != nil {
				return err
			}
		}
	}
	return nil
}
