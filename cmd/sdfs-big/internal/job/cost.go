package job

import (
	"github.com/sdfs-big/sdfs-big/core"
	"github.com/sdfs-big/sdfs-big/internal/limits"
)

// The figures here are fitted to the workloads of bench/compare: see "The choice of method"
// in docs/performance.md. They leave out the threads, which must not change a result.

// mayPack reports whether packed rows are worth an estimate. A wrong one costs a pass, which
// a limit that is enough for the default k may not have to spare. So under a limit they are
// only for arcs that this k cannot hold, where sampling takes several passes and they take one.
func (j *Job) mayPack(m Method, r Request) bool {
	const trifle = 1 << 15 // edges that take a millisecond by any method
	return j.Graph.Edges() > trifle && (r.MaxPasses == 0 || j.Graph.Directed() && m.UsefulK > core.DefaultK)
}

// cost returns the nanoseconds that a choice should take for each edge. room is that of the
// packed rows, or 0 if it is not known. It tells whether neighbours have nearby ids: then
// work in memory stays in the cache, while sampling takes more passes.
func (j *Job) cost(c Choice, room uint64) float64 {
	n, m := j.Graph.Vertices(), j.Graph.Edges()
	bytes := float64(room) / float64(max(m, 1))
	holdsAll, nearby := c.K >= HoldingAll(n, m), room > 0 && bytes < 3.5
	switch arcs := j.Graph.Directed(); {
	case arcs && c.Room > 0:
		return 20
	case arcs && holdsAll:
		return 40
	case arcs:
		return 150
	case c.Room > 0:
		return 8 + 10*bytes*bytes
	case holdsAll && nearby:
		return 26
	case holdsAll:
		return 65
	case nearby:
		return 55
	}
	return 40 * max(1, 3/float64(c.K))
}

const (
	// bytesPerStoredEdge of a file take about as long to come from a disk as one
	// stored edge takes in the work between passes.
	bytesPerStoredEdge = 20
	// Beyond mostK, passes are too few already for one to be saved.
	mostK = 20
	// Directed searches take more passes, and gain from a larger k until about directedK.
	directedK = 12
)

// sampledK returns the best k for a search in several passes, or 0 if none fits. system is
// all the memory there is.
//
// Each stored edge makes the work between passes longer, and may save a pass. While the file
// is in the page cache a pass is cheap, and an undirected search is as fast with the default
// as with any k. If each pass has to wait for a disk, k rises until the two take about the
// same time.
func (j *Job) sampledK(m Method, p plan, ceiling limits.Ceiling, system limits.Size) int {
	k, file := core.DefaultK, j.Graph.File()
	if j.hasBudget() {
		if file.Directed() && p.least(directedK) <= system {
			k = directedK
		}
		bytes := uint64(file.Size())
		switch fromDisk := j.Uncached || p.least(k)+limits.Size(bytes) > system; {
		case m.PassesDominate:
			return p.largest(ceiling)
		case fromDisk && !j.Spread:
			k = max(k, int(min(mostK, bytes/bytesPerStoredEdge/max(1, uint64(file.Vertices())))))
		}
		k = min(k, p.useful)
	}
	if !p.fits(k, ceiling) {
		return p.largest(ceiling)
	}
	return k
}
