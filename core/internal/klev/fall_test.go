package klev

import (
	"slices"
	"testing"
)

// The cross edge 7-8 lies within the light subtree of 5, which therefore stands. It goes from
// that subtree's heavy path to the light subtree {8}, which falls, and hangs from 7.
//
//	0 - 1 - 2 - 3 - 4*
//	    |
//	    5 - 6 - 7
//	    |       :
//	    8 - - - '
func TestOnlyTheLightSubtreeThatACrossEdgeLeavesFalls(t *testing.T) {
	x := regrown(t, 1, "0-1-2-3-4 1-5-6-7 5-8", "7-8", 4)
	x.runUntil(regrowing)
	expect(t, "final vertices", x.finals, "8")
	expect(t, "parents", x.finish().Parent, "0 0 1 2 3 1 5 6 7")
}

// The link 6-8 leaves two light subtrees, which fall into one blob. Its standing neighbours are
// 1, 2 and, by the cross edge 3-7, 3. So 7 is its root, and is put in front.
//
//	0 - 1 - 2 - 3 - 4*
//	    |   |   :
//	    7   5   :
//	    |\  |   :
//	    | 8-6   :
//	    ' - - - '
func TestABlobIsLinedUpBehindItsRootAndRegrown(t *testing.T) {
	x := regrown(t, 1, "0-1-2-3-4 2-5-6 1-7-8", "6-8 3-7", 4)
	x.runUntil(regrowing)
	expect(t, "positions", x.space.position, "0 1 2 3 4 6 7 5 8")
	expect(t, "where blobs start", slices.Collect(x.space.nodes.Starts.All()), "5")
	expect(t, "the anchor", x.space.parent[5], "3")
	expect(t, "the old tree edges and the link, by position", x.sample.edges, "7-6 8-5 8-7")
	x.runUntil(planting)
	expect(t, "the regrown blob in preorder, by position", x.space.level[5:], "5 8 7 6")
	expect(t, "parents", x.finish().Parent, "0 0 1 2 3 6 8 3 7")
}
