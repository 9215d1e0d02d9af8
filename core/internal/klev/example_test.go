package klev

import "testing"

// This is the pass that docs/design.md draws and works through.
func TestTheWorkedExample(t *testing.T) {
	x := regrown(t, 1, "0-1-2-3-4 3-5 2-6-7-8 1-9 1-10", "1-4 1-5 4-5 6-8 7-9", 4)
	w := x.space

	x.runUntil(falling)
	expect(t, "the spine", x.having(onSpine), "1 2 3 4")
	expect(t, "the sample, and a link turned round", x.sample.edges, "6-8 9-7")
	expect(t, "the anchor of 5", x.window.sifter.Anchors[5], "4")

	x.runUntil(regrowing)
	expect(t, "final vertices", x.finals, "6")
	expect(t, "positions, with those that stand first", w.position, "0 1 2 3 4 6 7 8 9 10 5")
	expect(t, "the anchors of the two blobs", w.parent[6:8], "4 2")

	expect(t, "parents", x.finish().Parent, "0 0 1 2 3 4 2 6 7 7 1")
	expect(t, "passes", x.driver.Passes, "2")
}
