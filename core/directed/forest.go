package directed

import (
	"context"
	"slices"

	"github.com/sdfs-big/sdfs-big/core"
	"github.com/sdfs-big/sdfs-big/internal/bigmem"
	"github.com/sdfs-big/sdfs-big/internal/bitset"
	"github.com/sdfs-big/sdfs-big/internal/spread"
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
	n := src.Vertices()
	f := &forest{forestSieve: newForestSieve(n), order: bigmem.Make[uint32](int(n)), root: opt.Root}
	defer bigmem.ReleaseRecords(f.places)
	defer bigmem.Release(f.anchor)
	if err := r.solve(ctx, f); err != nil {
		return nil, r.stats(), err
	}
	return f.result(), r.stats(), nil
}

// Between passes, the open part of the forest is searched again: along its old tree arcs
// first, so that it changes only where it must, and then along the arcs that were kept.
//
// While many arcs are wrong, the search is repeated with the heaviest subtrees first. Light
// ones then come after the heavy one, so that their unknown arcs into it lead back, and cannot
// break it up in the next round. It also makes the first path long, and any path from the
// root is final. In a strongly connected graph that path alone disposes of most arcs.

// With fewer wrong arcs than one for settledShare vertices, to rearrange the forest would
// break more than it protects.
const settledShare = 4

// forest is the tentative forest.
type forest struct {
	forestSieve
	order  []uint32 // the vertices in preorder
	finals uint32   // how many of them are final
	root   uint32
}

func (f *forest) firstSieve(*degreeSieve) {}

func (f *forest) start(degrees *degreeSieve, lossy bitset.Set) {
	for v := range f.places {
		f.places[v].weights = uint32(degrees.out[v])<<8 | uint32(degrees.in[v])
		f.open.Add(uint32(v))
	}
	lossy.AddWords(0, degrees.toSink)
}

func (f *forest) nextSieve() sieve {
	clear(f.captor)
	clear(f.nearest)
	f.firstWrong = 0
	return &f.forestSieve
}

func (f *forest) repair(ctx context.Context, g *lists, lossy bitset.Set, wrong uint64) (sure bool, err error) {
	n := uint32(len(f.order))
	if f.finals > 0 { // else there is no forest yet
		f.finals = f.provenPrefix()
		f.nameFindings(g.spare())
		g.prepend(f.keptArcs)
	}
	// The findings are in the lists now, so their arrays can hold the stack.
	w := walk{graph: g, places: f.places, order: f.order, lossy: lossy, done: f.captor, children: f.nearest}
	w.heavyFirst = wrong >= uint64(n/settledShare) && lossy.Next(0, n) < n
	finals, err := w.run(ctx, f.root, f.finals)
	if err == nil && finals < n && w.heavyFirst {
		w.heavyFirst = false
		finals, err = w.run(ctx, f.root, f.finals)
	}
	if err != nil {
		return false, err
	}
	f.finals = finals
	f.advance()
	for _, v := range f.order[finals:] {
		f.open.Add(v)
	}
	return finals == n, nil
}

// provenPrefix returns how many vertices are entered before the first tail of an arc that
// leads ahead is left.
func (f *forest) provenPrefix() (length uint32) {
	for _, p := range f.places {
		length = max(length, (p.entered+1)*bit(p.left <= ^f.firstWrong))
	}
	return length
}

// nameFindings turns the captors and nearest arcs from positions into vertices, or none.
func (f *forest) nameFindings(scratch []uint32) {
	postorder := scratch[:len(f.places)]
	for v, p := range f.places {
		postorder[p.left] = uint32(v)
	}
	name := func(position uint32) uint32 {
		if position == none {
			return none
		}
		return postorder[position]
	}
	for v := range f.places {
		f.captor[v], f.nearest[v] = name(^f.captor[v]), name(f.nearest[v]-1)
	}
}

// keptArcs adds the arcs that were kept outside the sample, the least important first.
func (f *forest) keptArcs(add func(tail, head uint32)) {
	for v, head := range f.nearest {
		if head != none {
			add(uint32(v), head)
		}
	}
	openVertices := slices.Backward(f.order[f.finals:])
	for _, v := range openVertices {
		if f.captor[v] != none {
			add(f.captor[v], v)
		}
		if anchor := f.anchor[v]; anchor != 0 && f.order[anchor-1] != f.places[v].parent {
			add(f.order[anchor-1], v)
		}
	}
	for _, v := range openVertices {
		if parent := f.places[v].parent; parent != v {
			add(parent, v)
		}
	}
}

// result gives the Forest two of the arrays that the rounds no longer need.
func (f *forest) result() *core.Forest {
	parent, depth := f.captor, f.nearest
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

func (f *forest) save(e *spread.Encoder) {
	f.writeFrozen(e)
	spread.Write(e, f.anchor)
	e.Uint(uint64(f.finals))
}

func (f *forest) load(d *spread.Decoder) {
	f.readFrozen(d)
	spread.ReadInto(d, f.anchor)
	f.finals = uint32(d.Uint())
	for v, p := range f.places {
		f.order[p.entered] = uint32(v)
	}
}
