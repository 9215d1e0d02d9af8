package klev

import (
	"errors"
	"math"
)

// When a path of the window is reversed, the back edges of its vertices may become
// cross edges, so the window must remember them. The paper calls these stored
// edges H_C, and keeps them in a hash table. But an edge is only ever looked for
// from its upper end, so a linked list at that end will do.

// edgeLists is H_C: for each window vertex but a root, its neighbours below it,
// children included. Cells are taken from the top of the arena downwards, towards
// the sample, and are named from 1.
type edgeLists struct {
	head  []uint32 // by position
	cells []Edge   // U is the neighbour and V the next cell
	// limit is at least (k-1)·n, which distinct edges cannot reach: a vertex has no
	// more than k-1 ancestors with a list.
	limit  int
	sample *sample // gives up room, and counts the cells taken
	live   uint32  // cells that are in a list
	free   uint32  // a list of the others
	err    error
	// swept counts the positions and cells that dropRepeats has read. A test keeps it linear.
	swept int
}

const noCell = 0

var errWindowFull = errors.New("over 2^32 edges touch the top k levels; use a smaller k")

func (h *edgeLists) reset() { h.live, h.free = 0, noCell }

func (h *edgeLists) at(cell uint32) *Edge { return &h.cells[len(h.cells)-int(cell)] }

// taken returns the part of the arena that H_C has used.
func (h *edgeLists) taken() []Edge { return h.cells[len(h.cells)-h.sample.reserved:] }

// pop removes the first cell of the list that starts at *list.
func (h *edgeLists) pop(list *uint32) (neighbour uint32) {
	cell := *list
	entry := h.at(cell)
	*list, entry.V, h.free = entry.V, h.free, cell
	h.live--
	return entry.U
}

// push needs a free cell.
func (h *edgeLists) push(list *uint32, neighbour uint32) {
	cell := h.free
	entry := h.at(cell)
	h.free = entry.V
	*entry, *list = Edge{U: neighbour, V: *list}, cell
	h.live++
}

// store adds an edge.
func (h *edgeLists) store(upper, lower uint32) {
	if h.free == noCell {
		h.sample.reserve()
		h.free = uint32(h.sample.reserved)
		h.at(h.free).V = noCell
	}
	h.push(&h.head[upper], lower)
}

// hasRoom reports whether one more edge fits, if need be without the repeats.
func (h *edgeLists) hasRoom(flags []status) bool {
	limit := min(uint64(h.limit), math.MaxUint32-1)
	if uint64(h.live) >= limit && h.err == nil {
		if h.dropRepeats(flags); uint64(h.live) >= limit {
			h.err = errWindowFull
		}
	}
	return h.err == nil
}

// dropRepeats leaves each edge once.
func (h *edgeLists) dropRepeats(flags []status) {
	h.swept += len(flags) + int(h.live)
	for p, state := range flags {
		if state&(inWindow|isRoot) != inWindow {
			continue
		}
		head := &h.head[p]
		for list := head; *list != noCell; {
			if entry := h.at(*list); flags[entry.U]&marked != 0 {
				h.pop(list)
			} else {
				flags[entry.U] |= marked
				list = &entry.V
			}
		}
		for cell := *head; cell != noCell; cell = h.at(cell).V {
			flags[h.at(cell).U] &^= marked
		}
	}
}
