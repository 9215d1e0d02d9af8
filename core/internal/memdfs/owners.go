package memdfs

import (
	"math/bits"

	"github.com/sdfs-big/sdfs-big/core/internal/crew"
	"github.com/sdfs-big/sdfs-big/core/internal/prefetch"
)

// Building lists writes, for each edge, to the cells of one of its ends. Threads
// that divided the edges would meet at a vertex, and the order of its list would
// depend on timing. So they divide the vertices, and each reads the edges in order
// and takes the ends that it owns.
//
// Where the ends are scattered, reading is fast beside the cache misses, so every
// owner reads everything. Where they are near each other there are few misses. Then
// an owner has one range of vertices, and passes over the pieces that cannot touch it.
// That saves an eighth of a search of mesh.

const (
	// maxOwners is about where reading all the edges costs as much as a share of the writes.
	maxOwners = 16
	// batch is how many edges have their cache misses taken together.
	batch = prefetch.Group
)

// owner has the vertices whose bits under mask are its own. They come in runs,
// which keeps two owners out of one cache line, and the runs take turns, which
// evens out the load.
type owner struct{ mask, own uint32 }

func (o owner) has(v uint32) bool { return v&o.mask == o.own }

// asOwners calls work once for each owner of a job on so many scattered edges.
func asOwners(c crew.Crew, edges int, work func(owner)) error {
	count := max(1, min(c.Threads(), maxOwners, edges/crew.Grain))
	count = 1 << (bits.Len(uint(count)) - 1)
	shift := bits.Len(uint(crew.Grain/64)) - 1
	return c.Run(count, func(piece int) {
		work(owner{mask: uint32(count-1) << shift, own: uint32(piece) << shift})
	})
}

// interval is the vertices in [from, to).
type interval struct{ from, to uint32 }

func (r interval) has(v uint32) bool { return v-r.from < r.to-r.from }

func (r interval) meets(other interval) bool { return r.from < other.to && other.from < r.to }

// piece is a range of vertices, and what is known of their forward entries.
type piece struct {
	interval
	start, end int      // of their groups
	touched    interval // holds all the entries; set only where edges are local
}

// asRangeOwners calls work once for each owner of a job on local edges. The owners
// have whole pieces, with about as many edges each.
func asRangeOwners(c crew.Crew, pieces []piece, work func(own interval)) error {
	count, edges := min(c.Threads(), len(pieces)), pieces[len(pieces)-1].end
	owners := []interval{pieces[0].interval}
	for _, p := range pieces[1:] {
		if p.start >= len(owners)*(edges/count+1) {
			owners = append(owners, p.interval)
		}
		owners[len(owners)-1].to = p.to
	}
	return c.Run(len(owners), func(i int) { work(owners[i]) })
}

// mostlyLocal guesses from a few edges whether their ends are near each other.
func mostlyLocal(edges []Edge) bool {
	const probes = 256
	far, near, distant := 0, 0, uint32(crew.Grain)
	for i := 0; i < len(edges); i += len(edges)/probes + 1 {
		isFar := crew.Bit(edges[i].V-edges[i].U+distant > 2*distant)
		far, near = far+isFar, near+1-isFar
	}
	return 4*far <= near
}
