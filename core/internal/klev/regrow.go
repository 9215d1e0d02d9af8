package klev

import (
	"sync/atomic"

	"github.com/sdfs-big/sdfs-big/core/internal/crew"
	"github.com/sdfs-big/sdfs-big/core/internal/memdfs"
	"github.com/sdfs-big/sdfs-big/internal/bitset"
)

// A blob has no tree, only edges: its part of the sample, its links and its old
// tree edges. A depth-first search of those gives it one. If the blob lost no edge
// that tree is final, and otherwise it is the next pass's T_C. Blobs share no
// vertex, so they are regrown side by side.

// regrower is the phase regrowing, and the common part of firstRegrow.
type regrower struct {
	crew     crew.Crew
	announce func(string)
	room     memdfs.Room
	trees    memdfs.Trees
}

// build makes lists of the first count edges in the room.
func (r regrower) build(count int, from uint32) (*memdfs.Lists, error) {
	r.announce("building lists")
	graph, err := memdfs.Build(r.crew, r.room, count, from)
	if err == nil {
		r.announce("searching in memory")
	}
	return graph, err
}

// growBlobs regrows the blobs, which fill the positions from `from` on. Each starts
// at a member of starts, with its root, whose parent is the blob's anchor.
func (r regrower) growBlobs(edges int, from uint32, starts bitset.Set) error {
	n := uint32(len(r.trees.Order))
	if from == n {
		return nil
	}
	graph, err := r.build(edges, from)
	if err != nil {
		return err
	}
	var disconnected atomic.Bool
	// A piece takes the blobs that start in it.
	err = r.crew.Sweep(from, n, func(from, to uint32) {
		if from = starts.Next(from, to); from == to {
			return
		}
		to = starts.Next(to, n)
		walker := memdfs.NewWalker(r.crew, graph, r.trees, from, to, from)
		for root := from; root < to && walker.Grow(root, r.trees.Parent[root]); {
			if root = starts.Next(root+1, to); walker.Next() != root {
				disconnected.Store(true)
				return
			}
		}
	})
	if err == nil && disconnected.Load() {
		return contradiction("a blob is not connected")
	}
	return err
}
