// Package builder turns records in the user's ids into a graph file.
//
// It starts out direct: while all ids are small integers of one space, an edge's
// two ids are its sort key. Numbering keeps their order, so runs are sorted as
// the input is read, and ids become ranks on the way out. Any other id ends that
// for good. Edges are then stored unsorted, in the provisional codes of a table,
// and are renumbered and sorted once all ids are known.
package builder

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/sdfs-big/sdfs-big/binfmt"
	"github.com/sdfs-big/sdfs-big/convert/internal/extsort"
	"github.com/sdfs-big/sdfs-big/convert/internal/numbering"
	"github.com/sdfs-big/sdfs-big/convert/internal/ram"
	"github.com/sdfs-big/sdfs-big/convert/internal/record"
)

// What the ends of the edges in a run are.
const (
	sortedIDs     extsort.Tag = "ids"
	unsortedCodes extsort.Tag = "codes"
	sortedNumbers extsort.Tag = "numbers"
	// In these, each key is followed by its record.Kind.
	idsWithKinds   extsort.Tag = "ids and kinds"
	codesWithKinds extsort.Tag = "codes and kinds"
)

// Config configures a Builder.
type Config struct {
	Multigraph, Directed bool
	// Threads look labels up.
	Threads int
	// BitmapBytes is the most that a bitmap of ids may take, and SetBytes a set of edges.
	BitmapBytes, SetBytes uint64
	// Fraction tells how much of the input has been read, or 0 if that is unknown.
	Fraction func() float64
}

func (c Config) layout() (l layout) {
	if c.Directed {
		l |= asListed
	}
	if c.Multigraph {
		l |= withDirection
	}
	return l
}

// degreeBytes is what the writer takes for so many vertices.
func (c Config) degreeBytes(vertices uint64) uint64 {
	bytes := binfmt.WriterMemory(uint32(min(vertices, binfmt.MaxVertices)), 1) - binfmt.WriterMemory(0, 1)
	if c.Directed {
		return 2 * bytes // in and out
	}
	return bytes
}

// Tally is what a Builder has counted and concluded so far.
type Tally struct {
	Edges    uint64 `json:"edges"` // as listed, with loops and repeats
	Loops    uint64 `json:"loops"`
	Declared uint64 `json:"declared"`
	Mirrored bool   `json:"mirrored"`
	// Space is the space of the ids in the bitmap; nil until there is one.
	Space *[]byte `json:"space"`
	Coded bool    `json:"coded"` // the builder is no longer direct
	// HasKinds is set once some edge had a record.Kind.
	HasKinds bool `json:"has_kinds,omitempty"`
}

// space also serves a Tally that came by gob, which drops an empty name.
func (t Tally) space() string {
	if t.Space == nil {
		return ""
	}
	return string(*t.Space)
}

// Builder is a record.Sink. After an error it cannot be used.
type Builder struct {
	config Config
	layout layout
	budget *ram.Budget
	sorter *extsort.Sorter
	bitmap *numbering.Bitmap
	table  *numbering.Table
	tally  Tally

	pending []uint64 // the next run
	// kinds is nil, or has the kind of each pending key and of those about to follow.
	kinds    []record.Kind
	origin   uint64 // the last bit for the keys of the batch that is being added
	hasLoops bool   // among the pending keys
	bound    uint64 // above every id in pending, while direct
	// reserved is held back for the steps after reading, so that a graph with too
	// many vertices is refused early.
	reserved uint64
	// expected counts vertices that are declared but may not have been added.
	expected uint64
	// isRecoding is set while the pending keys turn from ids into codes.
	isRecoding bool

	numbers []uint32 // of the codes, once the table is finished
	group   group
	found   [2][stretchEdges]uint32 // the codes of each side of a stretch of labels
	// enrolled has the code of each number that a reader has enrolled.
	enrolled []uint32
}

// New returns an empty Builder.
func New(budget *ram.Budget, sorter *extsort.Sorter, config Config) *Builder {
	return &Builder{
		config: config, layout: config.layout(), budget: budget, sorter: sorter, pending: sorter.Buffer(),
		bitmap: numbering.NewBitmap(budget), table: numbering.NewTable(budget),
	}
}

// Tally returns the counts so far.
func (b *Builder) Tally() Tally { return b.tally }

// Vertices returns the number of distinct ids met so far, but for the last few.
func (b *Builder) Vertices() uint64 { return max(b.bitmap.Count(), b.table.Count(), b.expected) }

// Add implements record.Sink.
func (b *Builder) Add(batch *record.Batch) error {
	count := batch.Len()
	if count == 0 {
		return nil
	}
	if batch.Declare {
		b.tally.Declared += count
	} else if err := b.countEdges(count, batch.Mirrored); err != nil {
		return err
	}
	if batch.Enrol.Total > 0 {
		return b.enrol(batch)
	}
	if err := b.queueKinds(batch, int(count)); err != nil {
		return err
	}
	if b.origin = 0; batch.Reverse && batch.Mirrored {
		b.origin = b.layout.originBit()
	}
	loops := b.tally.Loops
	pairs, err := b.addDirect(batch)
	if err == nil && len(pairs)+len(batch.Ends) > 0 {
		err = b.eachGroup(batch, pairs, 2, b.addGroup)
	}
	if batch.Declare {
		b.tally.Loops = loops
	}
	return err
}

func (b *Builder) countEdges(count uint64, mirrored bool) error {
	if count == 0 {
		return nil
	}
	if b.layout == withDirection && b.tally.Edges > 0 && mirrored != b.tally.Mirrored {
		return errors.New("--multigraph cannot join a format that lists each edge from both ends with one that lists it once")
	}
	b.tally.Edges, b.tally.Mirrored = b.tally.Edges+count, mirrored
	return nil
}

// DeclareRange implements record.Sink.
func (b *Builder) DeclareRange(space string, first, count uint64) error {
	if count == 0 {
		return nil
	}
	if first > math.MaxUint64-(count-1) {
		return fmt.Errorf("%d vertices from id %d run past the largest integer id", count, first)
	}
	b.expected = max(b.expected, count)
	b.tally.Declared += count
	isDirect := b.staysDirect(space, space, first+count-1) && b.bitmapPays(first+count)
	if err := b.checkSize(); err != nil {
		return err
	}
	if !isDirect {
		return b.declareCoded(space, first, count)
	}
	b.bound = max(b.bound, first+count)
	if err := b.bitmap.Grow(first + count); err != nil {
		return err
	}
	b.bitmap.AddRange(first, count)
	return b.checkSize()
}

// checkSize refuses more vertices than the format or the memory can hold.
func (b *Builder) checkSize() error {
	n := b.Vertices()
	if n > b.layout.maxVertices() {
		return b.layout.tooMany(n)
	}
	return b.budget.Raise(&b.reserved, b.config.degreeBytes(n)+b.table.FinishBytes())
}

// Flush makes a run of the edges that are not yet in one.
func (b *Builder) Flush() error { return b.flush(0) }

// makeRoom is Flush for a full run, which goes on if it was mostly loops.
func (b *Builder) makeRoom() error { return b.flush(b.runKeys() / 2) }

// flush makes a run unless at most so many keys are left for it.
func (b *Builder) flush(most int) error {
	if len(b.pending) == 0 {
		return nil
	}
	if !b.tally.Coded && !b.bitmapPays(b.bound) {
		if err := b.startCoding(); err != nil {
			return err
		}
	}
	if !b.tally.Coded {
		if err := b.bitmap.Grow(b.bound); err != nil {
			return err
		}
		b.bitmap.AddEnds(b.pending, b.layout.shift())
	}
	if b.dropLoops(); len(b.pending) <= most {
		return b.checkSize()
	}
	var err error
	switch {
	case b.kinds != nil:
		err = b.storeWithKinds()
	case b.tally.Coded:
		err = b.sorter.Store(b.pending, unsortedCodes)
	default:
		err = b.sorter.Sort(b.pending, sortedIDs)
	}
	if err != nil {
		return err
	}
	b.pending = b.sorter.Buffer()
	return b.checkSize()
}

// dropLoops takes out the keys that only declare a vertex, once that has been noted.
// --min and --max make two of each edge that they leave out.
func (b *Builder) dropLoops() {
	if !b.hasLoops {
		return
	}
	kept := 0
	for i, key := range b.pending {
		if b.pending[kept] = key; b.kinds != nil {
			b.kinds[kept] = b.kinds[i]
		}
		if u, v := b.layout.ends(key); u != v {
			kept++
		}
	}
	if b.kinds != nil {
		b.kinds = slices.Delete(b.kinds, kept, len(b.pending))
	}
	b.pending, b.hasLoops = b.pending[:kept], false
}

// staysDirect reports whether ids up to highest in these spaces can be keys.
func (b *Builder) staysDirect(from, to string, highest uint64) bool {
	if b.tally.Space == nil {
		b.tally.Space = new([]byte(from))
	}
	return !b.tally.Coded && from == to && from == b.tally.space() && highest < b.layout.maxVertices()
}

// bitmapPays reports whether a bitmap of the ids below limit is in proportion to
// the input. It is asked once a run, as shuffled ids look sparse at first.
func (b *Builder) bitmapPays(limit uint64) bool {
	growth := float64(unknownGrowth)
	if fraction := b.config.Fraction(); fraction > 0 {
		growth = 1 / fraction
	}
	fair := fairBytes(growth*float64(b.tally.Edges) + float64(b.tally.Declared))
	return limit <= b.bitmap.Limit() || numbering.BitmapBytes(limit) <= min(fair, b.config.BitmapBytes)
}

// unknownGrowth is how many times longer than its start a pipe is taken to be.
const unknownGrowth = 16

// fairBytes is the largest bitmap that so many edges and declared vertices are worth.
func fairBytes(records float64) uint64 { return uint64(256<<10 + 4*records) }

// addDirect adds pairs for as long as the builder stays direct, and returns the
// rest.
func (b *Builder) addDirect(batch *record.Batch) ([]record.Pair, error) {
	pairs := batch.Pairs
	if b.tally.Coded {
		return pairs, nil
	}
	var highest uint64
	for _, p := range pairs {
		highest = max(highest, p.A, p.B)
	}
	if !b.staysDirect(batch.Spaces[0], batch.Spaces[1], highest) {
		return pairs, nil
	}
	b.bound = max(b.bound, highest+1)
	for len(pairs) > 0 && !b.tally.Coded {
		keys := b.extend(min(len(pairs), b.runKeys()-len(b.pending)))
		layout, origin, loops := b.layout, b.origin, uint64(0)
		for i, p := range pairs[:len(keys)] {
			keys[i] = layout.key(uint32(p.A), uint32(p.B)) | origin
			if p.A == p.B {
				loops++
			}
		}
		b.countLoops(loops)
		if pairs = pairs[len(keys):]; len(b.pending) == b.runKeys() {
			if err := b.makeRoom(); err != nil {
				return nil, err
			}
		}
	}
	return pairs, nil
}

func (b *Builder) countLoops(loops uint64) {
	b.tally.Loops, b.hasLoops = b.tally.Loops+loops, b.hasLoops || loops > 0
}

// extend adds room for n keys to the pending run.
func (b *Builder) extend(n int) []uint64 {
	b.pending = b.pending[:len(b.pending)+n]
	return b.pending[len(b.pending)-n:]
}
