package convert

import (
	"runtime"
	"runtime/debug"
	"runtime/metrics"

	"github.com/sdfs-big/sdfs-big/convert/internal/ram"
)

// garbage keeps Go's heap close to what is live. Left alone it would double, for
// which the ceiling has no room, and a library must not change the collector's
// settings. The heap holds few pointers, so collecting often is cheap.
type garbage struct {
	budget   *ram.Budget
	samples  [2]metrics.Sample
	wasAmple bool
}

func newGarbage(budget *ram.Budget) garbage {
	return garbage{budget: budget, samples: [2]metrics.Sample{{Name: "/memory/classes/heap/objects:bytes"}, {Name: "/gc/heap/live:bytes"}}}
}

// check collects if there is more garbage than the ceiling can bear.
func (g *garbage) check() {
	// free is what limits.Runtime allows for, and share spares a program with a large
	// heap of its own. With ample room, the heap may double as usual.
	const free, share, ample = 1 << 20, 5, 1 << 30
	metrics.Read(g.samples[:])
	all, live := g.samples[0].Value.Uint64(), g.samples[1].Value.Uint64()
	switch room := g.budget.Room(); {
	case room > ample+live:
		g.wasAmple = true
	case g.wasAmple:
		g.wasAmple = false
		debug.FreeOSMemory()
	case all > live+free+min(live/share, room):
		runtime.GC()
	}
}
