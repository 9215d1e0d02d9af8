// Package unionfind keeps disjoint sets of vertices in one flat array.
package unionfind

// Sets holds, for each vertex, another member of its set that is nearer to the
// set's representative, which holds itself.
type Sets []uint32

// Reset makes every vertex a set of its own.
func (s Sets) Reset() {
	for v := range s {
		s[v] = uint32(v)
	}
}

// Find returns the representative of v's set, halving the path to it.
func (s Sets) Find(v uint32) uint32 {
	for {
		next := s[v]
		beyond := s[next]
		if beyond == next {
			return next
		}
		s[v], v = beyond, beyond
	}
}

// Union joins the sets of u and v under the lower of their representatives, and
// reports whether they were apart.
func (s Sets) Union(u, v uint32) bool {
	a, b := s.Find(u), s.Find(v)
	if a == b {
		return false
	}
	s[max(a, b)] = min(a, b)
	return true
}
