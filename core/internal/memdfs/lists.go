// Package memdfs searches edges that are in memory. [Build] turns them into
// adjacency lists where they lie, and a [Walker] grows depth-first trees on those.
//
// It works on plain slices that its caller lends it, and knows nothing of passes.
package memdfs

import (
	"math"
	"sort"

	"github.com/sdfs-big/sdfs-big/internal/bigmem"
)

// Edge is core.Edge.
type Edge = struct{ U, V uint32 }

// Every step of a search reads an offset into the lists, so offsets have 32 bits,
// which halves their cache misses. Lists of 2^32 entries or more are cut into
// spans, and an offset counts from the start of its vertex's span.

// SpanEntries is how many entries a span may have, unless it is a single list.
// Tests lower it, to give small graphs the offsets of the largest.
var SpanEntries = math.MaxUint32

// offsets holds a 64-bit number for each vertex. They ascend.
type offsets struct {
	low   []uint32
	spans []span // all but the first, which starts at 0
}

type span struct {
	vertex uint32
	start  int
}

func (o *offsets) at(v uint32) int {
	if len(o.spans) == 0 {
		return int(o.low[v])
	}
	return o.inSpan(v)
}

func (o *offsets) inSpan(v uint32) int {
	after := sort.Search(len(o.spans), func(i int) bool { return o.spans[i].vertex > v })
	if after == 0 {
		return int(o.low[v])
	}
	return o.spans[after-1].start + int(o.low[v])
}

// sum replaces the lengths in low[from:] by the offsets of lists of those
// lengths, and returns the total. The last cell of low takes the total too.
func (o *offsets) sum(from uint32) (total int) {
	o.spans = nil
	o.low[len(o.low)-1] = 0
	start, most := 0, SpanEntries
	lengths := o.low[from:]
	for i, length := range lengths {
		if total+int(length)-start > most && total > start {
			start = total
			o.spans = append(o.spans, span{from + uint32(i), start})
		}
		lengths[i] = uint32(total - start)
		total += int(length)
	}
	return total
}

// Lists holds the neighbours of each vertex.
type Lists struct {
	first   offsets
	entries []uint32
	// landmarks repeats every landmarkSpacing-th offset, in few enough bytes to
	// stay in cache when first does not.
	landmarks []int64
}

const landmarkSpacing = 64

// Of returns the neighbours of v.
func (g *Lists) Of(v uint32) []uint32 { return g.entries[g.first.at(v):g.first.at(v+1)] }

// Degree returns the number of v's neighbours.
func (g *Lists) Degree(v uint32) int { return g.first.at(v+1) - g.first.at(v) }

func (g *Lists) setLandmarks(from, n uint32) {
	g.landmarks = make([]int64, n/landmarkSpacing+2)
	for i := int(from / landmarkSpacing); i < len(g.landmarks); i++ {
		g.landmarks[i] = int64(g.first.at(uint32(min(max(i*landmarkSpacing, int(from)), int(n)))))
	}
}

// Release gives back the lists' own memory, which the collector would be slow to do
// beside so large a heap.
func (g *Lists) Release() { bigmem.Release(g.landmarks) }
