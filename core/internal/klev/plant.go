package klev

import (
	"math"

	"github.com/sdfs-big/sdfs-big/core/internal/crew"
	"github.com/sdfs-big/sdfs-big/core/internal/prefetch"
	"github.com/sdfs-big/sdfs-big/core/internal/sift"
)

// A pass must answer "is x an ancestor of y?" for every edge, and should let fall
// as little as it can. So each regrown tree is numbered in preorder, which makes
// that a comparison, with the heaviest child first, which makes the paths that
// stand those with the most lost edges. A tree that lost none is final instead.
//
// The regrow has listed the trees in a preorder of its own. An index into that list
// is called i here, and arrays by i are read in sequence.

// planter is the first half of the phase planting.
type planter struct {
	crew     crew.Crew
	from     uint32 // the first i; all before it is final
	numbered bool   // position is in use

	order    []uint32      // by i: the vertex's old position
	parent   []uint32      // by i, and then by the new position
	weight   []sift.Weight // by the old position, with DirtyBit, and then by the new
	position []uint32      // by vertex: its old position, and then its new
	end      []uint32      // by the new position: the one after its subtree

	// The rest is scratch.
	size         []uint32      // by i: of the subtree
	dirtyDegrees []uint32      // by i: the sum of the degrees of the subtree's dirty vertices
	move         []uint32      // by the old position: the new one. It takes the memory of dirtyDegrees.
	place        []uint32      // by i: the new position
	newParent    []uint32      // by the new position
	weights      []sift.Weight // by i
}

// run returns the number of final vertices.
func (p *planter) run() (finals uint32, err error) {
	n := len(p.order)
	if int(p.from) == n {
		return p.from, nil
	}
	err = p.crew.Steps(
		p.weighVertices,
		func() error { return p.eachTree(p.weighSubtrees) },
		func() error { finals = p.placeRoots(); return nil },
		func() error { return p.eachTree(p.placeChildren) },
		p.moveArrays,
		p.moveVertices,
	)
	return finals, err
}

func (p *planter) sweep(work func(from, to uint32)) error {
	return p.crew.Sweep(p.from, uint32(len(p.order)), work)
}

func (p *planter) isRoot(i uint32) bool { return p.parent[i] < p.from || p.parent[i] == i }

// eachTree calls work on ranges of whole trees.
func (p *planter) eachTree(work func(from, to uint32)) error {
	return p.sweep(func(from, to uint32) {
		for from < to && !p.isRoot(from) {
			from++
		}
		if from == to {
			return
		}
		for int(to) < len(p.order) && !p.isRoot(to) {
			to++
		}
		work(from, to)
	})
}

func (p *planter) weighVertices() error {
	var dirtyDegreeOf [2 * sift.Weights]uint32
	for w := range sift.Weights {
		dirtyDegreeOf[w|int(sift.DirtyBit)] = max(1, sift.DegreeOf(sift.Weight(w)))
	}
	return p.sweep(func(from, to uint32) {
		fetching(prefetch.Of(p.weight), p.order, from, to, func(from, to uint32) {
			for i := from; i < to; i++ {
				w := p.weight[p.order[i]]
				p.weights[i], p.dirtyDegrees[i], p.size[i] = w&^sift.DirtyBit, dirtyDegreeOf[w], 1
			}
		})
	})
}

func (p *planter) weighSubtrees(from, to uint32) {
	parent, size, dirtyDegrees := p.parent, p.size, p.dirtyDegrees
	for i := to - 1; i > from; i-- {
		if up := parent[i]; up >= from && up != i {
			size[up] += size[i]
			dirtyDegrees[up] = uint32(min(uint64(dirtyDegrees[up])+uint64(dirtyDegrees[i]), math.MaxUint32))
		}
	}
}

// placeRoots puts the complete trees first, and returns where they end.
func (p *planter) placeRoots() (finals uint32) {
	finals, live := p.from, uint32(len(p.order))
	for root := p.from; int(root) < len(p.order); root += p.size[root] {
		// Two vertices cannot have a cross edge.
		if size := p.size[root]; p.dirtyDegrees[root] == 0 || size <= 2 {
			p.place[root], finals = finals, finals+size
		} else {
			live -= size
			p.place[root] = live
		}
	}
	return finals
}

func (p *planter) placeChildren(from, to uint32) {
	size, dirtyDegrees, place := p.size, p.dirtyDegrees, p.place
	for i := from; i < to; i++ {
		end, heaviest := i+size[i], i+1
		if heaviest == end {
			continue
		}
		for child := heaviest + size[heaviest]; child < end; child += size[child] {
			if dirtyDegrees[child] > dirtyDegrees[heaviest] || dirtyDegrees[child] == dirtyDegrees[heaviest] && size[child] > size[heaviest] {
				heaviest = child
			}
		}
		place[heaviest] = place[i] + 1
		next := place[heaviest] + size[heaviest]
		for child := i + 1; child < end; child += size[child] {
			if child != heaviest {
				place[child], next = next, next+size[child]
			}
		}
	}
}

// moveArrays puts all that is by position in the new order.
func (p *planter) moveArrays() error {
	if p.move = p.dirtyDegrees; !p.numbered {
		p.move = p.position
		for i, v := range p.order[:p.from] {
			p.position[v] = uint32(i)
		}
	}
	err := p.sweep(func(from, to uint32) {
		for i := from; i < to; i++ {
			at, up := p.place[i], p.parent[i]
			if up >= p.from {
				up = p.place[up]
			}
			p.newParent[at], p.end[at], p.weight[at] = up, at+p.size[i], p.weights[i]
		}
		scatter(p.move, p.order[from:to], p.place[from:to])
	})
	if err != nil {
		return err
	}
	return p.sweep(func(from, to uint32) { copy(p.parent[from:to], p.newParent[from:to]) })
}

func (p *planter) moveVertices() error {
	if !p.numbered {
		return nil
	}
	return movePositions(p.crew, p.position, p.move, p.from)
}
