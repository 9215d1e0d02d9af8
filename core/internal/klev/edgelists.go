package klev

// edgeLists is H_C: for each window vertex but the root, a linked list of its
// neighbours below it, children included. It needs no hashing, because an edge
// is only ever looked for from its upper end. Nodes are taken from the top of
// the arena downwards, towards the sample, and are named from 1.
type edgeLists struct {
	head  []uint32
	nodes []Edge // U is the neighbour and V the next node
	used  uint32 // nodes taken from the arena
	live  uint32 // those of them that are in a list
	free  uint32 // a list of the others
}

const noNode = 0

func (h *edgeLists) at(node uint32) *Edge { return &h.nodes[len(h.nodes)-int(node)] }

// pop removes the first node of the list that starts at *list.
func (h *edgeLists) pop(list *uint32) (neighbour uint32) {
	node := *list
	entry := h.at(node)
	*list, entry.V, h.free = entry.V, h.free, node
	h.live--
	return entry.U
}

// push needs a free node.
func (h *edgeLists) push(list *uint32, neighbour uint32) {
	node := h.free
	entry := h.at(node)
	h.free = entry.V
	*entry, *list = Edge{U: neighbour, V: *list}, node
	h.live++
}

// store adds an edge to H_C, which has first call on the arena.
func (s *arena) store(upper, lower uint32) {
	h := s.h
	if h.free == noNode {
		if s.arenaRoom() == 0 {
			s.thinSample()
		}
		h.used++
		h.free = h.used
		h.at(h.free).V = noNode
	}
	h.push(&h.head[upper], lower)
}

// full reports that H_C cannot take another edge.
func (h *edgeLists) full() bool { return uint64(h.live) >= min(uint64(len(h.nodes)), maxVertices) }

// dropRepeats leaves at most (k-1)·n edges in H_C, since a vertex has no more
// than k-1 ancestors with a list. Only a source that repeats edges needs it.
func (s *arena) dropRepeats() {
	h := s.h
	for v, state := range s.status {
		if state&inWindow == 0 || state&final != 0 {
			continue
		}
		for list := &h.head[v]; *list != noNode; {
			if entry := h.at(*list); s.status[entry.U]&marked != 0 {
				h.pop(list)
			} else {
				s.status[entry.U] |= marked
				list = &entry.V
			}
		}
		for node := h.head[v]; node != noNode; node = h.at(node).V {
			s.status[h.at(node).U] &^= marked
		}
	}
}
