package klev

import (
	"sync"

	"github.com/sdfs-big/sdfs-big/core/internal/crew"
	"github.com/sdfs-big/sdfs-big/core/internal/sift"
)

// The bound on passes needs pass p to make the first k(p-1) levels of the forest
// final. So each planted tree is cut at that level, into a window above and deep
// trees below. A tree that starts lower down has only its root in the window, as
// nearly all do after the second pass.

// cutter is the second half of the phase planting. It sets up all that the window
// and the workers hold in a later scan.
type cutter struct {
	crew       crew.Crew
	from       uint32 // the first position that is not final
	levelsDone uint64 // how many the passes so far had to make final
	window     *window
	depth      []uint32 // by final position. It is the memory of the workers' reach.
}

// run returns the census of the vertices whose edges will be sampled.
func (c cutter) run() (sampled census, err error) {
	err = c.crew.Steps(
		c.reset,
		func() error { c.cutWindows(); return nil },
		c.castRoles,
		func() (err error) { sampled, err = c.count(); return err },
	)
	return sampled, err
}

// reset takes every vertex for a deep one off the spine.
func (c cutter) reset() error {
	w, paths := c.window, c.window.sifter.Paths.Starts
	w.h.reset()
	clear(w.status[:c.from])
	clear(paths)
	clear(w.nodes.Starts)
	return c.crew.Sweep(c.from, uint32(len(w.status)), func(from, to uint32) {
		clear(w.status[from:to])
		for p := from; p < to; p++ {
			w.sifter.Sets[p], w.sifter.Holds[p] = p, none
			paths[p/64] |= uint64(crew.Bit(w.parent[p] != p-1)) << (p % 64)
		}
	})
}

func (c cutter) cutWindows() {
	w := c.window
	measureDepths(c.depth[:c.from], w.parent)
	for root := c.from; int(root) < len(w.status) && !c.crew.Stopped(); root = w.end[root] {
		var depth uint64
		if up := w.parent[root]; up != root {
			depth = uint64(c.depth[up]) + 1
		}
		// Levels are counted so that deep trees start at level k.
		c.addToWindow(root, uint32(min(depth-min(depth, c.levelsDone), uint64(w.k-1))))
		w.status[root] |= isRoot
		c.cutTree(root)
	}
	w.nodes.Index()
	w.sifter.Paths.Index()
}

func (c cutter) cutTree(root uint32) {
	w, first := c.window, true
	for p := root + 1; p < w.end[root]; {
		up := w.parent[p]
		first = first && up == p-1
		if up != root {
			w.h.store(up, p)
		}
		if level := w.level[up] + 1; level < w.k {
			c.addToWindow(p, level)
			p++
			continue
		}
		c.addNode(p)
		for spine := p; first; spine++ {
			w.status[spine] = onSpine
			first = w.end[spine] > spine+1
		}
		p = w.end[p]
	}
}

func (c cutter) addToWindow(p, level uint32) {
	w := c.window
	c.addNode(p)
	w.status[p], w.level[p], w.h.head[p] = inWindow, level, noCell
	w.sifter.Weight[p] |= sift.Tag
}

func (c cutter) addNode(p uint32) {
	c.window.nodes.Starts.Add(p)
	c.window.sifter.Paths.Starts.Add(p)
}

// castRoles tells the workers, by vertex, what each position is.
func (c cutter) castRoles() error {
	s, flags := c.window.sifter, c.window.status
	var roleOf [256]uint8
	roleOf[0], roleOf[onSpine], roleOf[inWindow] = uint8(sift.OnSide), uint8(sift.OnSpine), uint8(sift.InWindow)
	return c.crew.Sweep(0, uint32(len(flags)), func(from, to uint32) {
		for first := uint64(from); first < uint64(to); first += 16 {
			var word uint32
			for i, p := range s.Position[first:min(first+16, uint64(to))] {
				role := uint32(roleOf[flags[max(p, c.from)]]) & -uint32(crew.Bit(p >= c.from))
				word |= role << (2 * i % 32)
				s.Reach[first+uint64(i)] = (p + 1) & -uint32(crew.Bit(role == sift.OnSpine))
			}
			s.Roles[first/16] = word
		}
	})
}

func (c cutter) count() (all census, err error) {
	flags, weight := c.window.status, c.window.sifter.Weight
	var adding sync.Mutex
	err = c.crew.Sweep(c.from, uint32(len(flags)), func(from, to uint32) {
		var own census
		for p := from; p < to; p++ {
			if flags[p]&(onSpine|isRoot) == 0 {
				own[weight[p]%sift.Weights]++
			}
		}
		adding.Lock()
		defer adding.Unlock()
		all.add(&own)
	})
	return all, err
}

// measureDepths fills depth, for positions that each come after their parent.
func measureDepths(depth, parent []uint32) {
	for p := range depth {
		if up := parent[p]; up == uint32(p) {
			depth[p] = 0
		} else {
			depth[p] = depth[up] + 1
		}
	}
}
