package memdfs

import (
	"slices"
	"sort"
	"sync/atomic"

	"github.com/sdfs-big/sdfs-big/core/internal/crew"
	"github.com/sdfs-big/sdfs-big/core/internal/prefetch"
)

// Edges that are not sorted must be grouped by U. That is a counting sort, which needs free room for its result.
// There may be little. But a grouped edge takes 4 bytes and frees 8, so the sort
// goes in rounds: each takes the highest vertices whose groups fit the free room,
// and leaves twice that room to the next.

// group counts each vertex's forward entries, and puts them in grouped.
func (b *builder) group() error {
	// Pages that are never touched cost nothing, so take no more than helps.
	top := min(len(b.cells), (3-crew.Bit(b.sorted))*len(b.edges))
	b.cells, b.grouped = b.cells[:top], b.cells[top-len(b.edges):top]
	if err := b.crew.Sweep(b.from, b.n, func(from, to uint32) { clear(b.forward[from:to]) }); err != nil {
		return err
	}
	if b.sorted {
		return b.groupSorted()
	}
	return b.crew.Steps(func() error { return asOwners(b.crew, len(b.edges), b.countForward) }, b.groupUnsorted)
}

// groupSorted goes down in rounds, each of which writes where the ones before it read.
func (b *builder) groupSorted() error {
	for to, size := len(b.edges), crew.Grain; to > 0; size = len(b.edges) - to {
		from := max(0, to-size)
		err := b.crew.Run((to-from+crew.Grain-1)/crew.Grain, func(piece int) {
			start := from + piece*crew.Grain
			end := min(to, start+crew.Grain)
			packRows(b.grouped[start:end], b.edges[start:end], b.forward)
		})
		if err != nil {
			return err
		}
		to = from
	}
	return nil
}

// packRows copies the V of sorted edges, and counts them by U. Other pieces may share
// the first and the last row.
func packRows(grouped []uint32, edges []Edge, forward []uint32) {
	firstRow, lastRow := edges[0].U, edges[len(edges)-1].U
	from := sort.Search(len(edges), func(i int) bool { return edges[i].U > firstRow })
	to := max(from, sort.Search(len(edges), func(i int) bool { return edges[i].U == lastRow }))
	atomic.AddUint32(&forward[firstRow], uint32(from))
	atomic.AddUint32(&forward[lastRow], uint32(len(edges)-to))
	for i := len(edges) - 1; i >= 0; i-- {
		e := edges[i]
		if grouped[i] = e.V; uint(i-from) < uint(to-from) {
			forward[e.U]++
		}
	}
}

func (b *builder) countForward(o owner) {
	var owned [batch]uint32
	for edges := range slices.Chunk(b.edges, batch) {
		if b.crew.Stopped() {
			return
		}
		for i, e := range edges {
			owned[uint(i)%batch] = e.U
		}
		countEach(b.forward, owned[:o.pick(&owned, owned[:len(edges)])])
	}
}

func (b *builder) groupUnsorted() error {
	next := &b.lists.first // where each vertex's next forward entry goes
	copy(next.low[b.from:], b.forward[b.from:])
	if next.sum(b.from) != len(b.edges) {
		return errTooManyRepeats
	}
	for edges, to := b.edges, b.n; len(edges) > 0; {
		lowest := 2*len(edges) - (len(b.cells) - len(b.grouped)) // the first free cell of grouped
		from := b.from + uint32(sort.Search(int(to-b.from), func(i int) bool { return next.at(b.from+uint32(i)) >= lowest }))
		if from == to {
			to--
			edges = b.groupLast(edges, to)
			continue
		}
		left := next.at(from)
		if left < len(edges) {
			if err := b.groupFrom(edges, from); err != nil || left == 0 {
				return err
			}
			var err error
			if edges, err = crew.Keep(b.crew, edges, func(piece []Edge) int { return keepUnder(piece, from) }); err != nil {
				return err
			}
		}
		to = from
	}
	return nil
}

// groupFrom groups the edges whose U is at least from.
func (b *builder) groupFrom(edges []Edge, from uint32) error {
	return asOwners(b.crew, len(edges), func(o owner) {
		next, grouped := &b.lists.first, b.grouped
		var owned [batch]Edge
		var places [batch]int
		var lines [batch]uint32
		for edges := range slices.Chunk(edges, batch) {
			if b.crew.Stopped() {
				return
			}
			count := 0
			for _, e := range edges {
				owned[uint(count)%batch] = e
				count += crew.Bit(o.has(e.U)) & crew.Bit(e.U >= from)
			}
			prefetch.Of(next.low).AtU(owned[:count])
			for i, e := range owned[:count] {
				at := next.at(e.U)
				next.low[e.U]++
				places[uint(i)%batch], lines[uint(i)%batch] = at, uint32(uint(at)/lineEntries)
			}
			prefetch.Packed(grouped, 32*lineEntries).At(lines[:count])
			for i, e := range owned[:count] {
				grouped[places[uint(i)%batch]] = e.V
			}
		}
	})
}

func keepUnder(edges []Edge, limit uint32) (count int) {
	for _, e := range edges {
		edges[count] = e
		count += crew.Bit(e.U < limit)
	}
	return count
}

// groupLast groups the edges of the highest vertex left, u, when they alone are
// more than the free room. It returns the other edges.
func (b *builder) groupLast(edges []Edge, u uint32) []Edge {
	others := 0
	for i, e := range edges {
		if e.U != u {
			edges[i], edges[others] = edges[others], e
			others++
		}
	}
	for i := len(edges) - 1; i >= others; i-- {
		b.grouped[i] = edges[i].V
	}
	return edges[:others]
}
