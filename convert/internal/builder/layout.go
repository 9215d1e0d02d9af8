package builder

import (
	"fmt"

	"github.com/sdfs-big/sdfs-big/binfmt"
)

// layout says how an edge is packed into a sort key. The zero layout has the
// lesser end in the high half, and the greater end in the low half. Loops are
// keys too, until their vertices have been noted.
type layout uint

const (
	// withDirection adds a last bit that tells whether the edge was listed from its
	// greater end. A multigraph needs it to tell a parallel edge from a mirror image.
	withDirection layout = 1
	// asListed leaves the ends in their order, for arcs.
	asListed layout = 2
	// withOrigin is asListed with a last bit for an arc that is only the reverse of a
	// listed edge. It is not parallel to that edge as listed from its other end.
	withOrigin = asListed | withDirection
)

// shift is how far the low half's end is moved to the left.
func (l layout) shift() uint { return uint(l & withDirection) }

func (l layout) key(from, to uint32) uint64 {
	if l&asListed != 0 {
		return uint64(from)<<32 | uint64(to)<<l.shift()
	}
	// Which end is less is a coin toss, so there must be no branch.
	difference := int64(from) - int64(to)
	forward := difference >> 63
	swap := uint32(difference & forward)
	reversed := uint64(forward+1) & uint64(l)
	return uint64(to+swap)<<32 | uint64(from-swap)<<l.shift() | reversed
}

// originBit is the bit of a key that its ends do not determine, or 0.
func (l layout) originBit() uint64 {
	if l == withOrigin {
		return 1
	}
	return 0
}

// ends returns the ends in the order in which a graph file has them.
func (l layout) ends(key uint64) (u, v uint32) { return uint32(key >> 32), uint32(key) >> l.shift() }

// listed undoes key.
func (l layout) listed(key uint64) (from, to uint32) {
	u, v := l.ends(key)
	swap := (u ^ v) & -uint32(key&uint64(l.shift())&^l.originBit())
	return u ^ swap, v ^ swap
}

func (l layout) maxVertices() uint64 { return binfmt.MaxVertices >> l.shift() }

func (l layout) tooMany(vertices uint64) error {
	kind := "graph"
	if l&withDirection != 0 {
		kind = "multigraph"
	}
	return fmt.Errorf("%d vertices are too many: a %s can have %d", vertices, kind, l.maxVertices())
}
