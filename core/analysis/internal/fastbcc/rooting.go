package fastbcc

import (
	"slices"
	"sync/atomic"

	"github.com/sdfs-big/sdfs-big/internal/bigmem"
)

// Walking a forest down from its roots needs adjacency lists, and is one chain of
// cache misses. Instead its leaves are peeled off, round after round. The only
// neighbour that a leaf has left is its parent, so a count and a sum of the
// neighbours are enough, and the leaves of a round are independent.

// forest is the spanning forest, each tree rooted at its lowest vertex.
type forest struct {
	crew
	parent []uint32
	height uint32
	// peeled lists every vertex before its parent. The stretches cut it up.
	peeled    []uint32
	stretches []stretch
}

// stretch is one round that is wide enough to share among goroutines, or else
// narrow rounds in a row.
type stretch struct {
	from, to uint32
	wide     bool
}

// twig is a vertex while the forest is rooted.
type twig struct {
	// size counts the vertices below it that have been peeled, and then itself.
	size uint32
	// first is how far it comes after its parent in the preorder, and in the end
	// its position.
	first uint32
	// links has the number of its unpeeled neighbours in the low half, and their
	// sum in the high half. A root is its own neighbour, so it is peeled last. In
	// the end links is the depth.
	links uint64
}

func link(neighbour uint32) uint64 { return uint64(neighbour)<<32 | 1 }

// root turns the edges of the first pass into a forest, which takes their memory.
func root(workers crew, found *spanning) (*forest, []twig) {
	n := len(found.sets)
	twigs := bigmem.Records[twig](n)
	workers.each(uint32(n), func(from, to uint32) {
		for v := from; v < to; v++ {
			if twigs[v].links = 0; found.sets[v] == v { // the write maps the page
				twigs[v].links = link(v)
			}
		}
	})
	workers.each(uint32(len(found.edges)), func(from, to uint32) {
		edges := found.edges[from:to]
		for _, e := range edges {
			fetch(&twigs[e.V].size)
		}
		var row uint64
		for i, e := range edges {
			atomic.AddUint64(&twigs[e.V].links, link(e.U))
			if row += link(e.V); i+1 == len(edges) || edges[i+1].U != e.U {
				atomic.AddUint64(&twigs[e.U].links, row)
				row = 0
			}
		}
	})
	cells := bigmem.View[uint32](found.edges[:n])
	f := &forest{crew: workers, parent: cells[:n:n], peeled: cells[n:]}
	(&peeling{forest: f, twigs: twigs}).run()
	f.number(twigs)
	return f, twigs
}

// peeling fills in the parents, the sizes and the order of peeling.
type peeling struct {
	*forest
	twigs  []twig
	queued uint32 // the length of peeled so far
	placed uint32 // the vertices in the trees that are finished
}

func (p *peeling) run() {
	p.each(uint32(len(p.twigs)), func(from, to uint32) {
		leaves := make([]uint32, 0, group)
		for v := from; v < to; v++ {
			if uint32(p.twigs[v].links) == 1 {
				leaves = append(leaves, v)
			}
		}
		p.enqueue(leaves)
	})
	for done := uint32(0); done < p.queued && p.ctx.Err() == nil; {
		round := stretch{from: done, to: p.queued, wide: p.queued-done >= 2*share}
		p.sweep(round, p.peel)
		done = round.to
		if last := len(p.stretches) - 1; last >= 0 && !round.wide && !p.stretches[last].wide {
			p.stretches[last].to = done
		} else {
			p.stretches = append(p.stretches, round)
		}
	}
}

func (p *peeling) enqueue(leaves []uint32) {
	if len(leaves) > 0 {
		copy(p.peeled[take(&p.queued, uint32(len(leaves))):], leaves)
	}
}

func (p *peeling) peel(leaves []uint32) {
	twigs, parent := p.twigs, p.parent
	for _, v := range leaves {
		parent[v] = uint32(twigs[v].links >> 32)
		twigs[v].size++
	}
	var inTrees uint32
	for _, v := range leaves {
		if fetch(&twigs[parent[v]].size); parent[v] == v {
			inTrees += twigs[v].size
		}
	}
	var next uint32
	if inTrees > 0 {
		next = take(&p.placed, inTrees)
	}
	bared := make([]uint32, 0, group)
	for _, v := range leaves {
		own, above := &twigs[v], &twigs[parent[v]]
		if own == above {
			own.first, next = next, next+own.size
			continue
		}
		own.first = 1 + take(&above.size, own.size)
		if uint32(atomic.AddUint64(&above.links, -link(v))) == 1 {
			bared = append(bared, parent[v])
		}
	}
	p.enqueue(bared)
}

// number gives each twig its position and depth.
func (f *forest) number(twigs []twig) {
	f.downwards(func(vertices []uint32) {
		for _, v := range vertices {
			fetch(&twigs[v].size)
			fetch(&twigs[f.parent[v]].size)
		}
		var deepest uint64
		for _, v := range slices.Backward(vertices) {
			own, above := &twigs[v], &twigs[f.parent[v]]
			if own == above {
				own.links = 0
				continue
			}
			own.first, own.links = own.first+above.first, above.links+1
			deepest = max(deepest, own.links)
		}
		raise(&f.height, uint32(deepest))
	})
}

func (f *forest) sweep(s stretch, visit func(vertices []uint32)) {
	vertices := f.peeled[s.from:s.to]
	if s.wide {
		f.each(s.to-s.from, func(from, to uint32) { visit(vertices[from:to]) })
		return
	}
	for ; len(vertices) > 0 && f.ctx.Err() == nil; vertices = vertices[min(group, len(vertices)):] {
		visit(vertices[:min(group, len(vertices))])
	}
}

// upwards calls visit with groups of vertices, at once where it can. Taken from
// the front of its group, a vertex comes after its children.
func (f *forest) upwards(visit func(vertices []uint32)) {
	for _, s := range f.stretches {
		f.sweep(s, visit)
	}
}

// downwards is the reverse: taken from the back, a vertex comes after its parent.
func (f *forest) downwards(visit func(vertices []uint32)) {
	for _, s := range slices.Backward(f.stretches) {
		if s.wide {
			f.sweep(s, visit)
			continue
		}
		for left := f.peeled[s.from:s.to]; len(left) > 0 && f.ctx.Err() == nil; left = left[:max(0, len(left)-group)] {
			visit(left[max(0, len(left)-group):])
		}
	}
}
