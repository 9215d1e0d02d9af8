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
	// Mirrored marks a format that may list one edge from both of its ends, so
	// that only an edge repeated in the same direction is a parallel edge.
	Mirrored bool
	// Kinds is empty, or has the kind of each edge: first of Pairs, then of the others.
	Kinds []Kind
	// Reverse marks the second arcs of undirected edges, which no row lists.
	Reverse bool
	// Direction is what the input says of these edges. Each goes from its first
	// end to its second, as listed. Package read acts on it, so a builder need not.
	Direction Direction
	// Enrol, if set, numbers the vertices that a Batch declares. Later batches may
	// then set ByNumber, and hold those numbers in Pairs in place of ids.
	Enrol    Enrolment
	ByNumber bool
}

// Kind tells apart the edges between two vertices, as a predicate does in RDF. An
// edge that is listed again with the same kind is no parallel edge. In a Mirrored
// batch that holds from either end.
type Kind uint64

// NoKind is the Kind of an edge that counts each time it is listed.
const NoKind Kind = 0

// Enrolment gives vertices the numbers from First on, among Total. A First of 0
// starts anew.
type Enrolment struct{ First, Total uint32 }

// Direction says whether the edges of a Batch are arcs.
type Direction uint8

// The values of Direction.
const (
	Unstated Direction = iota
	Directed
	// Symmetric marks undirected edges, each of which stands for both arcs.
	Symmetric
)

// Sink receives a graph from a reader. Calls come one at a time. The order of
// the pairs, and that of the labels, depends on the input alone, since a
// checkpoint counts them. Readers parse in parallel ahead of the calls.
type Sink interface {
	// Add takes a batch, which the reader may reuse afterwards.
	Add(batch *Batch) error
	// DeclareRange declares count vertices with the ids from first upwards.
	DeclareRange(space string, first, count uint64) error
}

// MaxLabelBytes is the length of the longest label that a Sink takes.
const MaxLabelBytes = 1 << 20

// Reserver is a Sink that holds the job under a memory ceiling.
type Reserver interface {
	// Reserve announces that from now on the reader needs this many bytes more
	// than it stated at the start. The largest of all calls counts.
	Reserve(bytes uint64) error
}

// Reserve calls sink's Reserve if it has one.
func Reserve(sink Sink, bytes uint64) error {
	if r, ok := sink.(Reserver); ok {
		return r.Reserve(bytes)
	}
	return nil
}
