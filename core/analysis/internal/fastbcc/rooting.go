package fastbcc

import (
	"slices"
	"sync/atomic"

	"github.com/sdfs-big/sdfs-big/core/internal/crew"
	"github.com/sdfs-big/sdfs-big/internal/bigmem"
)

// Walking a forest down from its roots needs adjacency lists, and is one chain of
// cache misses. Instead its leaves are peeled off, round after round. The only
// neighbour that a leaf has left is its parent, so a count and a sum of the
// neighbours are enough, and the leaves of a round are independent.
//
// A round takes its leaves from all over memory, which wastes the locality of a
// graph whose neighbours have nearby ids. So each district of consecutive vertices
// first peels, in the cache, the subtrees that hang within it.

const district = 1 << 15

// twig is a vertex while the forest is rooted.
type twig struct {
	// size counts the vertices below it that have been peeled, and then itself.
	size uint32
	// first is how far it comes after its parent in the preorder, and in the end
	// its position.
	first uint32
	// links has the number of its unpeeled neighbours in the low half, and their
	// sum in the high half. A root is its own neighbour, so it is peeled last. In
	// the end the halves hold the depth and the parent's position.
	links uint64
}

func link(neighbour uint32) uint64 { return uint64(neighbour)<<32 | 1 }

// root turns the edges of the first pass into a forest, which takes their memory.
func root(workers crew.Crew, found *spanning) (*forest, []twig) {
	n := len(found.sets)
	twigs := bigmem.Records[twig](n)
	inGroups(workers, uint32(n), func(from, to uint32) {
		for v := from; v < to; v++ {
			if twigs[v].links = 0; found.sets[v] == v { // the write maps the page
				twigs[v].links = link(v)
			}
		}
	})
	inGroups(workers, uint32(len(found.edges)), func(from, to uint32) {
		edges := found.edges[from:to]
		for _, e := range edges {
			crew.Fetch(&twigs[e.V].size)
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
	f := &forest{workers: workers, parent: cells[:n:n], peeled: cells[n:]}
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
	p.districts = make([]stretch, (len(p.twigs)+district-1)/district)
	_ = p.workers.SweepBy(district, 0, uint32(len(p.twigs)), p.peelDistrict)
	done := p.queued
	inGroups(p.workers, uint32(len(p.twigs)), func(from, to uint32) {
		leaves := make([]uint32, 0, group)
		for v := from; v < to; v++ {
			if uint32(p.twigs[v].links) == 1 {
				leaves = append(leaves, v)
			}
		}
		p.enqueue(leaves)
	})
	for done < p.queued && !p.workers.Stopped() {
		round := stretch{from: done, to: p.queued, wide: p.queued-done >= 2*share}
		p.forwards(round, p.peel)
		done = round.to
		if last := len(p.rounds) - 1; last >= 0 && !round.wide && !p.rounds[last].wide {
			p.rounds[last].to = done
		} else {
			p.rounds = append(p.rounds, round)
		}
	}
}

// peelDistrict writes to no vertex outside the district, and leaves the roots.
func (p *peeling) peelDistrict(from, to uint32) {
	var room [district]uint32
	twigs, leaves := p.twigs, room[:0]
	consider := func(v uint32) {
		if parent := uint32(twigs[v].links >> 32); parent-from < to-from && uint32(twigs[v].links) == 1 && parent != v {
			leaves = append(leaves, v)
		}
	}
	for v := from; v < to; v++ {
		consider(v)
	}
	for i := 0; i < len(leaves); i++ { //nolint:intrange // leaves grows
		v := leaves[i]
		own, parent := &twigs[v], uint32(twigs[v].links>>32)
		above := &twigs[parent]
		p.parent[v], *own = parent, twig{size: own.size + 1, first: 1 + above.size}
		above.size, above.links = above.size+own.size, above.links-link(v)
		consider(parent)
	}
	at := take(&p.queued, uint32(len(leaves)))
	p.districts[from/district] = stretch{from: at, to: at + uint32(copy(p.peeled[at:], leaves))}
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
		if crew.Fetch(&twigs[parent[v]].size); parent[v] == v {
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

// number gives each twig its position, its depth and its parent's position.
func (f *forest) number(twigs []twig) {
	f.downwards(func(vertices []uint32) {
		for _, v := range vertices {
			crew.Fetch(&twigs[v].size)
			crew.Fetch(&twigs[f.parent[v]].size)
		}
		var deepest uint32
		for _, v := range slices.Backward(vertices) {
			own, above := &twigs[v], &twigs[f.parent[v]]
			if own == above {
				own.links = uint64(own.first) << 32
				continue
			}
			depth := uint32(above.links) + 1
			own.first, own.links = own.first+above.first, uint64(above.first)<<32|uint64(depth)
			deepest = max(deepest, depth)
		}
		crew.Raise(&f.height, deepest)
	})
}
