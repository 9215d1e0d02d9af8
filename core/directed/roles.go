package directed

import "github.com/sdfs-big/sdfs-big/internal/bigmem"

// Most arcs of a late pass no longer matter, and looking up the state of their heads
// would cost a cache miss each. So they are first weeded out by two bits per vertex,
// which stay in cache when no other array does.

// role says how far the work on a vertex has come.
type role = uint32

const (
	// open: anything about the vertex may still change.
	open role = iota
	// inGiant: open, and known to be in the largest strong component.
	inGiant
	// fixed: its place or level was made final after the last pass. The next pass
	// notes what its arcs mean for the open vertices.
	fixed
	// spent: that has been done, and none of its arcs matters any more.
	spent
)

// rolePairs is a set of pairs of roles: the tail's and the head's.
type rolePairs uint32

func pair(tail, head role) rolePairs { return 1 << (4*tail + head) }

type roles []uint32

func newRoles(n uint32) roles { return bigmem.Make[uint32](int(n/16) + 1) }

func (r roles) of(v uint32) role { return r[v/16] >> (v * 2 % 32) & 3 }

func (r roles) set(v uint32, to role) { r[v/16] = r[v/16]&^(3<<(v*2%32)) | to<<(v*2%32) }

// allFrom reports whether every vertex from first to last has at least the role least.
func (r roles) allFrom(least role, first, last uint32) bool {
	for v := first; v <= last; v++ {
		if r.of(v) < least {
			return false
		}
	}
	return true
}

// keep returns the arcs whose ends have one of the given pairs of roles.
func (r roles) keep(batch []Arc, pairs rolePairs) []Arc {
	var kept uint32
	for rest := batch; len(rest) > 0; {
		var row []Arc
		row, rest = cutRow(rest, markedArcs)
		heads := uint32(pairs) >> (4 * r.of(row[0].U) % 32) & 15
		if heads == 0 {
			continue
		}
		var wanted marks
		for _, a := range row {
			wanted = wanted.push(heads >> (r.of(a.V) % 4) & 1)
		}
		for i := range wanted.indexes(len(row)) {
			batch[kept] = row[i]
			kept++
		}
	}
	return batch[:kept]
}
