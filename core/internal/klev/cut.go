package klev

import (
	"sync"

	"github.com/sdfs-big/sdfs-big/core/internal/crew"
	"github.com/sdfs-big/sdfs-big/core/internal/prefetch"
	"github.com/sdfs-big/sdfs-big/core/internal/sift"
)

// The bound on passes needs pass p to make the first k(p-1) levels of the forest
// final. So each planted tree is cut at that level, into a window above and deep
// trees below. A tree that starts lower down has only its root in the window, as
// nearly all do after the second pass.
//
// A window costs the ordered step time, and one cross edge in it can sink the whole
// spine. So the second pass puts off the window of a tree whose spine is long. The
// spine then stands, which shows that the forest has more than k levels, so a third
// pass is within the bound. That pass catches up with windows of up to 2k levels.
// They fit in H_C if the vertices that need one are no more than the spine's, which
// are final by then and need none.

// cutter is the second half of the phase planting. It sets up all that the window
// and the workers hold in a later scan.
type cutter struct {
	crew    crew.Crew
	from    uint32 // the first position that is not final
	k       uint32
	pass    int  // the coming one
	catchUp bool // the pass before it may have put off windows
	window  *window
	depth   []uint32 // scratch, by final position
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

// reset starts every vertex as a side vertex, in a set of its own.
func (c cutter) reset() error {
	w, paths := c.window, c.window.sifter.Paths.Starts
	w.h.reset()
	clear(w.status[:c.from])
	clear(paths)
	clear(w.nodes.Starts)
	return c.crew.Sweep(c.from, uint32(len(w.status)), func(from, to uint32) {
		clear(w.status[from:to])
		w.sifter.Reset(from, to)
		for p := from; p < to; p++ {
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
		c.addToWindow(root, w.bottom-c.windowLevels(root, depth))
		w.status[root] |= isRoot
		c.cutTree(root)
	}
	w.nodes.Index()
	w.sifter.Paths.Index()
}

// windowLevels returns how many levels the window of a tree has, its root's included.
func (c cutter) windowLevels(root uint32, depth uint64) uint32 {
	goal := uint64(c.k) * uint64(c.pass-1)
	levels := uint32(min(max(goal, depth+1)-depth, uint64(c.k)<<crew.Bit(c.catchUp)))
	if c.pass > 2 || levels == 1 {
		return levels
	}
	end, spine := c.window.end, uint32(1)
	for end[root+spine-1] > root+spine {
		spine++
	}
	// Only what branches off the spine above last can fall into a blob whose root
	// would have been in the window.
	if last := root + levels - 1; spine > levels && end[root]-end[last] <= spine {
		return 1
	}
	return levels
}

func (c cutter) cutTree(root uint32) {
	w, first := c.window, true
	for p := root + 1; p < w.end[root]; {
		up := w.parent[p]
		first = first && up == p-1
		if up != root {
			w.h.store(up, p)
		}
		if level := w.level[up] + 1; level < w.bottom {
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
			if first%fetchBatch == 0 {
				prefetch.Of(flags).At(s.Position[first:min(first+fetchBatch, uint64(to))])
			}
			var word uint32
			for i, p := range s.Position[first:min(first+16, uint64(to))] {
				role := uint32(roleOf[flags[max(p, c.from)]]) & -uint32(crew.Bit(p >= c.from))
				word |= role << (2 * i % 32)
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
