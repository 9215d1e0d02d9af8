package memdfs

import (
	"errors"
	"slices"

	"github.com/sdfs-big/sdfs-big/core/internal/crew"
	"github.com/sdfs-big/sdfs-big/core/internal/prefetch"
	"github.com/sdfs-big/sdfs-big/internal/bigmem"
)

// The plain way to build adjacency lists takes as much memory again as the edges.
// But a pair is 8 bytes, and so are its two entries, so the lists can take the
// pairs' place. The V of each edge is an entry of U's list, a forward entry.
//
//  1. The forward entries are grouped by U at the top of the room, in 4 bytes each.
//  2. Each group moves down to the end of its vertex's list.
//  3. Each forward entry gives a backward entry, in the first part of V's list.
//
// The result does not depend on the number of threads.

// Room is the memory that Build may overwrite.
type Room struct {
	// Cells starts with the edges. Unless those are sorted by U, more cells should
	// follow: Build is fastest with one for each edge, and slow with none.
	Cells []uint32
	// Sorted promises that the edges are sorted by U.
	Sorted bool
	// First has n+1 cells. It and Landmarks belong to the lists from then on.
	First     []uint32
	Landmarks []int64
	// Scratch has n cells, and is free again when Build returns.
	Scratch []uint32
}

var errTooManyRepeats = errors.New("over 2^32 stored edges, with their repeats, meet at one vertex; use a smaller k")

// Build makes the lists of the first count edges in the room. Their ends are from
// `from` up to n, of which there is at least one. It leaves the cells of lower
// vertices alone.
func Build(c crew.Crew, room Room, count int, from uint32) (*Lists, error) {
	b := builder{
		crew: c, from: from, n: uint32(len(room.Scratch)), cells: room.Cells, sorted: room.Sorted, edges: bigmem.View[Edge](room.Cells[:2*count]),
		forward: room.Scratch, lists: &Lists{first: offsets{low: room.First}, entries: room.Cells[:2*count], landmarks: room.Landmarks},
	}
	b.lists.local = mostlyLocal(b.edges)
	if err := c.Steps(b.group, b.survey, b.measureLists, b.placeForward, b.placeBackward); err != nil {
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
	sorted  bool
	pieces  []piece
	lists   *Lists
}

// survey cuts the vertices into pieces, and starts each list's length at its forward entries.
func (b *builder) survey() error {
	for from := int(b.from); from < int(b.n); from += crew.Grain {
		b.pieces = append(b.pieces, piece{interval: interval{uint32(from), uint32(min(from+crew.Grain, int(b.n)))}})
	}
	err := b.crew.Run(len(b.pieces), func(i int) {
		p, total := &b.pieces[i], 0
		for _, count := range b.forward[p.from:p.to] {
			total += int(count)
		}
		p.end = total
		copy(b.lists.first.low[p.from:p.to], b.forward[p.from:p.to])
	})
	total := 0
	for i := range b.pieces {
		p := &b.pieces[i]
		p.start, p.end, total = total, total+p.end, total+p.end
	}
	switch {
	case err == nil && total != len(b.grouped):
		return errTooManyRepeats
	case err != nil || !b.lists.local:
		return err
	}
	return b.crew.Run(len(b.pieces), func(i int) {
		p, least, most := &b.pieces[i], noVertex, uint32(0)
		for _, v := range b.grouped[p.start:p.end] {
			least, most = min(least, v), max(most, v)
		}
		p.touched = interval{least, most + 1}
	})
}

// measureLists adds the backward entries to the lengths, and turns those into offsets.
func (b *builder) measureLists() (err error) {
	if b.lists.local {
		err = asRangeOwners(b.crew, b.pieces, b.countLocal)
	} else {
		err = asOwners(b.crew, len(b.grouped), b.countScattered)
	}
	if err == nil && b.lists.first.sum(b.from) != len(b.lists.entries) {
		return errTooManyRepeats
	}
	return err
}

func (b *builder) countLocal(own interval) {
	length := b.lists.first.low[own.from:own.to]
	for _, p := range b.pieces {
		if !own.meets(p.touched) || b.crew.Stopped() {
			continue
		}
		for _, v := range b.grouped[p.start:p.end] {
			if i := int(v - own.from); i < len(length) {
				length[i]++
			}
		}
	}
}

func (b *builder) countScattered(o owner) {
	var owned [batch]uint32
	for ends := range slices.Chunk(b.grouped, batch) {
		if b.crew.Stopped() {
			return
		}
		countEach(b.lists.first.low, owned[:o.pick(&owned, ends)])
	}
}

// pick copies the owner's of at most batch vertices.
//
//go:noinline
func (o owner) pick(owned *[batch]uint32, vertices []uint32) (count int) {
	for _, v := range vertices {
		owned[uint(count)%batch] = v
		count += crew.Bit(o.has(v))
	}
	return count
}

func countEach(counts, vertices []uint32) {
	prefetch.Of(counts).At(vertices)
	for _, v := range vertices {
		counts[v]++
	}
}

// placeForward moves the groups down. It also puts the number of a list's backward
// entries, if it has any, in the first cell that they will take.
//
// A group moves down by at least the number of backward entries of the vertices
// after it. So the pieces go in rounds, each of which ends before it would overwrite
// a group that it has yet to read, and is then safe to share.
func (b *builder) placeForward() error {
	for pieces := b.pieces; len(pieces) > 0; {
		unread, count := len(b.cells)-len(b.grouped)+pieces[0].start, 1
		for count < len(pieces) && b.lists.first.at(pieces[count].to) <= unread {
			count++
		}
		if err := b.crew.Run(count, func(i int) { b.moveGroups(pieces[i]) }); err != nil {
			return err
		}
		pieces = pieces[count:]
	}
	return nil
}

func (b *builder) moveGroups(p piece) {
	// In a sparse graph, a loop over each group would mispredict its end. So a short
	// one is copied as a block, whose tail the next lists overwrite.
	const block = 4
	first, cells := &b.lists.first, b.cells
	start, read, limit := first.at(p.from), len(cells)-len(b.grouped)+p.start, first.at(p.to)
	for i, count := range b.forward[p.from:p.to] {
		end := first.at(p.from + uint32(i) + 1)
		to := end - int(count)
		if count <= block && to+block <= min(limit, read) && read+block <= len(cells)-len(b.grouped)+p.end {
			cells[start] = uint32(to - start)
			*(*[block]uint32)(cells[to:]) = *(*[block]uint32)(cells[read:])
		} else {
			if to > start {
				cells[start] = uint32(to - start)
			}
			copy(cells[to:end], cells[read:])
		}
		start, read = end, read+int(count)
	}
}

// placeBackward goes down through the vertices, so that backward entries ascend.
func (b *builder) placeBackward() error {
	if b.lists.local {
		return asRangeOwners(b.crew, b.pieces, b.enterLocal)
	}
	return asOwners(b.crew, len(b.edges), b.enterScattered)
}

func (b *builder) enterLocal(own interval) {
	first, entries := &b.lists.first, b.lists.entries
	for _, p := range slices.Backward(b.pieces) {
		if !own.meets(p.touched) || b.crew.Stopped() {
			continue
		}
		for u := p.to; u > p.from; u-- {
			end := first.at(u)
			for _, v := range entries[end-int(b.forward[u-1]) : end] {
				if own.has(v) {
					enter(entries[first.at(v):], u-1)
				}
			}
		}
	}
}

// enter adds a backward entry. The list's first cell counts the entries still to
// come, until the last of them takes its place.
func enter(list []uint32, u uint32) {
	list[0]--
	list[list[0]] = u
}

func (b *builder) enterScattered(o owner) {
	first, entries := &b.lists.first, b.lists.entries
	var owned [2 * batch]Edge
	count := 0
	for u := b.n; u > b.from; u-- {
		end := first.at(u)
		for row := entries[end-int(b.forward[u-1]) : end]; len(row) > 0; row = row[min(len(row), batch):] {
			for _, v := range row[:min(len(row), batch)] {
				owned[uint(count)%(2*batch)] = Edge{U: u - 1, V: v}
				count += crew.Bit(o.has(v))
			}
			if count >= batch {
				if b.crew.Stopped() {
					return
				}
				b.lists.enterAll(owned[:count])
				count = 0
			}
		}
	}
	b.lists.enterAll(owned[:count])
}

// enterAll writes each edge's U into V's list, for fewer than 2·batch edges.
func (g *Lists) enterAll(edges []Edge) {
	var lines [2 * batch]uint32
	prefetch.Of(g.first.low).AtV(edges)
	for i, e := range edges {
		lines[uint(i)%(2*batch)] = uint32(uint(g.first.at(e.V)) / lineEntries)
	}
	g.lines().At(lines[:len(edges)])
	for _, e := range edges {
		enter(g.entries[g.first.at(e.V):], e.U)
	}
}
