package klev

import (
	"iter"

	"github.com/sdfs-big/sdfs-big/core/internal/unionfind"
)

// rootsOfWholeGraph proposes the chosen root, and then every vertex as its own.
func (s *regrower) rootsOfWholeGraph() iter.Seq[Edge] {
	return func(yield func(Edge) bool) {
		more := yield(Edge{U: s.opt.Root, V: s.opt.Root})
		for v := uint32(0); more && v < s.n; v++ {
			more = yield(Edge{U: v, V: v})
		}
	}
}

// rootsOfBlobs proposes each vertex marked blobRoot, under the parent it was given.
func (s *blobs) rootsOfBlobs() iter.Seq[Edge] {
	return func(yield func(Edge) bool) {
		for v, state := range s.status {
			if state&blobRoot != 0 && !yield(Edge{U: uint32(v), V: s.parent[v]}) {
				return
			}
		}
	}
}

// rootsUnderTrunk proposes the vertices outside the trunk by descending reach, so
// that each component is entered by its lowest edge to the trunk, or without one
// at its lowest vertex. That also lists the trees in preorder. It takes the link
// room, so no edge may have been sampled.
func (s *collector) rootsUnderTrunk() iter.Seq[Edge] {
	head, next := s.linkRoom()[:s.trunk.length+1], s.linkRoom()[s.n:]
	fill(head, none)
	for v := s.n - 1; v != none; v-- {
		if s.status[v] != final {
			head[s.reach[v]], next[v] = v, head[s.reach[v]]
		}
	}
	return func(yield func(Edge) bool) {
		for reach := s.trunk.length; reach != none; reach-- {
			for v := head[reach]; v != none; v = next[v] {
				parent := v
				if reach > 0 {
					parent = s.order[reach-1]
				}
				if !yield(Edge{U: v, V: parent}) {
					return
				}
			}
		}
	}
}

// markRootsUnderTrunk picks the same roots from the sets of a sampled pass.
func (s *collector) markRootsUnderTrunk() {
	sets, best := unionfind.Sets(s.rep), s.parent
	for v := range s.n {
		if s.status[v] == final {
			continue
		}
		if leader := sets.Find(v); leader == v || s.reach[v] > s.reach[best[leader]] {
			best[leader] = v
		}
	}
	for v := range s.n {
		if s.status[v] == final || sets[v] != v {
			continue
		}
		root := best[v]
		s.status[root] |= blobRoot
		if s.parent[root] = root; s.reach[root] != 0 {
			s.parent[root] = s.order[s.reach[root]-1]
		}
	}
}
