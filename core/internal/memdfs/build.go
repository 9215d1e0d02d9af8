package memdfs

import (
	"errors"
	"slices"
	"sync/atomic"

	"github.com/sdfs-big/sdfs-big/core/internal/crew"
	"github.com/sdfs-big/sdfs-big/internal/bigmem"
)

// The plain way to build adjacency lists takes as much memory again as the edges.
// But a pair is 8 bytes, and so are its two entries, so the lists can take the
// pairs' place. The V of each edge is an entry of U's list, a *forward* entry.
//
//  1. The forward entries are grouped by U at the top of the room, in 4 bytes each.
//  2. Each group moves down to the end of its vertex's list.
//  3. Each forward entry gives the backward entry, which fills the start of V's list.
//
// The result does not depend on the number of threads.

// Room is the memory that Build may overwrite.
type Room struct {
	// Cells starts with the edges. Unless those are sorted by U, at least one more
	// cell must follow, and Build is fastest with one more for each edge.
	Cells []uint32
	// First has n+1 cells, and belongs to the lists from then on.
	First []uint32
	// Scratch has n cells, and is free again when Build returns.
	Scratch []uint32
}

var errTooManyRepeats = errors.New("over 2^32 stored edges, with their repeats, meet at one vertex; use a smaller k")

// Build makes the lists of the first count edges in the room, whose ends are from
// `from` up to n. It leaves the cells of lower vertices alone.
func Build(c crew.Crew, room Room, count int, from uint32) (*Lists, error) {
	b := builder{
		crew: c, from: from, n: uint32(len(room.Scratch)),
		cells: room.Cells, edges: bigmem.View[Edge](room.Cells[:2*count]),
		forward: room.Scratch, lists: &Lists{first: offsets{low: room.First}, entries: room.Cells[:2*count]},
	}
	if err := c.Steps(b.countForward, b.group, b.measureLists, b.placeForward, b.placeBackward); err != nil {
		return nil, err
	}
	b.lists.setLandmarks(from, b.n)
	return b.lists, nil
}

type builder struct {
	crew    crew.Crew
	from, n uint32
	// edges, grouped and the lists' entries all lie in cells, one after the other in time.
	cells   []uint32
	edges   []Edge
	grouped []uint32
	forward []uint32 // how many forward entries each vertex has
	sorted  bool     // the edges came grouped by U
	lists   *Lists
}

func (b *builder) countForward() error {
	if err := b.crew.Sweep(b.from, b.n, func(from, to uint32) { clear(b.forward[from:to]) }); err != nil {
		return err
	}
	var unsorted atomic.Bool
	err := asOwners(b.crew, len(b.edges), func(o owner) {
		var owned [batch]uint32
		var previous uint32
		descents := 0
		for edges := range slices.Chunk(b.edges, batch) {
			if b.crew.Stopped() {
				return
			}
			count := 0
			for _, e := range edges {
				owned[count%batch] = e.U
				count += crew.Bit(o.has(e.U))
				descents |= crew.Bit(e.U < previous)
				previous = e.U
			}
			countEach(b.forward, owned[:count])
		}
		unsorted.Store(descents != 0)
	})
	b.sorted = !unsorted.Load()
	return err
}

func countEach(counts, vertices []uint32) {
	for _, v := range vertices {
		counts[v]++
	}
}

// measureLists gives each list room for its forward and its backward entries.
func (b *builder) measureLists() error {
	length := b.lists.first.low
	if err := b.crew.Sweep(b.from, b.n, func(from, to uint32) { copy(length[from:to], b.forward[from:to]) }); err != nil {
		return err
	}
	err := asOwners(b.crew, len(b.grouped), func(o owner) {
		var owned [batch]uint32
		for ends := range slices.Chunk(b.grouped, batch) {
			if b.crew.Stopped() {
				return
			}
			count := 0
			for _, v := range ends {
				owned[count%batch] = v
				count += crew.Bit(o.has(v))
			}
			countEach(length, owned[:count])
		}
	})
	if err == nil && b.lists.first.sum(b.from) != len(b.lists.entries) {
		return errTooManyRepeats
	}
	return err
}

// placeForward moves the groups down. It also puts the number of a list's
// backward entries, if it has any, in the first cell that they will take.
//
// A group moves down by at least the number of backward entries of the vertices
// after it. So the vertices go in rounds, each of which ends before it would
// overwrite a group that it has yet to read, and is then safe to share.
func (b *builder) placeForward() error {
	grain := uint32(crew.Grain)
	starts := make([]int, b.n/grain+2) // in grouped, of each piece
	err := b.crew.Sweep(b.from, b.n, func(from, to uint32) {
		total := 0
		for _, count := range b.forward[from:to] {
			total += int(count)
		}
		starts[from/grain+1] = total
	})
	for i := 1; i < len(starts); i++ {
		starts[i] += starts[i-1]
	}
	pieceEnd := func(v uint32) uint32 { return uint32(min(int(v/grain+1)*crew.Grain, int(b.n))) }
	for from := b.from; from < b.n && err == nil; {
		unread, to := len(b.cells)-len(b.grouped)+starts[from/grain], pieceEnd(from)
		for to < b.n && b.lists.first.at(pieceEnd(to)) <= unread {
			to = pieceEnd(to)
		}
		err = b.crew.Sweep(from, to, func(from, to uint32) { b.moveGroups(from, to, b.grouped[starts[from/grain]:]) })
		from = to
	}
	return err
}

func (b *builder) moveGroups(from, to uint32, groups []uint32) {
	first, entries := &b.lists.first, b.lists.entries
	start := first.at(from)
	for v := from; v < to; v++ {
		end, count := first.at(v+1), int(b.forward[v])
		if backward := end - count - start; backward > 0 {
			entries[start] = uint32(backward)
		}
		if count <= 2 {
			for i, w := range groups[:count] {
				entries[end-count+i] = w
			}
		} else {
			copy(entries[end-count:end], groups)
		}
		groups, start = groups[count:], end
	}
}

// placeBackward goes down through the vertices, so that backward entries ascend.
func (b *builder) placeBackward() error {
	return asOwners(b.crew, len(b.edges), func(o owner) {
		first, entries := &b.lists.first, b.lists.entries
		var owned [batch]Edge
		count := 0
		for u := b.n; u > b.from; {
			u--
			end := first.at(u + 1)
			for _, v := range entries[end-int(b.forward[u]) : end] {
				owned[count%batch] = Edge{U: u, V: v}
				if count += crew.Bit(o.has(v)); count == batch {
					if b.crew.Stopped() {
						return
					}
					b.lists.enter(owned[:])
					count = 0
				}
			}
		}
		b.lists.enter(owned[:count])
	})
}

// enter writes each edge's U into V's list. The list's first cell counts the
// entries still to come, until the last of them takes its place.
func (g *Lists) enter(edges []Edge) {
	var starts [batch]int
	entries := g.entries
	for i, e := range edges {
		starts[i%batch] = g.first.at(e.V)
	}
	for _, start := range starts[:len(edges)] {
		crew.Fetch(&entries[start])
	}
	for i, e := range edges {
		start := starts[i%batch]
		left := entries[start] - 1
		entries[start] = left
		entries[start+int(left)] = e.U
	}
}
