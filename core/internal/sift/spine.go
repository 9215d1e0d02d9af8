package sift

import "sync/atomic"

// role is what a vertex was when the pass began.
type role = uint32

const (
	settled   role = iota // final, which a component's root is too
	DeepSpine             // on the spine, below the window
	DeepSide              // off the spine, below the window
	Windowed
)

// Bit b of keptWith[a] is set if an edge between roles a and b must be inserted,
// and of heldWith[a] if it joins the deep spine and a side vertex. The others
// cannot matter: an end is settled, or both are on the deep spine, a path.
var (
	keptWith = [4]uint32{DeepSpine: 0b1000, DeepSide: 0b1100, Windowed: 0b1110}
	heldWith = [4]uint32{DeepSpine: 0b0100, DeepSide: 0b0010}
)

// Spine rejects most edges in the decode workers. It is a function of the
// batch and of frozen state, and what it learns merges by taking a maximum.
//
// Of a side vertex's edges to the deep spine only the lowest matters. A spine
// vertex's reach is its position in order (from 1 in the trunk); a side
// vertex's is raised to the greatest reach among its spine neighbours, and is 0
// without any.
type Spine struct {
	Roles TwoBits  // frozen
	Reach []uint32 // only ever raised
}

// Sift goes backwards. A DFS tends to climb through the ids, so that spares most raises.
func (s Spine) Sift(batch []Edge) []Edge {
	var buffer [fetchBatch]Edge
	start := len(batch)
	for end := len(batch); end > 0; end -= fetchBatch {
		held := 0
		for edges := batch[max(0, end-fetchBatch):end]; len(edges) > 0; {
			role := s.Roles.Of(edges[len(edges)-1].U)
			unread, kept, count := siftRow(batch[:start], buffer[held:], edges, s.Roles, keptWith[role]|heldWith[role]<<4)
			edges, start, held = edges[:unread], kept, held+count
		}
		s.raiseReach(buffer[:held])
	}
	return batch[start:]
}

// siftRow sorts the last edges that share their U into the end of kept and the
// start of held, by the role of V. fates is keptWith, and above it heldWith.
func siftRow(kept, held, edges []Edge, roles TwoBits, fates uint32) (unread, keptFrom, heldCount int) {
	i, k := len(edges)-1, len(kept)-1
	u := edges[i].U
	if fates == 0 {
		for i >= 0 && edges[i].U == u {
			i--
		}
		return i + 1, len(kept), 0
	}
	for ; i >= 0 && edges[i].U == u; i-- {
		e := edges[i]
		fate := fates >> roles.Of(e.V)
		kept[k], held[heldCount] = e, e
		k, heldCount = k-int(fate&1), heldCount+int(fate>>4&1)
	}
	return i + 1, k + 1, heldCount
}

// fetchBatch is how many edges have their cache misses taken together.
const fetchBatch = 512

// raiseReach records edges between the deep spine and side vertices.
func (s Spine) raiseReach(edges []Edge) {
	var far [fetchBatch]uint32
	reach := s.Reach
	for i, e := range edges {
		far[i] = atomic.LoadUint32(&reach[e.V])
	}
	for i := 0; i < len(edges); {
		u := edges[i].U
		own := atomic.LoadUint32(&reach[u])
		if s.Roles.Of(u) == DeepSpine {
			for ; i < len(edges) && edges[i].U == u; i++ {
				if far[i] < own {
					raise(&reach[edges[i].V], own)
				}
			}
			continue
		}
		for ; i < len(edges) && edges[i].U == u; i++ {
			own = max(own, far[i])
		}
		raise(&reach[u], own)
	}
}

func raise(cell *uint32, value uint32) {
	for {
		if old := atomic.LoadUint32(cell); old >= value || atomic.CompareAndSwapUint32(cell, old, value) {
			return
		}
	}
}
