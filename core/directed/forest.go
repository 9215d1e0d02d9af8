package directed

import (
	"context"

	"github.com/sdfs-big/sdfs-big/core"
	"github.com/sdfs-big/sdfs-big/internal/bigmem"
	"github.com/sdfs-big/sdfs-big/internal/bitset"
	"github.com/sdfs-big/sdfs-big/internal/wire"
)

// Search builds a depth-first forest of src. The first tree holds all that Options.Root
// reaches, and each other starts at the lowest vertex not yet reached. The forest's Order is
// part of the answer: no arc leads from a vertex to one listed after that vertex's subtree.
// If Search fails, the Stats describe the work done until then.
func Search(ctx context.Context, src Source, opt core.Options) (*core.Forest, core.Stats, error) {
	r, err := newRounds(src, opt, forestProblem)
	if err != nil {
		return nil, core.Stats{}, err
	}
	defer r.sample.release()
	f := newForest(src.Vertices(), opt.Root)
	defer bigmem.ReleaseRecords(f.places)
	defer bigmem.Release(f.above)
	if err := r.solve(ctx, f); err != nil {
		return nil, r.stats(), err
	}
	return f.result(), r.stats(), nil
}

// Between passes, the forest is searched again along its old tree arcs and the arcs that were kept.
//
// While many arcs are wrong, the search is repeated with the largest subtrees first. Small
// ones then come after the large one, so that their unknown arcs into it lead back, and cannot
// break it up in the next round. It also makes the first path long, and any path from the
// root is final. In a strongly connected graph that path alone disposes of most arcs.

// With fewer wrong arcs than one for settledShare vertices, to rearrange the forest would
// break more than it protects.
const settledShare = 4

// forest is the tentative forest.
type forest struct {
	forestRule
	root  uint32
	order []uint32 // the vertices in preorder
	above []uint32 // by position in preorder: that of the parent, or none
	// isNew holds until the first repair, while each vertex is a tree and no pass has tested that.
	isNew bool

	// These are for the repairs.
	seen, wrongTails bitset.Set
}

func newForest(n, root uint32) *forest {
	return &forest{
		forestRule: newForestRule(n), root: root, order: bigmem.Make[uint32](int(n)), above: bigmem.Make[uint32](int(n)),
		seen: bitset.New(n), wrongTails: bitset.New(n),
	}
}

func (f *forest) firstRule(*degreeRule) {}

func (f *forest) start(degrees *degreeRule, lossy bitset.Set) {
	for i, in := range degrees.in {
		v := uint32(i)
		f.places[v], f.order[v], f.above[v] = place{pre: v, flags: isSink * bit(in == sink)}, v, none
		f.active.Add(v)
	}
	lossy.AddWords(0, degrees.toSink)
	f.isNew = true
}

func (f *forest) nextRule() rule {
	clear(f.firstTail)
	clear(f.lastHead)
	return &f.forestRule
}

func (f *forest) repair(ctx context.Context, g *lists, lossy bitset.Set, wrong uint64) error {
	n, tested := len(f.order), !f.isNew
	if f.isNew = false; tested {
		f.nameFindings(g.spare())
		g.prepend(f.keptArcs)
	}
	// The findings are in the lists now, so the walk can have their arrays.
	w := walk{
		forest: f, lists: g, lossy: lossy, tested: tested,
		vertex: g.spare()[:n], firstChild: g.spare()[n:][:n], nextSibling: f.firstTail, stack: f.lastHead,
	}
	w.link(false)
	if err := w.run(ctx); err != nil || f.openVertices() == 0 || wrong < uint64(n/settledShare) {
		return err
	}
	// The tree arcs that the first walk gave up are lost to the second.
	w.tested, w.lossy = false, f.active
	w.link(true)
	return w.run(ctx)
}

// nameFindings turns the first tails and last heads from positions into vertices, or none.
func (f *forest) nameFindings(scratch []uint32) {
	postorder := scratch[:len(f.places)]
	for v := range f.active.All() {
		postorder[f.places[v].post] = v
	}
	name := func(position uint32) uint32 {
		if position == none {
			return none
		}
		return postorder[position]
	}
	clear(f.wrongTails)
	for v := range f.open.All() {
		f.firstTail[v], f.lastHead[v] = name(^f.firstTail[v]), name(f.lastHead[v]-1)
	}
}

// keptArcs adds the arcs that were kept outside the sample, the least important first.
func (f *forest) keptArcs(add func(tail, head uint32)) {
	for v := range f.open.All() {
		if head := f.lastHead[v]; head != none {
			add(v, head)
		}
	}
	for v := range f.open.All() {
		if tail := f.firstTail[v]; tail != none {
			add(tail, v)
			f.wrongTails.Add(tail)
		}
	}
}

// result gives the Forest two of the arrays that the rounds no longer need.
func (f *forest) result() *core.Forest {
	parent, depth := f.firstTail, f.lastHead
	for v, p := range f.places {
		parent[v] = p.parent
	}
	for _, v := range f.order {
		if parent[v] == v {
			depth[v] = 0
		} else {
			depth[v] = depth[parent[v]] + 1
		}
	}
	return &core.Forest{Parent: parent, Depth: depth, Order: f.order}
}

func (f *forest) save(e *wire.Encoder) { f.freeze(e) }

func (f *forest) load(d *wire.Decoder, version uint32) {
	if f.thaw(d); version == firstVersion {
		// It had weights of degrees in place of the flags, and then an array and a number
		// that no repair needs twice.
		for v, p := range f.places {
			f.places[v].flags = isSink*bit(weight(p.flags) == sink) | isFinal*bit(!f.open.Has(uint32(v)))
		}
		wire.ReadInto(d, f.above)
		d.Uint()
	}
	for v, p := range f.places {
		if f.order[p.pre], f.above[p.pre] = uint32(v), none; p.parent != uint32(v) {
			f.above[p.pre] = f.places[p.parent].pre
		}
	}
}
