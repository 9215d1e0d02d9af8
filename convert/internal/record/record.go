// Package record is the boundary between the readers, which know formats, and
// the builder, which numbers vertices and sorts edges.
package record

// Pair is two integer ids.
type Pair struct{ A, B uint64 }

// Batch holds edges in the user's ids. A vertex is declared by a Batch whose
// Declare is set, as an edge from the vertex to itself.
type Batch struct {
	// Spaces names the id space of each edge's first and second end. Both are
	// empty in a graph with one id space.
	Spaces [2]string
	// Pairs holds edges whose ids are both integers.
	Pairs []Pair
	// Text holds the labels of the other edges back to back, two per edge, and
	// label i ends at Ends[i]. Once an id space has a label that is not a plain
	// decimal integer, all its ids are labels, the integers by their digits.
	Text []byte
	Ends []uint32
	// Declare marks the edges as declarations, not to be counted as loops.
	Declare bool
}

// Sink receives a graph from a reader. Calls come one at a time, in an order
// that depends on the input alone; readers parse in parallel ahead of them.
type Sink interface {
	// Add takes a batch, which the reader may reuse afterwards.
	Add(batch *Batch) error
	// DeclareRange declares count vertices with the ids from first upwards.
	DeclareRange(space string, first, count uint64) error
}
