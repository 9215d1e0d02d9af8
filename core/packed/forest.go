package packed

import (
	"context"
	"math/bits"

	"github.com/sdfs-big/sdfs-big/core"
)

// Search returns a depth-first forest of src, whose rows may take room bytes. The first tree
// holds all that Options.Root reaches, and each other starts at the lowest vertex not yet
// reached. Children are taken in ascending order.
func Search(ctx context.Context, src Source, room uint64, opt core.Options) (*core.Forest, core.Stats, error) {
	s, err := start(ctx, src, forestGoal, room, opt)
	if err == nil {
		err = s.walk(ctx, s.growForest)
	}
	if err != nil {
		return nil, s.finish(), err
	}
	f := new(core.Forest)
	f.Parent, f.Depth, f.Order = s.thirds()
	// The depths take the place of the path. Most vertices follow their parent.
	var previous, depth uint32
	for _, v := range f.Order {
		switch parent := f.Parent[v]; parent {
		case v:
			depth = 0
		case previous:
			depth++
		default:
			depth = f.Depth[parent] + 1
		}
		previous, f.Depth[v] = v, depth
	}
	return f, s.finish(), nil
}

// growForest takes some steps of the walk. It marks the vertices that it visits.
func (s *search) growForest(steps int) (ended bool) {
	parent, path, order := s.thirds()
	w := &s.Walker
	for range steps {
		var tail, next uint32
		switch {
		case w.Depth > 0:
			var found bool
			tail = path[w.Depth-1]
			if next, found = s.nextUnvisited(tail, w.Head); !found {
				w.Head, w.Depth = tail, w.Depth-1
				s.fetchAncestors(path[:w.Depth])
				continue
			}
		case int(w.Listed) == len(order):
			return true
		case w.Listed == 0:
			tail, next = uint32(s.Root), uint32(s.Root)
		default:
			for s.marks.Has(w.NextRoot) {
				w.NextRoot++
			}
			tail, next = w.NextRoot, w.NextRoot
		}
		s.marks.Add(next)
		parent[next], path[w.Depth], order[w.Listed] = tail, next, next
		w.Head, w.Depth, w.Listed = next, w.Depth+1, w.Listed+1
	}
	return false
}

// nextUnvisited moves the cursor of v, which stands at head, to the next head without a mark.
// It tests a whole run at once.
func (s *search) nextUnvisited(v, head uint32) (next uint32, found bool) {
	rows, marks := s.rows, s.marks
	at, left := splitCursor(s.cursors[v])
	for {
		if left > 0 {
			visited := marks[head/64]>>(head%64) | marks[head/64+1]<<1<<(^head%64)
			if skip := uint32(bits.TrailingZeros64(^visited)); skip < left {
				s.cursors[v] = joinCursor(at, left-skip)
				return head + skip, true
			}
		}
		word := wordAt(rows, at)
		if word&sizeMask == 0 {
			return 0, false
		}
		gap, length, size := decode(word)
		head, left, at = head+left+gap, length, at+size
	}
}
