package directed

import (
	"math"

	"github.com/sdfs-big/sdfs-big/core"
)

// problem is what the rounds need to know of the forest, or of the components.
type problem struct {
	id    uint32 // in a saved state
	phase string // names the repair
	// ownBytes per vertex are in the answer's arrays.
	ownBytes uint64
	// spareWords per vertex are what a repair needs after the sampled heads.
	spareWords uint64
}

var (
	// The places take 16 bytes, and the order, the parents' positions, the first tails and the
	// last heads 4 each. A repair adds two arcs per vertex, and two arrays for the old forest.
	forestProblem = problem{id: 1, phase: "regrowing", ownBytes: 32, spareWords: 4}
	// The sets and levels take 8 bytes, and the floors, the highest and the critical successors,
	// the weak components and the cycle 4 each. A repair adds four arcs per vertex, a stack and its roots.
	componentsProblem = problem{id: 2, phase: "contracting", ownBytes: 28, spareWords: 4 + 2}
)

// SearchMemory returns the peak bytes of a Search with the given k on n vertices and m
// arcs: at most (8k + 60)·n, and from k = 5 on (8k + 44)·n. The Forest is 12n of it;
// the rest is given back when Search returns.
func SearchMemory(n uint32, m uint64, k int) uint64 { return forestProblem.memory(n, m, k) }

// AnalyzeMemory is SearchMemory for Analyze, with the same bounds. The Components are up
// to 16n of it.
func AnalyzeMemory(n uint32, m uint64, k int) uint64 { return componentsProblem.memory(n, m, k) }

func (p problem) memory(n uint32, m uint64, k int) uint64 {
	const (
		offsets, weights, bitmaps = 8, 2, 2
		tables                    = 256 << 10 // the counts of ranks, and the pieces of a saved state
	)
	vertices, room := uint64(n), roomFor(n, m, k)
	if room > maxRoom {
		return math.MaxUint64
	}
	return 4*sampleWords(room, m, p.spareWords*vertices) + (p.ownBytes+offsets+weights+bitmaps)*vertices + tables
}

// maxRoom is 4 TiB of heads. A larger request could only crash the program.
const maxRoom = 1 << 40

// roomFor returns how many of m arcs may be stored.
func roomFor(n uint32, m uint64, k int) uint64 {
	if k <= 0 {
		k = core.DefaultK
	}
	return min(m, min(uint64(k), uint64(n))*uint64(n))
}
