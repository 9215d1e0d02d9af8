package builder

import (
	"sync/atomic"

	"github.com/sdfs-big/sdfs-big/convert/internal/numbering"
	"github.com/sdfs-big/sdfs-big/convert/internal/record"
	"github.com/sdfs-big/sdfs-big/internal/ordered"
)

// Looking labels up would be most of the work that one goroutine does alone. But most
// have been met before, and to find those only reads the table. So all threads search
// it for a stretch of edges, and then one adds the labels that they did not find.

// A thread is worth starting for threadEdges.
const stretchEdges, threadEdges = 1 << 14, 1 << 9

// spanOf returns where one end of an edge lies in the text of a batch.
func spanOf(batch *record.Batch, edge, side int) numbering.Span {
	if i := 2*edge + side; i > 0 {
		return numbering.Span{Start: batch.Ends[i-1], End: batch.Ends[i]}
	}
	return numbering.Span{End: batch.Ends[0]}
}

// eachGroupOfLabels is eachGroup for the labels, given the space of each side.
func (b *Builder) eachGroupOfLabels(batch *record.Batch, spaces []*numbering.Space, use func(from, to []uint32) error) error {
	for first, edges := 0, len(batch.Ends)/2; first < edges; first += stretchEdges {
		count := min(stretchEdges, edges-first)
		b.findLabels(batch, spaces, first, count)
		for at := 0; at < count; at += numbering.Group {
			end := min(at+numbering.Group, count)
			for side, space := range spaces {
				if err := addUnknown(batch, space, first+at, side, b.found[side][at:end]); err != nil {
					return err
				}
			}
			if err := use(b.found[0][at:end], b.found[1][at:end]); err != nil {
				return err
			}
		}
	}
	return nil
}

// findLabels fills b.found for count edges from first on.
func (b *Builder) findLabels(batch *record.Batch, spaces []*numbering.Space, first, count int) {
	var taken atomic.Int32
	takeGroup := func() int { return int(taken.Add(1)-1) * numbering.Group }
	threads := max(1, min(b.config.Threads, count/threadEdges))
	ring := ordered.New(make([]struct{}, threads), threads, func(*struct{}) {
		var spans [numbering.Group]numbering.Span
		for at := takeGroup(); at < count; at = takeGroup() {
			group := spans[:min(len(spans), count-at)]
			for side, space := range spaces {
				for i := range group {
					group[i] = spanOf(batch, first+at+i, side)
				}
				space.FindLabels(batch.Text, group, b.found[side][at:])
			}
		}
	}, func(*struct{}) error { return nil })
	defer ring.Close()
	for range threads {
		ring.Start()
	}
	_ = ring.Drain() // no delivery fails
}

// addUnknown completes the codes of one side of a group of edges from first on.
func addUnknown(batch *record.Batch, space *numbering.Space, first, side int, codes []uint32) error {
	var spans [numbering.Group]numbering.Span
	var added [numbering.Group]uint32
	n := 0
	for i, code := range codes {
		if code == numbering.Unknown {
			spans[n] = spanOf(batch, first+i, side)
			n++
		}
	}
	if n == 0 {
		return nil
	}
	err := space.CodeLabels(batch.Text, spans[:n], added[:])
	last := -1
	for i, code := range codes {
		if code == numbering.Unknown {
			last++
		}
		if code >= numbering.UnknownAgain && last >= 0 {
			codes[i] = added[last]
		}
	}
	return err
}
