package klev

import (
	"fmt"
	"math"

	"github.com/sdfs-big/sdfs-big/core/internal/memdfs"
	"github.com/sdfs-big/sdfs-big/core/internal/sift"
	"github.com/sdfs-big/sdfs-big/internal/bigmem"
	"github.com/sdfs-big/sdfs-big/internal/bitset"
)

// An array for every purpose would take three times the memory. So the workspace
// allocates a few, once, and each phase uses them for something else. They are named
// for what they hold in a later scan. docs/design.md has the table of what each holds
// in each phase. The build tag sdfs_check overwrites what a phase should not read, to
// hold the code to that table.

// workspace is the only part that allocates by the vertex or the edge.
type workspace struct {
	shape
	// These three become the result, so each is an allocation of its own.
	position, parent, level []uint32
	rep                     []uint32     // one cell longer, for the end of the last list
	room                    []uint32     // cells for edges
	landmarks               []int64      // part of the lists
	marks                   memdfs.Marks // the memory of status, where there is one
	// A search whose edges all fit has only the arrays above.
	weight       []sift.Weight
	dirty        bitset.Set
	roles        sift.TwoBits
	status       []status
	paths, nodes sift.Runs
}

// shape is the size of a search.
type shape struct {
	n, k uint32
	// budget is the most edges in the sample and H_C together.
	budget uint64
	// fits says that the budget is all the edges, so that nothing is sampled.
	fits   bool
	sorted bool
}

// shapeOf is told whether the edges are sorted and distinct.
func shapeOf(n uint32, m uint64, k int, sorted bool) shape {
	// A k of n already holds every simple graph.
	s := shape{n: n, sorted: sorted, k: uint32(min(uint64(k), uint64(max(n, 1))))}
	s.budget = uint64(s.k) * uint64(n)
	switch {
	case m <= s.budget:
		s.budget, s.fits = m, true
	case sorted && s.k >= 4 && m > s.budget+uint64(n):
		// Half an edge a vertex pays for an array, unless it may decide whether the
		// edges fit beside a spanning forest. Repeated edges need it too: H_C drops them
		// whenever it is full, so it must not be full again soon.
		s.budget -= uint64(n / 2)
	}
	return s
}

// maxBudget is 8 TiB of edges. A larger request could only crash the program.
const maxBudget = 1 << 40

// roomCells has space for n tree edges or links on top of the budget, and a little
// that lets memdfs.Build start on a full room.
func (s shape) roomCells() uint64 {
	if s.fits {
		return 2 * s.budget
	}
	return 2*(s.budget+uint64(s.n)) + uint64(s.n)/16 + 2
}

// Memory is core.Memory, for a k of at least 1.
func Memory(n uint32, m uint64, k int) uint64 {
	s, vertices := shapeOf(n, m, k, true), uint64(n)
	if s.budget > maxBudget {
		return math.MaxUint64
	}
	if s.fits {
		return 8*s.budget + 16*vertices + vertices/2 // the half is the marks and the landmarks
	}
	return 8*(s.budget+vertices) + 19*vertices + vertices/8
}

// newWorkspace reserves everything. Pages cost nothing until they are touched.
func newWorkspace(s shape) (*workspace, error) {
	if s.budget > maxBudget {
		return nil, fmt.Errorf("k = %d asks for room for %d edges, more than any machine has", s.k, s.budget)
	}
	cells, n := s.roomCells(), int(s.n)
	if !s.sorted {
		cells += s.budget/16 + 2 // all the edges will have to be grouped
	}
	w := &workspace{
		shape: s, position: bigmem.Make[uint32](n), parent: bigmem.Make[uint32](n), level: bigmem.Make[uint32](n),
		rep: bigmem.Make[uint32](n + 1), room: bigmem.Make[uint32](int(cells)),
	}
	w.landmarks = make([]int64, memdfs.Landmarks(s.n))
	if s.fits {
		w.marks = bigmem.Make[uint64](memdfs.MarkWords(s.n))
	} else {
		w.marks = bigmem.Make[uint64](max(memdfs.MarkWords(s.n), n/8+1))
		w.weight, w.status = bigmem.Make[sift.Weight](n), bigmem.View[status](w.marks)[:n]
		w.dirty, w.roles, w.paths, w.nodes = bitset.New(s.n), sift.NewTwoBits(s.n), sift.NewRuns(s.n), sift.NewRuns(s.n)
	}
	return w, nil
}

// release gives back all but the result.
func (w *workspace) release() {
	for _, array := range [][]uint32{w.rep, w.room, w.roles} {
		bigmem.Release(array)
	}
	bigmem.Release(w.weight)
	bigmem.Release(w.marks)
}

// The room is divided in three ways. Each starts at the bottom, so that a search whose
// samples are small never touches the top.
//
//	first scan:  | sample and links →           | 2n cells, idle while the trunk grows
//	later scan:  | end | sample and links →       ← H_C |
//	regrowing:   | edges, and then their lists          |

func (w *workspace) edges() []Edge { return bigmem.View[Edge](w.room) }

func (w *workspace) idleRoom() []uint32 { return w.room[2*w.budget:][:2*int(w.n)] }

func (w *workspace) end() []uint32 { return w.room[:w.n] }

// arenaStart is the index of the first edge after end.
func (w *workspace) arenaStart() int { return int(w.n - w.n/2) }

// arena has at least k·n edges: H_C never needs more than (k-1)·n, nor the links n.
func (w *workspace) arena() []Edge { return w.edges()[w.arenaStart():][:w.budget+uint64(w.n/2)] }

// degree and trunkAnchors are by vertex, and last until the first search starts.
func (w *workspace) degree() []uint32 { return w.parent }

func (w *workspace) trunkAnchors() []uint32 { return w.position }

func (w *workspace) sets() sift.Sets { return w.rep[:w.n] }

func (w *workspace) listRoom(scratch []uint32, sorted bool) memdfs.Room {
	return memdfs.Room{Cells: w.room, Sorted: sorted, First: w.rep, Landmarks: w.landmarks, Scratch: scratch}
}

// laterSifter lends the workers what they read in a later scan, and the two
// arrays in which they may merge: level and dirty.
func (w *workspace) laterSifter() *sift.Later {
	return &sift.Later{
		Roles: w.roles, Position: w.position, End: w.end(), Weight: w.weight, Paths: w.paths,
		Sets: w.sets(), Anchors: w.level, Dirty: w.dirty,
	}
}

// status holds the flags of one position.
type status uint8

const (
	isRoot   status = 1 << iota // of its component; it never moves
	inWindow                    // in the top levels of its component, where levels are exact
	moved                       // in the window, but lower than when the pass began
	merged                      // a node of the window that has become part of another
	onSpine                     // on its component's first path, below the window
	fallen                      // it will be regrown
	blobRoot                    // the vertex that a blob is regrown from
	marked                      // scratch, cleared by whoever sets it
)
