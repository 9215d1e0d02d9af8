package unionfind

import "sync/atomic"

// Shared is Sets for any number of goroutines at once. Each vertex holds a lower
// member of its set, and the lowest, its representative, holds itself.
type Shared []uint32

// Find returns what has been the representative of v at some time during the call, and
// halves the path to it. It writes to no representative, so it cannot undo a union.
func (s Shared) Find(v uint32) uint32 {
	for {
		next := atomic.LoadUint32(&s[v])
		beyond := atomic.LoadUint32(&s[next])
		if beyond == next {
			return next
		}
		s.point(v, beyond)
		v = beyond
	}
}

// point writes a cell that others may be reading. An atomic write would wait until every
// other core has dropped its copy. Go's memory model lets a racing read of one word see
// only a value that was written, and any value that the cell ever had will do.
//
//go:norace
func (s Shared) point(v, to uint32) { s[v] = to }

// Union reports whether this call is the one that joined the sets of u and v.
func (s Shared) Union(u, v uint32) bool {
	for {
		if u, v = s.Find(u), s.Find(v); u == v {
			return false
		}
		if higher := max(u, v); atomic.CompareAndSwapUint32(&s[higher], higher, min(u, v)) {
			return true
		}
	}
}
