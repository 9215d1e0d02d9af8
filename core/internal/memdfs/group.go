package memdfs

import (
	"slices"
	"sort"

	"github.com/sdfs-big/sdfs-big/core/internal/crew"
)

// Grouping edges by U is a counting sort, which needs free room for its result.
// There may be little. But a grouped edge takes 4 bytes and frees 8, so the sort
// goes in rounds: each takes the highest vertices whose groups fit the free room,
// and leaves twice that room to the next.

// group puts the V of every edge in grouped, by ascending U.
func (b *builder) group() error {
	// Pages that are never touched cost nothing, so take no more than helps.
	top := min(len(b.cells), (3-crew.Bit(b.sorted))*len(b.edges))
	b.cells, b.grouped = b.cells[:top], b.cells[top-len(b.edges):top]
	if b.sorted {
		// Going down, writing never overtakes reading.
		for i, e := range slices.Backward(b.edges) {
			b.grouped[i] = e.V
		}
		return nil
	}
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
		for edges := range slices.Chunk(edges, batch) {
			if b.crew.Stopped() {
				return
			}
			count := 0
			for _, e := range edges {
				owned[count%batch] = e
				count += crew.Bit(o.has(e.U)) & crew.Bit(e.U >= from)
			}
			for _, e := range owned[:count] {
				crew.Fetch(&next.low[e.U])
			}
			for _, e := range owned[:count] {
				grouped[next.at(e.U)] = e.V
				next.low[e.U]++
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
