package directed

import (
	"slices"
	"testing"

	"github.com/sdfs-big/sdfs-big/internal/bitset"
)

// The old forest is on the left. The pass found that 1 → 4 leads ahead, and lost an arc of 4.
//
//	  0      5          0      5
//	/ | \    |         / \     |
//	1 2 3    6         1  3    6
//	    |              |
//	    4              4
//	                   |
//	                   2
//
// The walk takes 4 out of turn, and by its sampled arc 2 as well. The lost arc could lead to any
// vertex that came before 4, so 3 is in doubt. The tree of 5 came after it, and is final.
func TestAWalkLeavesOpenOnlyWhatALostArcCouldChange(t *testing.T) {
	parents, postorder := []uint32{0, 0, 0, 0, 3, 5, 5}, []uint32{4, 0, 1, 3, 2, 6, 5}
	const n = 7
	for lost, wantOpen := range map[uint32][]uint32{4: {3}, 3: nil} {
		f := newForest(n, 0)
		for v := range uint32(n) {
			f.places[v], f.order[v], f.above[v] = place{pre: v, post: postorder[v], parent: parents[v]}, v, parents[v]
			f.open.Add(v)
			f.active.Add(v)
		}
		f.above[0], f.above[5] = none, none
		f.firstTail[4] = ^postorder[1]
		sampled := &lists{first: []uint64{0, 0, 0, 0, 0, 1, 1, 1}, heads: append(make([]uint32, 0, 1+4*n), 2)}
		lossy := bitset.New(n)
		lossy.Add(lost)
		must(t, f.repair(t.Context(), sampled, lossy, 0))
		if open := slices.Collect(f.open.All()); !slices.Equal(f.order, []uint32{0, 1, 4, 2, 3, 5, 6}) || !slices.Equal(open, wantOpen) {
			t.Errorf("with an arc of %d lost: the order is %v, and %v are open", lost, f.order, open)
		}
	}
}
