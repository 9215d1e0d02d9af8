package klev

import (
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
// are final by then and need none. This saves ArxAP one of three passes at k = 2.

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
	err = c.crew.Steps(c.reset, c.cutWindows, c.castRoles)
	for p, flags := range c.window.status[c.from:] {
		sampled[c.window.sifter.Weight[int(c.from)+p]%sift.Weights] += uint32(crew.Bit(flags&(onSpine|isRoot) == 0))
	}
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

func (c cutter) cutWindows() error {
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
	return nil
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
	w.sifter.Weight[p] |= sift.WindowBit
}

func (c cutter) addNode(p uint32) {
	c.window.nodes.Starts.Add(p)
	c.window.sifter.Paths.Starts.Add(p)
}

// castRoles tells the workers, by vertex, what each position is.
func (c cutter) castRoles() error {
	s, flags := c.window.sifter, c.window.status
	roleOf := [256]sift.Role{0: sift.OnSide, onSpine: sift.OnSpine, inWindow: sift.InWindow}
	return c.crew.Sweep(0, uint32(len(flags)), func(from, to uint32) {
		fetching(prefetch.Of(flags), s.Position, from, to, func(from, to uint32) {
			for i, p := range s.Position[from:to] {
				s.Roles.Set(from+uint32(i), roleOf[flags[max(p, c.from)]]*uint32(crew.Bit(p >= c.from)))
			}
		})
	})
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
