package klev

import (
	"testing"

	"github.com/sdfs-big/sdfs-big/core/internal/sift"
)

// Only 5 is dirty (*), so the tree of 6 is final and comes first. In the other, the child
// with 5 below it comes first, though its sibling has more vertices.
//
//	vertices:  0     6     positions:  3     0
//	          / \    |                / \    |
//	         1   4   7               6   4   1
//	         |   |   |               |   |   |
//	         2   5*  8               7   5   2
//	         |                       |
//	         3                       8
func TestPlantingPutsTheDirtiestChildFirst(t *testing.T) {
	x := regrown(t, 1, "0-1-2-3 0-4-5 6-7-8", "", 5)
	x.runUntil(laterScan)
	expect(t, "final vertices", x.finals, "3")
	expect(t, "positions", x.space.position, "3 6 7 8 4 5 0 1 2")
	expect(t, "where the subtrees from position 3 on end", x.space.end()[3:], "9 6 6 9 9 9")
	// The forest is by vertex again, in preorder, and with the tree of the root 0 first.
	forest := x.finish()
	expect(t, "order", forest.Order, "0 4 5 1 2 3 6 7 8")
	expect(t, "depths", forest.Depth, "0 1 2 3 1 2 0 1 2")
}

// With k = 2 the window is the top two levels.
//
//	   0           root
//	 /   \
//	1     5        window
//	|     | \
//	2     6  8     the roots of three deep trees
//	| \   |
//	3* 4  7        the spine is 2-3
func TestCuttingMakesAWindowASpineAndASide(t *testing.T) {
	x := regrown(t, 2, "0-1-2-3 2-4 0-5-6-7 5-8", "", 3)
	x.driver.Passes = 2 // so that the window is not put off
	x.runUntil(laterScan)
	expect(t, "window", x.having(inWindow), "0 1 5")
	expect(t, "spine", x.having(onSpine), "2 3")
	expect(t, "H_C", x.stored(), "1-2 5-8 5-6")
	var roles, nodes, heads []uint32
	for p := range x.space.n {
		roles, nodes, heads = append(roles, x.space.roles.Of(p)), append(nodes, x.space.nodes.StartOf(p)), append(heads, x.space.paths.StartOf(p))
	}
	expect(t, "roles (ignored, spine, side, window)", roles, "0 3 1 1 2 3 2 2 2")
	expect(t, "nodes", nodes, "0 1 2 2 2 5 6 6 8")
	expect(t, "heads of heavy paths", heads, "0 1 2 2 4 5 6 6 8")
	x.finish()
}

// The spine is longer than k, and than what branches off it near the top.
//
//	0 - 1 - 2 - 3*
//	|
//	4
func TestTheSecondPassPutsOffTheWindowOverALongSpine(t *testing.T) {
	x := regrown(t, 2, "0-1-2-3 0-4", "", 3)
	x.runUntil(laterScan)
	expect(t, "window", x.having(inWindow), "0")
	expect(t, "spine", x.having(onSpine), "1 2 3")
	x.finish()
}

// Each of three probes stands for 100 edges. The first lands on the spine and the second
// among the final vertices, so 100 edges will be offered.
//
//	position  0      1      2      3     4
//	          final  final  spine  side  side
func TestTheForecastCountsWhatLandsOnTheSide(t *testing.T) {
	f := forecast{probes: []probe{{Edge{U: 2, V: 1}, 100}, {Edge{U: 4, V: 0}, 100}, {Edge{U: 0, V: 1}, 100}}}
	f.follow([]uint32{4, 3, 2, 1, 0}, 0)
	flags, ten := []status{0, 0, onSpine, 0, 0}, sift.WeightOf(10)
	threshold := func(budget int) sift.Threshold {
		return f.threshold(flags, []sift.Weight{ten, ten, ten, ten, ten}, 2, budget)
	}
	if threshold(100) != sift.KeepAll {
		t.Error("edges that fit are thinned")
	}
	// To fill 85% of a budget of 20, 17 in 100 are kept: 1.7 of a vertex's 10.
	expect(t, "tenths of the threshold", 10*threshold(20)/sift.One, "17")
}
