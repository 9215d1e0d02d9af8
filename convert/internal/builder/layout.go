package builder

import (
	"fmt"

	"github.com/sdfs-big/sdfs-big/binfmt"
)

// layout says how an edge is packed into a sort key: the lesser end in the high
// half, and the greater end in the low half, shifted left by this many bits.
// Loops are keys too, which keeps their vertices.
type layout uint

// withDirection has a last bit that tells whether the edge was listed from its
// greater end. A multigraph needs it to tell a parallel edge from a mirror image.
const withDirection layout = 1

func (l layout) key(from, to uint32) uint64 {
	// Which end is less is a coin toss, so there must be no branch.
	difference := int64(from) - int64(to)
	forward := difference >> 63
	swap := uint32(difference & forward)
	reversed := uint64(forward+1) & uint64(l)
	return uint64(to+swap)<<32 | uint64(from-swap)<<(l&1) | reversed
}

// ends returns the lesser end and the greater.
func (l layout) ends(key uint64) (u, v uint32) { return uint32(key >> 32), uint32(key) >> (l & 1) }

// listed undoes key.
func (l layout) listed(key uint64) (from, to uint32) {
	u, v := l.ends(key)
	swap := (u ^ v) & -uint32(key&uint64(l))
	return u ^ swap, v ^ swap
}

func (l layout) maxVertices() uint64 { return binfmt.MaxVertices >> l }

func (l layout) tooMany(vertices uint64) error {
	kind := "graph"
	if l == withDirection {
		kind = "multigraph"
	}
	return fmt.Errorf("%d vertices are too many: a %s can have %d", vertices, kind, l.maxVertices())
}
