package sift

import (
	"slices"
	"testing"

	"github.com/sdfs-big/sdfs-big/internal/bitset"
)

var keepAll, keepNone = NewSampler(KeepAll, 0), NewSampler(0, 0)

func twoBits(numbers ...uint32) TwoBits {
	t := NewTwoBits(uint32(len(numbers)))
	for v, number := range numbers {
		t.Set(uint32(v), number)
	}
	return t
}

func expect[T comparable](t *testing.T, what string, got []T, want ...T) {
	t.Helper()
	if !slices.Equal(got, want) {
		t.Errorf("%s: %v, want %v", what, got, want)
	}
}

// Under a threshold of 4, a hub keeps about 4 edges to other hubs, and all those to
// vertices of degree 4 or less.
func TestTheLesserDegreeDecidesTheChance(t *testing.T) {
	sampler, hub, light := NewSampler(4*One, 0), WeightOf(1024), WeightOf(4)
	const hubs = 100
	toHubs := 0
	for u := range uint32(hubs) {
		for v := uint32(hubs); v < hubs+1024; v++ {
			if sampler.Wants(Edge{U: u, V: v}, hub, hub) {
				toHubs++
			}
			if !sampler.Wants(Edge{U: u, V: v}, hub, light) {
				t.Fatal("an edge of a light vertex is unwanted")
			}
		}
	}
	if toHubs < 3*hubs || toHubs > 5*hubs {
		t.Errorf("%d hubs keep %d edges", hubs, toHubs)
	}
}

// The ordered step has joined 0 and 1. The edge 0-2 joins two sets, so it is flagged. It will
// have made 1-2 needless, which the worker knows before the sets do.
//
//	0 = 1
//	 \ /
//	  2
func TestFirstFlagsOnlyTheEdgesThatJoinSets(t *testing.T) {
	f := First{Weight: make([]Weight, 3), Sets: Sets{0, 0, 2}, Dirty: bitset.New(3)}
	triangle := []Edge{{U: 0, V: 1}, {U: 0, V: 2}, {U: 1, V: 2}}
	expect(t, "with room for all", f.Sift(slices.Clone(triangle), keepAll), Edge{U: 0, V: 1}, Edge{U: 2, V: 0}, Edge{U: 1, V: 2})
	expect(t, "with room for none", f.Sift(slices.Clone(triangle), keepNone), Edge{U: 2, V: 0})
	expect(t, "dirty", slices.Collect(f.Dirty.All()), 0, 1)

	// Once 0 and 1 are known to be in the giant set, their edge is dropped unseen.
	f.Giant, f.Dirty = twoBits(1, 1, 0), bitset.New(3)
	expect(t, "with a giant set", f.Sift(triangle, keepNone), Edge{U: 2, V: 0})
	expect(t, "dirty", slices.Collect(f.Dirty.All()), 1)
}

// The trunk is 0-1-2. Only the edge off it passes, and 3 and 4 keep their lowest neighbours on it.
//
//	0 - 1 - 2
//	| \ |   |
//	|   3 - 4
//	' - - - '
func TestTrunkKeepsTheLowestEdgeToIt(t *testing.T) {
	trunk := Trunk{Roles: twoBits(OnSpine, OnSpine, OnSpine, OnSide, OnSide), Anchors: []uint32{1, 2, 3, 0, 0}}
	expect(t, "passed", trunk.Sift([]Edge{{U: 0, V: 1}, {U: 0, V: 3}, {U: 0, V: 4}, {U: 1, V: 2}, {U: 1, V: 3}, {U: 2, V: 4}, {U: 3, V: 4}}), Edge{U: 3, V: 4})
	expect(t, "one more than the anchors", trunk.Anchors[3:], 1+1, 2+1)
}

// Vertices are named by their positions. 0 is the root, and the spine is 1 to 3.
//
//	0 - 1 - 2 - 3
//	    | \
//	    8   4 - 5 - 6
//	        |
//	        7
func TestLaterTellsWhatEachEdgeWillMean(t *testing.T) {
	for name, c := range map[string]struct {
		edges, kept []Edge
		of, anchor  uint32
	}{
		"from the root":                  {[]Edge{{U: 0, V: 6}}, nil, 6, None},
		"within the spine":               {[]Edge{{U: 1, V: 3}}, nil, 3, None},
		"back to the spine":              {[]Edge{{U: 1, V: 6}}, nil, 6, None},
		"across to the spine":            {[]Edge{{U: 2, V: 6}, {U: 3, V: 6}}, nil, 6, 3},
		"back on the side":               {[]Edge{{U: 4, V: 6}}, []Edge{{U: 4, V: 6}}, 6, None},
		"across to a heavy path":         {[]Edge{{U: 5, V: 7}, {U: 6, V: 7}}, []Edge{{U: 5, V: 7}, {U: 6, V: 7}}, 7, 6},
		"across to that and the spine":   {[]Edge{{U: 2, V: 7}, {U: 6, V: 7}}, []Edge{{U: 6, V: 7}}, 7, 2},
		"between two light subtrees":     {[]Edge{{U: 6, V: 8}}, []Edge{{U: 8, V: 6}}, 8, None},
		"between two that a link joined": {[]Edge{{U: 6, V: 8}, {U: 6, V: 8}}, []Edge{{U: 8, V: 6}, {U: 6, V: 8}}, 8, None},
	} {
		l := Later{
			Roles:    twoBits(Ignored, OnSpine, OnSpine, OnSpine, OnSide, OnSide, OnSide, OnSide, OnSide),
			Position: []uint32{0, 1, 2, 3, 4, 5, 6, 7, 8}, End: []uint32{9, 9, 4, 4, 8, 7, 7, 8, 9},
			Weight: make([]Weight, 9), Paths: NewRuns(9), Sets: make(Sets, 9), Anchors: make([]uint32, 9), Dirty: bitset.New(9),
		}
		for _, head := range []uint32{0, 1, 4, 7, 8} {
			l.Paths.Starts.Add(head)
		}
		l.Paths.Index()
		l.Reset(0, 9)
		expect(t, name, l.Sift(c.edges, keepAll), c.kept...)
		expect(t, name+", the anchor", l.Anchors[c.of:][:1], c.anchor)
	}
}

// A run may start several words before a position.
//
//	0 1 2 | 3 ... 149 | 150 ... 199
func TestRunsFindTheirStart(t *testing.T) {
	r := NewRuns(200)
	for _, start := range []uint32{0, 3, 150} {
		r.Starts.Add(start)
	}
	r.Index()
	expect(t, "starts", []uint32{r.StartOf(2), r.StartOf(3), r.StartOf(64), r.StartOf(149), r.StartOf(199)}, 0, 3, 3, 3, 150)
}
