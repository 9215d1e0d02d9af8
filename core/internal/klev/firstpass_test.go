package klev

import (
	"slices"
	"testing"

	"github.com/sdfs-big/sdfs-big/core/internal/sift"
	"github.com/sdfs-big/sdfs-big/internal/bitset"
	"github.com/sdfs-big/sdfs-big/internal/gen"
)

// Two triangles. The first edges that connect something are links, and the third of each
// is sampled. Nothing is lost, so the search in memory is the answer.
//
//	  0       3
//	 / \     / \
//	1 - 2   4 - 5
func TestTheCollectorKeepsASpanningForestAndASample(t *testing.T) {
	x := newDrawn(t, 1, paths("0-1 0-2 1-2 3-4 3-5 4-5"), true)
	x.runUntil(firstRegrow)
	expect(t, "links turned round, and the sample", x.sample.edges, "1-0 2-0 1-2 4-3 5-3 4-5")
	expect(t, "sets", x.space.sets(), "0 0 0 3 3 3")
	expect(t, "parents", x.finish().Parent, "0 0 1 3 3 4")
	expect(t, "passes", x.driver.Passes, "1")
}

// A clique of 6 has 15 edges, and at k = 1 the arena holds 6. When it is full of these,
//
//	0 - 1 - 2     and 0-2, 0-3, 0-4, 0-5
//
// the path 0-1 becomes final, with 2 to come next. All edges to 0 and 1 then only say that
// the rest hangs from 1, and the 6 edges of the rest fit.
func TestATrunkFreesTheArena(t *testing.T) {
	x := newDrawn(t, 1, gen.Clique(6).Collect("").Edges, true)
	x.runUntil(firstRegrow)
	expect(t, "the trunk's length and tip", []uint32{x.trunk.length, x.trunk.tip}, "2 2")
	expect(t, "one more than each anchor's position", x.trunk.sifter.Anchors[2:], "2 2 2 2")
	expect(t, "stored", x.sample.edges, "2-3 2-4 2-5 3-4 3-5 4-5")
	expect(t, "parents", x.finish().Parent, "0 0 1 2 3 4")
	expect(t, "passes", x.driver.Passes, "1")
}

// From 0 the path goes to the hub 2 and not to the leaf 1, and then on to the hub 4.
//
//	0 - 2 - 4 - 5
//	|   |   |
//	1   3   6
func TestTheTrunkGoesThroughHighDegrees(t *testing.T) {
	x := newDrawn(t, 1, paths("0-1 0-2 2-3 2-4 4-5 4-6"), true)
	trunk := x.trunk
	x.sample.restart(x.space.edges(), 0)
	x.sample.edges, trunk.tip = append(x.sample.edges, x.edges...), 0
	if err := x.graph.Degrees(trunk.degree); err != nil {
		t.Fatal(err)
	}
	if err := trunk.grow(0); err != nil {
		t.Fatal(err)
	}
	// 0, 2 and 4 have their own positions, and each leaf that of its neighbour.
	expect(t, "one more than the positions", trunk.sifter.Anchors, "1 1 2 2 3 3 3")
	expect(t, "stored", x.sample.edges, "")
}

// The blob 3-4-5 touches the trunk at 0 and at 2, so it is entered at 5, under 2. The blob
// 6-7 touches nothing, and becomes a tree from its least vertex.
//
//	0 - 3
//	|   |
//	1   4     6 - 7
//	|   |
//	2 - 5
func TestABlobHangsFromItsLowestNeighbourOnTheTrunk(t *testing.T) {
	x := newDrawn(t, 1, paths("0-1 0-3 1-2 2-5 3-4 4-5 6-7"), true)
	for v := range uint32(3) {
		x.trunk.add(v, max(v, 1)-1)
	}
	expect(t, "parents", x.finish().Parent, "0 0 1 4 5 2 6 6")
}

// A clique of 12 has 66 edges, and the sample has room for 20 and a link.
func TestASampleThatOverflowsIsThinnedAlikeInAnyOrder(t *testing.T) {
	edges, link := gen.Clique(12).Collect("").Edges, Edge{U: 0, V: 1}
	collect := func(edges []Edge) *sample {
		m := newSample(1, 20, slices.Repeat([]sift.Weight{sift.WeightOf(11)}, 12), bitset.New(12))
		m.restart(make([]Edge, 21), 0)
		m.census[sift.WeightOf(11)] = 12
		m.addLink(link)
		for _, e := range edges {
			m.offer(e)
		}
		m.close()
		return m
	}
	m := collect(edges[1:])
	if m.size() > 20 || m.size() < 10 || m.edges[0] != sift.Flagged(link) {
		t.Errorf("kept %v", m.edges)
	}
	for _, e := range edges[1:] {
		if kept := slices.Contains(m.edges, e); kept != m.wants(e) || !kept && !m.dirty.Has(e.U) {
			t.Errorf("%v is kept: %t, wanted: %t, and dirty: %t", e, kept, m.wants(e), m.dirty.Has(e.U))
		}
	}
	slices.Reverse(edges[1:])
	backwards := collect(edges[1:])
	if slices.Reverse(backwards.edges[1:]); !slices.Equal(m.edges, backwards.edges) {
		t.Errorf("kept %v one way, and %v the other", m.edges, backwards.edges)
	}
}

// Four leaves and four hubs of degree 8 keep 4·1 + 4·8 = 36 ends. Three quarters of that is
// 27: the leaves' 4, and 5.75 for each hub.
func TestTheNextThresholdKeepsThreeQuarters(t *testing.T) {
	var c census
	c[sift.WeightOf(1)], c[sift.WeightOf(8)] = 4, 4
	expect(t, "threshold", float64(c.nextThreshold(sift.KeepAll))/float64(sift.One), "5.75")
}
