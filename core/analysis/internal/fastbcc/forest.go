package fastbcc

import (
	"slices"

	"github.com/sdfs-big/sdfs-big/core/internal/crew"
)

// forest is the spanning forest, each tree rooted at its lowest vertex. It keeps
// the order in which it was peeled, by which later steps sweep it in parallel.
type forest struct {
	workers crew.Crew
	parent  []uint32
	height  uint32
	// peeled lists every vertex before its parent. First come the districts, which
	// do not depend on each other, and then the rounds.
	peeled            []uint32
	districts, rounds []stretch
}

// stretch is a part of peeled. A wide one is a single round, long enough to share
// among goroutines; the others are swept in order.
type stretch struct {
	from, to uint32
	wide     bool
}

// upwards calls visit with groups of vertices, at once where it can. Taken from
// the front of its group, a vertex comes after its children.
func (f *forest) upwards(visit func(vertices []uint32)) {
	_ = f.workers.Run(len(f.districts), func(i int) { f.forwards(f.districts[i], visit) })
	for _, s := range f.rounds {
		f.forwards(s, visit)
	}
}

// downwards is the reverse: taken from the back, a vertex comes after its parent.
func (f *forest) downwards(visit func(vertices []uint32)) {
	for _, s := range slices.Backward(f.rounds) {
		f.backwards(s, visit)
	}
	_ = f.workers.Run(len(f.districts), func(i int) { f.backwards(f.districts[i], visit) })
}

func (f *forest) forwards(s stretch, visit func(vertices []uint32)) {
	vertices := f.peeled[s.from:s.to]
	if s.wide {
		inGroups(f.workers, s.to-s.from, func(from, to uint32) { visit(vertices[from:to]) })
		return
	}
	for left := vertices; len(left) > 0 && !f.workers.Stopped(); left = left[min(group, len(left)):] {
		visit(left[:min(group, len(left))])
	}
}

func (f *forest) backwards(s stretch, visit func(vertices []uint32)) {
	if s.wide {
		f.forwards(s, visit)
		return
	}
	for left := f.peeled[s.from:s.to]; len(left) > 0 && !f.workers.Stopped(); left = left[:max(0, len(left)-group)] {
		visit(left[max(0, len(left)-group):])
	}
}
