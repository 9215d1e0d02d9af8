package fastbcc

import (
	"slices"
	"sync/atomic"

	"github.com/sdfs-big/sdfs-big/core/internal/crew"
	"github.com/sdfs-big/sdfs-big/internal/bitset"
	"github.com/sdfs-big/sdfs-big/internal/preorder"
)

// joinUpwards completes the blocks: a vertex is in the set of its parent if an
// edge leads from its subtree out of the parent's. It returns false if an edge
// leaves a whole tree, which one of the first pass cannot.
func (f *forest) joinUpwards(reaches []reach, s sets) bool {
	var leaks atomic.Bool
	f.upwards(func(vertices []uint32) {
		for _, v := range vertices {
			crew.Fetch(&reaches[v].size)
			crew.Fetch(&reaches[f.parent[v]].size)
			crew.Fetch(&s[v])
			crew.Fetch(&s[f.parent[v]])
		}
		for _, v := range vertices {
			own, above := &reaches[v], &reaches[f.parent[v]]
			switch {
			case above.holds(own.low) && above.holds(own.high):
			case own == above:
				leaks.Store(true)
			default:
				s.union(v, f.parent[v])
				crew.Lower(&above.low, own.low)
				crew.Raise(&above.high, own.high)
			}
		}
	})
	return !leaks.Load()
}

// place is a vertex while the forest is laid out by block.
//
// A top child is a vertex whose parent is the top of its block, and so is in
// another set. Moving siblings is all that it takes to put the top children of a
// block side by side. The first of them is the head, and its size grows to cover
// the rest.
type place struct {
	size uint32
	// first is how far it comes after its parent, and in the end its position. A
	// root keeps its position throughout.
	first uint32
	// used counts the positions handed to its children. Then it holds the role.
	used uint32
	// block belongs to the set that the vertex leads. It counts the positions handed
	// to the top children, and then is how far the head comes after its parent.
	block uint32
}

// The roles of a vertex.
const (
	inner = iota
	head
	loneHead // of a bridge
)

type layout struct {
	*forest
	places []place
	leader sets       // each vertex holds its leader
	tops   bitset.Set // the top children
	shared bitset.Set // the leaders of sets with other members
}

// layOut fills in the Layout and the marks of cuts. It uses the forest up, and
// takes over spare.
func (f *forest) layOut(cuts *Cuts, places []place, blocks sets, spare bitset.Set) {
	n := uint32(len(places))
	clear(spare)
	l := layout{f, places, blocks, spare, bitset.New(n)}
	for _, step := range []func(from, to uint32){l.flatten, l.placeChildren, l.placeBlocks, l.placeTopChildren} {
		inGroups(f.workers, n, step)
	}
	f.downwards(func(vertices []uint32) {
		for _, v := range vertices {
			crew.Fetch(&places[v].size)
			crew.Fetch(&places[f.parent[v]].size)
		}
		for _, v := range slices.Backward(vertices) {
			if p := f.parent[v]; p != v {
				places[v].first += places[p].first
			}
		}
	})

	clear(l.tops)
	clear(l.shared)
	cuts.Layout = preorder.Layout{Order: f.peeled, Size: blocks}
	cuts.Heads, cuts.AboveHeads, cuts.Bridges = l.tops, l.shared, bitset.New(n)
	inGroups(f.workers, n, func(from, to uint32) {
		for v := from; v < to; v++ {
			own := &places[v]
			cuts.Layout.Order[own.first], cuts.Layout.Size[own.first] = v, own.size
			if own.used != inner {
				crew.Fetch(&places[f.parent[v]].first)
			}
		}
		for v := from; v < to; v++ {
			if own := &places[v]; own.used != inner {
				cuts.Heads.AddShared(own.first)
				cuts.AboveHeads.AddShared(places[f.parent[v]].first)
				if own.used == loneHead {
					cuts.Bridges.AddShared(own.first)
				}
			}
		}
	})
}

// flatten points each vertex at its leader. It cannot use find, which might put
// back an older member where another goroutine has just put the leader.
func (l layout) flatten(from, to uint32) {
	for v := from; v < to; v++ {
		l.places[v].used, l.places[v].block = 0, 0
		held := atomic.LoadUint32(&l.leader[v])
		if held == v {
			continue
		}
		leader := held
		for next := atomic.LoadUint32(&l.leader[leader]); next != leader; next = atomic.LoadUint32(&l.leader[leader]) {
			leader = next
		}
		l.shared.AddShared(leader)
		for on := v; held != leader; on, held = held, atomic.LoadUint32(&l.leader[held]) {
			atomic.StoreUint32(&l.leader[on], leader)
		}
	}
}

// placeChildren places top children within their block, and others within their parent.
func (l layout) placeChildren(from, to uint32) {
	for _, p := range l.parent[from:to] {
		crew.Fetch(&l.leader[p])
		crew.Fetch(&l.places[p].used)
	}
	for v := from; v < to; v++ {
		switch own, p := &l.places[v], l.parent[v]; {
		case p == v:
		case l.leader[p] == l.leader[v]:
			own.first = 1 + take(&l.places[p].used, own.size)
		default:
			own.first = take(&l.places[l.leader[v]].block, own.size)
			l.tops.Add(v)
		}
	}
}

// placeBlocks has each head place its block within its parent.
func (l layout) placeBlocks(from, to uint32) {
	for v := l.tops.Next(from, to); v < to; v = l.tops.Next(v+1, to) {
		crew.Fetch(&l.places[l.parent[v]].used)
	}
	for v := l.tops.Next(from, to); v < to; v = l.tops.Next(v+1, to) {
		if own := &l.places[v]; own.first == 0 {
			block := &l.places[l.leader[v]].block
			own.size = *block
			*block = 1 + take(&l.places[l.parent[v]].used, own.size)
		}
	}
}

// placeTopChildren places them within their parent, and gives every vertex its role.
func (l layout) placeTopChildren(from, to uint32) {
	for v := from; v < to; v++ {
		own := &l.places[v]
		own.used = inner
		if !l.tops.Has(v) {
			continue
		}
		if !l.shared.Has(l.leader[v]) {
			own.used = loneHead
		} else if own.first == 0 {
			own.used = head
		}
		own.first += l.places[l.leader[v]].block
	}
}
