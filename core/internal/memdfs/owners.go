package memdfs

import (
	"math/bits"

	"github.com/sdfs-big/sdfs-big/core/internal/crew"
)

// Building lists writes, for each edge, to the cells of one of its ends. Threads
// that divided the edges would meet at a vertex, and the order of its list would
// depend on timing. So they divide the vertices: every thread reads all the
// edges, which is fast, and takes the cache misses only for the ends that it owns.

const (
	// maxOwners is about where reading all the edges costs as much as a share of the writes.
	maxOwners = 16
	// batch is how many edges have their cache misses taken together.
	batch = 512
)

// owner has the vertices whose bits under mask are its own. They come in runs,
// which keeps two owners out of one cache line, and the runs take turns, which
// evens out the load.
type owner struct{ mask, own uint32 }

func (o owner) has(v uint32) bool { return v&o.mask == o.own }

// asOwners calls work once for each owner of a job on so many edges.
func asOwners(c crew.Crew, edges int, work func(owner)) error {
	count := max(1, min(c.Threads(), maxOwners, edges/crew.Grain))
	count = 1 << (bits.Len(uint(count)) - 1)
	shift := bits.Len(uint(crew.Grain/64)) - 1
	return c.Run(count, func(piece int) {
		work(owner{mask: uint32(count-1) << shift, own: uint32(piece) << shift})
	})
}
