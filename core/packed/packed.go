// Package packed searches a graph in memory, with its rows packed.
//
// Adjacency lists take 4 bytes an arc, and 8 an edge. But a row is sorted, and where
// neighbours have nearby ids, as in a web crawl, its gaps are small and its heads come in
// runs. Coded so, the whole graph may take less memory than a sample of five edges per
// vertex, and it needs one pass, or two if it is undirected. With shuffled ids an arc
// takes about 3 bytes.
//
// The size of the rows is known only once they are packed. So [Estimate] them, see that
// [SearchMemory] or [AnalyzeMemory] fits, and be ready for a [RoomError].
//
// A result depends on the graph and the root alone. Options.K and Options.Seed play no part.
package packed

import (
	"cmp"
	"context"
	"fmt"

	"github.com/sdfs-big/sdfs-big/core"
	"github.com/sdfs-big/sdfs-big/core/internal/passes"
	"github.com/sdfs-big/sdfs-big/core/internal/prefetch"
	"github.com/sdfs-big/sdfs-big/internal/bigmem"
	"github.com/sdfs-big/sdfs-big/internal/bitset"
	"github.com/sdfs-big/sdfs-big/internal/driver"
)

// Source is a graph file opened by package scan.
type Source interface {
	core.BlockSource
	// Directed says that the edges are arcs, which come from ScanArcs.
	Directed() bool
	ScanArcs(ctx context.Context, pass core.Pass) error
	// Sample visits some batches, evenly spaced, which visit may change.
	Sample(count int, visit func(batch []core.Edge)) error
}

// RoomError says, after one pass, that the rows need more room than they were given.
type RoomError struct{ Bytes uint64 }

func (e *RoomError) Error() string { return fmt.Sprintf("the packed rows need %d bytes", e.Bytes) }

// SearchMemory returns the peak bytes of a Search with so much room for the rows: about 20
// more per vertex, besides some 300 KiB for each thread of the scan. The Forest is 12n of it.
func SearchMemory(n uint32, room uint64) uint64 {
	const cursor, cells = 8, 12
	return room + (cursor+cells)*uint64(n) + uint64(n)/8
}

// AnalyzeMemory is SearchMemory for Analyze, which takes about 28 more bytes per vertex. The
// Components are 16n of it.
func AnalyzeMemory(n uint32, room uint64) uint64 {
	const weak, cycle = 4, 4
	return SearchMemory(n, room) + (weak+cycle)*uint64(n) + uint64(n)/8
}

// search is all that a Search or an Analyze holds, and all that it saves.
type search struct {
	driver *driver.Driver
	identity
	progress
	rows     []byte
	writable uint64 // a token that would start here or later is only counted
	// cursors[v] is where the row of v starts, until the walk moves it along: see rows.go.
	cursors []uint64
	// mirrored and cells are the same memory, three words for each vertex. Packing leaves it
	// zeroed for the walk, whose state it then holds, and at last its result.
	mirrored []mirroredRun
	cells    []uint32
	marks    bitset.Set // the walk's
}

// progress is the state of a search besides its arrays.
type progress struct {
	Packed uint32 // the passes that have ended
	Writer rowWriter
	Walker walker
}

// walker is where a depth-first walk stands.
type walker struct {
	NextRoot uint32 // all vertices below it have been visited
	Depth    uint32 // the vertices on the path
	Head     uint32 // the head at the cursor of the last of them
	Listed   uint32 // the vertices in the forest's order, or those that wait for their component
	OnCycle  uint32 // one more than the leader of the first component of several vertices, or 0
}

// start packs the rows of src, or loads a saved search and packs what is left of them.
func start(ctx context.Context, src Source, goal, room uint64, opt core.Options) (*search, error) {
	n := src.Vertices()
	s := &search{driver: driverFor(src, opt), identity: identity{stateVersion, goal, uint64(n), src.Edges(), room, uint64(opt.Root)}}
	switch {
	case n > core.MaxVertices:
		return s, fmt.Errorf("%d vertices are more than the limit of %d", n, uint32(core.MaxVertices))
	case opt.Root >= max(n, 1):
		return s, fmt.Errorf("the root %d is not one of the %d vertices", opt.Root, n)
	}
	s.rows = bigmem.Make[byte](int(min(room, mostBytes(src))) + wordBytes)
	s.cursors, s.mirrored = bigmem.Make[uint64](int(n)), bigmem.Records[mirroredRun](int(n))
	s.cells = bigmem.Words(s.mirrored)
	s.marks = make(bitset.Set, n/64+2) // a run is tested in two words
	s.driver.State = s.save
	if err := s.driver.Load(s.load); err != nil {
		return s, err
	}
	return s, s.pack(ctx)
}

func driverFor(src Source, opt core.Options) *driver.Driver {
	if src.Directed() {
		return passes.OverArcs(src, opt)
	}
	return passes.OverEdges(src, opt)
}

// stepsAtOnce is how many vertices a walk enters or leaves between looks at its context and
// its checkpoint. Tests lower it.
var stepsAtOnce = 1 << 16

// walk calls advance until it reports the end, and saves the search then and when that is due.
func (s *search) walk(ctx context.Context, advance func(steps int) (ended bool)) error {
	s.driver.Phase("searching the packed rows")
	for {
		ended := advance(stepsAtOnce)
		due := s.driver.Checkpoint != nil && s.driver.Checkpoint.Due()
		stopped := ctx.Err()
		if ended || due || stopped != nil {
			if err := cmp.Or(s.driver.Save(), stopped); err != nil || ended {
				return err
			}
		}
	}
}

// fetchAncestors is for the way back along a long path, whose rows have left the cache.
func (s *search) fetchAncestors(path []uint32) {
	const ahead = 4
	if top := len(path); top > 2*ahead {
		prefetch.Of(s.cursors).At(path[top-2*ahead:][:1])
		at, _ := splitCursor(s.cursors[path[top-ahead]])
		prefetch.Of(s.rows).Around(int(at))
	}
}

// thirds returns the cells as three arrays.
func (s *search) thirds() (a, b, c []uint32) {
	n := len(s.cursors)
	return s.cells[:n:n], s.cells[n : 2*n : 2*n], s.cells[2*n:]
}

// finish gives back the memory of the rows.
func (s *search) finish() core.Stats {
	bigmem.Release(s.rows)
	bigmem.Release(s.cursors)
	return core.Stats{Passes: s.driver.Passes, PeakStoredEdges: s.M}
}
