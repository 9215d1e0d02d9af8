package klev

import (
	"slices"

	"github.com/sdfs-big/sdfs-big/core/internal/crew"
	"github.com/sdfs-big/sdfs-big/core/internal/prefetch"
	"github.com/sdfs-big/sdfs-big/core/internal/unionfind"
)

// When a later scan is over, one rule decides for all that is below the window: a
// light subtree falls if a cross edge leaves it. The anchors and the links stand for
// all the cross edges, so each is followed up from its ends, through the heads of
// the heavy paths, for as long as the other end is outside.
//
// What is left stands, and is final: every edge was tested against it. What has
// fallen is joined into blobs. A blob's standing neighbours all lie on one path to
// the root, so it can hang from the lowest of them.

// faller is the first half of the phase falling. It leaves each fallen vertex
// marked, and in the set of its blob.
type faller struct {
	crew   crew.Crew
	from   uint32 // the first position that is not final
	window *window
	// above has, for a fallen head, a head further up that may still stand. It is the
	// memory of end, which nobody reads for such a head.
	above []uint32
}

// run returns how many vertices fell.
func (f faller) run() (fell uint32, err error) {
	err = f.crew.Steps(f.followAnchors, f.followLinks, func() error { fell = f.joinBlobs(); return nil })
	return fell, err
}

func (f faller) followAnchors() error {
	w := f.window
	for y := f.from; int(y) < len(w.status); y++ {
		x := w.sifter.Anchors[y]
		if x == none || w.status[y]&inWindow != 0 {
			continue
		}
		// Only an anchor on the spine can be in another node, which the window must hear of.
		if w.nodes.StartOf(x) != w.nodes.StartOf(y) {
			w.insert(Edge{U: x, V: y})
		}
		f.climb(y, x)
	}
	w.sample.close()
	if w.joinsComponents {
		return contradiction("an edge joins two components")
	}
	return w.h.err
}

func (f faller) followLinks() error {
	var links [fetchBatch]Edge
	for edges := range slices.Chunk(f.window.sample.edges, fetchBatch) {
		count := 0
		for _, e := range edges {
			links[uint(count)%fetchBatch] = e
			count += crew.Bit(e.U > e.V)
		}
		prefetch.Of(f.window.status).AtEnds(links[:count])
		for _, e := range links[:count] {
			f.climb(e.U, e.V)
			f.climb(e.V, e.U)
		}
	}
	return nil
}

// climb marks the head of each light subtree that holds p and not other. Heads that
// are marked already are skipped in ever longer strides, so all the climbs of a pass
// take about linear time.
func (f faller) climb(p, other uint32) {
	w := f.window
	for head := w.sifter.Paths.StartOf(p); ; head = f.above[head] {
		isNode := w.nodes.Starts.Has(head)
		if w.status[head]&fallen == 0 {
			if w.status[head]&onSpine != 0 || head <= other && other < w.end[head] {
				return
			}
			w.status[head] |= fallen
			if !isNode {
				f.above[head] = w.sifter.Paths.StartOf(w.parent[head])
			}
		}
		if isNode {
			return
		}
		if next := f.above[head]; w.status[next]&fallen != 0 && !w.nodes.Starts.Has(next) {
			f.above[head] = f.above[next]
		}
	}
}

// joinBlobs lets all that is under a fallen head fall, and join its set.
func (f faller) joinBlobs() (fell uint32) {
	flags, parent, sets := f.window.status, f.window.parent, unionfind.Sets(f.window.sifter.Sets)
	for p := f.from; int(p) < len(flags); p++ {
		if flags[p]&(inWindow|merged) == 0 && flags[parent[p]]&fallen != 0 {
			flags[p] |= fallen
			sets.Union(p, parent[p])
		}
		fell += uint32(crew.Bit(flags[p]&fallen != 0))
	}
	return fell
}
