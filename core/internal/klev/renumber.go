package klev

import (
	"slices"

	"github.com/sdfs-big/sdfs-big/core/internal/crew"
	"github.com/sdfs-big/sdfs-big/core/internal/prefetch"
	"github.com/sdfs-big/sdfs-big/core/internal/sift"
	"github.com/sdfs-big/sdfs-big/internal/bigmem"
	"github.com/sdfs-big/sdfs-big/internal/bitset"
)

// Regrowing by the vertices' own numbers would miss the cache at every step. But
// vertices that were near each other in the old tree are mostly neighbours. So the
// positions are kept, and only closed up: first what stands, which is now final,
// and then blob after blob, each in its old order but with its root in front.

// renumberer is the second half of the phase falling. Its arrays are by position.
type renumberer struct {
	crew   crew.Crew
	from   uint32 // the first position that was not final
	finals uint32 // the first that will not be
	status []status
	dirty  bitset.Set

	// These are moved to the new positions.
	position []uint32 // by vertex
	parent   []uint32 // of a blob's root, its anchor
	weight   []sift.Weight
	room     []Edge     // has the sample, and takes the blobs' edges
	blobs    bitset.Set // takes the first position of each blob

	// rep has each fallen vertex's set, and then every vertex's new position.
	rep []uint32
	// anchors has each fallen vertex's anchor, and then its lowest standing neighbour.
	// Only a root needs that, so a representative that is not its blob's root has the root
	// there instead. In the end it is scratch for moving the parents and the weights.
	anchors []uint32
	// size is by representative: of its blob, and then the next new position in it.
	// It lies in the room, and is void once the edges are there.
	size []uint32
}

// run returns the new number of final vertices, and the edges within blobs. The
// sample is room[start:end].
func (r *renumberer) run(start, end int) (finals uint32, edges []Edge, err error) {
	// The old tree edges go before the sample, and those that do not fit there after it.
	fell := len(r.status) - int(r.finals)
	edges = r.room[:end+max(0, fell-start)]
	treeEdge := func(i uint32) *Edge { return &edges[int(i)+(end-start)*crew.Bit(int(i) >= start)] }
	err = r.crew.Steps(
		r.findRoots,
		r.number,
		func() error { return r.moveParents(treeEdge) },
		r.moveWeights,
		func() error { return movePositions(r.crew, r.position, r.rep, r.from) },
		func() (err error) {
			for i := fell; i < start; i++ {
				edges[i] = Edge{U: r.from, V: r.from}
			}
			edges, err = crew.Keep(r.crew, edges, r.moveEdges)
			return err
		},
	)
	return r.finals, edges, err
}

func (r *renumberer) sweep(work func(from, to uint32)) error {
	return r.crew.Sweep(r.from, uint32(len(r.status)), work)
}

// findRoots picks the vertex of each blob that has the lowest standing neighbour.
func (r *renumberer) findRoots() error {
	flags, rep, anchors := r.status, r.rep, r.anchors
	err := r.sweep(func(from, to uint32) {
		for p := from; p < to; p++ {
			if flags[p]&fallen == 0 {
				continue
			}
			// An anchor is lower than the parent.
			switch old := anchors[p]; {
			case old != none && flags[old]&fallen == 0:
			case flags[p]&merged == 0 && flags[r.parent[p]]&fallen == 0:
				anchors[p] = r.parent[p]
			default:
				anchors[p] = none
			}
		}
	})
	for p := r.from; int(p) < len(flags) && err == nil; p++ {
		if flags[p]&fallen == 0 {
			continue
		}
		// A set's representative is its least member, so one step has the answer.
		first := rep[rep[p]]
		rep[p] = first
		if first == p {
			r.size[p] = 0
			flags[p] |= blobRoot
		} else if anchors[p] != none && anchors[p]+1 > anchors[r.rootOf(first)]+1 {
			flags[first] &^= blobRoot
			anchors[first] = p
		}
		r.size[first]++
	}
	return err
}

func (r *renumberer) rootOf(rep uint32) uint32 {
	if r.status[rep]&blobRoot != 0 {
		return rep
	}
	return r.anchors[rep]
}

// number gives out the new positions.
func (r *renumberer) number() error {
	flags, next, move := r.status, r.size, r.rep
	clear(r.blobs)
	standing, free, anyMoved := r.from, r.finals, false
	for p := r.from; int(p) < len(flags); p++ {
		first := r.rep[p]
		switch {
		case flags[p]&(fallen|moved) == 0:
			move[p] = standing
			standing++
		case flags[p]&moved != 0:
			anyMoved = true
		case flags[p]&marked != 0: // a root, which was numbered when its representative came
			flags[p] ^= marked | blobRoot
		case first != p:
			move[p] = next[first]
			next[first]++
		default:
			root, size := r.rootOf(p), r.size[p]
			if r.anchors[root] == none {
				return contradiction("a blob hangs from nothing")
			}
			r.blobs.Add(free)
			move[root], next[p] = free, free+1
			if root != p {
				flags[root] |= marked
				move[p], next[p] = free+1, free+2
			}
			free += size
		}
	}
	if anyMoved {
		r.numberMoved(standing)
	}
	return nil
}

// numberMoved numbers the vertices that moved within the window, parents first.
func (r *renumberer) numberMoved(next uint32) {
	var path []uint32
	for p := r.from; int(p) < len(r.status); p++ {
		path = path[:0]
		for above := p; r.status[above]&moved != 0; above = r.parent[above] {
			path = append(path, above)
		}
		for _, above := range slices.Backward(path) {
			r.status[above] &^= moved
			r.rep[above] = next
			next++
		}
	}
}

// moveParents also lists the old tree edges, one for each fallen vertex. That of a
// merged node is a link or an anchor by now, so it gets a loop.
func (r *renumberer) moveParents(treeEdge func(uint32) *Edge) error {
	move, newParent := r.rep, r.anchors
	err := r.sweep(func(from, to uint32) {
		for p := from; p < to; p++ {
			up, flags := r.parent[p], r.status[p]
			if flags&merged != 0 {
				up = p
			}
			if flags&fallen != 0 {
				*treeEdge(move[p] - r.finals) = Edge{U: p, V: up}
			}
			if flags&blobRoot != 0 {
				up = r.anchors[p]
			}
			if up >= r.from {
				up = move[up]
			}
			newParent[p] = up
		}
	})
	if err != nil {
		return err
	}
	return r.sweep(func(from, to uint32) {
		for p := from; p < to; p++ {
			r.parent[move[p]] = newParent[p]
		}
	})
}

// moveWeights sets DirtyBit. A spine's edges were not sampled, so if it fell it is dirty.
func (r *renumberer) moveWeights() error {
	newWeight := bigmem.Bytes(r.anchors)
	err := r.sweep(func(from, to uint32) {
		for p := from; p < to; p++ {
			dirty := crew.Bit(r.dirty.Has(p)) | crew.Bit(r.status[p]&onSpine != 0)
			newWeight[r.rep[p]] = r.weight[p]%sift.Weights | sift.DirtyBit*sift.Weight(dirty)
		}
	})
	copy(r.weight[r.finals:], newWeight[r.finals:])
	return err
}

// moveEdges keeps the edges within blobs.
func (r *renumberer) moveEdges(edges []Edge) (count int) {
	move, finals := r.rep, r.finals
	for group := range slices.Chunk(edges, fetchBatch) {
		prefetch.Of(move).AtEnds(group)
		for _, e := range group {
			e = Edge{U: move[e.U], V: move[e.V]}
			edges[count] = e
			count += crew.Bit(min(e.U, e.V) >= finals) & crew.Bit(e.U != e.V)
		}
	}
	return count
}
