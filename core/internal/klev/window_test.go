package klev

import "testing"

// inWindowOf starts a later scan in which the window has k levels, and 3 is on the first path.
func inWindowOf(t *testing.T, k int, tree, others string) drawn {
	x := regrown(t, k, tree, others, 3)
	x.driver.Passes = 2 // so that the window is not put off
	return x
}

// A back edge of the window is remembered, since a reversal may make it a cross edge.
// One from the root is not, since the root never moves.
//
//	0 - 1 - 2 - 3     and 0-2, 1-3
func TestABackEdgeOfTheWindowIsStored(t *testing.T) {
	x := inWindowOf(t, 3, "0-1-2-3", "0-2 1-3")
	x.runUntil(falling)
	expect(t, "H_C", x.stored(), "1-3 1-2 2-3")
	x.finish()
}

// The higher end of the cross edge 3-5 is 5. So its branch is turned round and hung from 3,
// and no vertex rises.
//
//	0 - 1 - 2 - 3
//	|           :     becomes   0 - 1 - 2 - 3 - 5 - 4
//	4 - - - - - 5
func TestACrossEdgeOfTheWindowReversesAPath(t *testing.T) {
	x := inWindowOf(t, 6, "0-1-2-3 0-4-5", "3-5")
	x.runUntil(falling)
	expect(t, "parents", x.space.parent, "0 0 1 2 5 3")
	expect(t, "moved", x.having(moved), "4 5")
	expect(t, "parents in the end", x.finish().Parent, "0 0 1 2 5 3")
}

// In the same graph with a window of four levels, that branch lands below it. It becomes one
// node that will be regrown, held together by a link.
func TestWhatIsPushedOutOfTheWindowSinks(t *testing.T) {
	x := inWindowOf(t, 4, "0-1-2-3 0-4-5", "3-5")
	x.runUntil(falling)
	expect(t, "fallen", x.having(fallen), "4 5")
	expect(t, "the node of 4", x.window.nodeOf(4), "5")
	expect(t, "the link", x.sample.edges, "5-4")
	expect(t, "parents in the end", x.finish().Parent, "0 0 1 2 5 3")
}

// Hubs at the top of the tree nearly fill H_C, which must not then drop its repeats
// again and again.
func TestRepeatedEdgesToTheWindowTakeLinearTime(t *testing.T) {
	const n, k, pendants = 2000, 5, 8
	edges := paths("0-1-2-3-4")
	for v := uint32(n - pendants); v < n; v++ {
		edges = append(edges, Edge{U: 0, V: v})
	}
	for round := range uint32(2 * k) {
		for v := uint32(k); v < n-pendants; v++ {
			edges = append(edges, Edge{U: k - 1 - round%k, V: v})
		}
	}
	x := newDrawn(t, k, edges, false)
	x.finish()
	if swept := x.window.h.swept; swept == 0 || swept > k*len(edges) {
		t.Errorf("dropping the repeats of %d edges read %d cells", len(edges), swept)
	}
}
