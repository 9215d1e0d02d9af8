// Package memdfs searches edges that are in memory. [Build] turns them into
// adjacency lists where they lie, and a [Walker] grows depth-first trees on those.
//
// It works on plain slices that its caller lends it, and knows nothing of passes.
package memdfs

import (
	"math"

	"github.com/sdfs-big/sdfs-big/core/internal/prefetch"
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
	after  int // the entries of the span before
}

func (o *offsets) at(v uint32) int {
	at := int(o.low[v])
	for _, s := range o.spans {
		if v >= s.vertex {
			at += s.after
		}
	}
	return at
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
			o.spans = append(o.spans, span{from + uint32(i), total - start})
			start = total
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
	local   bool // most neighbours have nearby numbers
	// landmarks repeats every landmarkSpacing-th offset, in few enough bytes to
	// stay in cache when first does not.
	landmarks []int64
}

const landmarkSpacing = 64

// Landmarks returns the length of Room.Landmarks for n vertices.
func Landmarks(n uint32) int { return int(n/landmarkSpacing) + 2 }

// lineEntries is how many entries a cache line has. Counting in those lets 32 bits
// name the place to prefetch in lists of any likely length.
const lineEntries = 16

func (g *Lists) lines() prefetch.Array { return prefetch.Packed(g.entries, 32*lineEntries) }

// Of returns the neighbours of v.
func (g *Lists) Of(v uint32) []uint32 { return g.entries[g.first.at(v):g.first.at(v+1)] }

// Degree returns the number of v's neighbours.
func (g *Lists) Degree(v uint32) int { return g.first.at(v+1) - g.first.at(v) }

func (g *Lists) setLandmarks(from, n uint32) {
	for i := int(from / landmarkSpacing); i < len(g.landmarks); i++ {
		g.landmarks[i] = int64(g.first.at(uint32(min(max(i*landmarkSpacing, int(from)), int(n)))))
	}
}
