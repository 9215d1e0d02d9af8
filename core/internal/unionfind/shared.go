package unionfind

import "sync/atomic"

// Shared is Sets for any number of goroutines at once. Each vertex holds a lower
// member of its set, and the lowest, its leader, holds itself.
type Shared []uint32

// Find returns the leader of v, halving the path to it. It writes to no leader,
// so it cannot undo a union.
func (s Shared) Find(v uint32) uint32 {
	for {
		next := atomic.LoadUint32(&s[v])
		leader := atomic.LoadUint32(&s[next])
		if leader == next {
			return next
		}
		atomic.StoreUint32(&s[v], leader)
		v = leader
	}
}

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
