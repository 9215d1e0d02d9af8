package memdfs

import (
	"github.com/sdfs-big/sdfs-big/core/internal/crew"
	"github.com/sdfs-big/sdfs-big/internal/bitset"
)

// A depth-first search of a large graph without local structure is one chain of cache
// misses: it cannot know the next vertex until this one's list has come. More threads
// do not shorten a chain. But many searches can take turns, so that their misses
// overlap, and each lay a long path through vertices of its own: a rail.
//
// The real search may take a vertex's neighbours in any order. So when it meets a
// rail, it rides along it without reading any list, and it is still exact. A ride goes
// the longer way, so a few hundred rides use up nearly all the rails. They save a
// fifth of a search of gnm, and an eighth of teams.

// rails is a set of paths that share no vertex.
type rails struct {
	// track has the paths, with noVertex between them.
	track []uint32
	// has holds the vertices of the paths, but for the last of each. The list of such a
	// vertex starts with its place in track, which saves an array. The entry that was
	// there is the next vertex in track.
	has bitset.Set
}

const noVertex = ^uint32(0)

const (
	// scouts is how many searches take turns.
	scouts = 64
	// scoutSight is how many entries of a list a scout reads. It keeps no place in the
	// list, and would take quadratic time at a hub.
	scoutSight = 48
	// Laying stops when fewer than leastGain of the scouts' last steps lengthened the
	// rails, since the search must visit all the other vertices again.
	leastGain      = 0.4
	roundsPerCheck = 128
)

// LayRails lays rails in track, which has n cells, if they will pay. It is for
// a walker of all the vertices, before its first tree.
func (w *Walker) LayRails(track []uint32) {
	n := len(track)
	if n < 2*crew.Grain || w.lists.local {
		return
	}
	marks := w.trees.Marks.set(railMarks, 0, uint32(n))
	// Each scout has a stretch of the track as its stack.
	count := min(scouts, n/16)
	s := scouting{lists: w.lists, track: track, stretch: n / count, seen: marks}
	s.start(count)
	for paying := true; paying && !w.crew.Stopped(); {
		paying = s.advance()
	}
	clear(marks)
	for scout, height := range s.heights[:count] {
		start := scout * s.stretch
		track[start], track[start+height+1] = noVertex, noVertex
		for _, v := range track[start+1:][:max(0, height-1)] {
			marks.Add(v)
		}
	}
	w.rails = &rails{track, marks}
}

// scouting is the state of the searches that lay rails.
type scouting struct {
	lists   *Lists
	track   []uint32
	stretch int // a scout's part of the track, of which the first and last cells stay free
	seen    bitset.Set
	heights [scouts]int
	// These list the scouts that are still going, and the vertices at which they stand.
	going [scouts]int
	tips  []uint32
}

// start puts each scout on the first vertex of its stretch that has two edges.
func (s *scouting) start(count int) {
	for scout := range count {
		for v := scout * s.stretch; v < (scout+1)*s.stretch; v++ {
			if s.lists.Degree(uint32(v)) >= 2 {
				s.going[len(s.tips)], s.heights[scout] = scout, 1
				s.track[scout*s.stretch+1], s.tips = uint32(v), append(s.tips, uint32(v))
				s.seen.Add(uint32(v))
				break
			}
		}
	}
}

// advance makes some rounds of one step for each scout, and reports whether they paid.
func (s *scouting) advance() bool {
	steps, gain := 0, 0
	for range roundsPerCheck {
		s.lists.Fetch(s.tips)
		going := 0
		for i, v := range s.tips {
			scout := s.going[i]
			stack, height := s.track[scout*s.stretch:][:s.stretch-1], s.heights[scout]
			list := s.lists.Of(v)
			if next := s.firstUnseen(list); next >= 0 {
				stack[height+1] = list[next]
				s.seen.Add(list[next])
				list[next] = list[0]
				list[0] = uint32(scout*s.stretch + height)
				height++
			} else if height--; height > 0 {
				s.lists.Of(stack[height])[0] = v
			}
			steps, gain = steps+1, gain+height-s.heights[scout]
			s.heights[scout], s.going[going], s.tips[going] = height, scout, stack[height]
			going += crew.Bit(height > 0 && height < len(stack)-1)
		}
		s.tips = s.tips[:going]
	}
	return float64(gain) > leastGain*float64(steps)
}

// firstUnseen returns an index into list, or -1.
func (s *scouting) firstUnseen(list []uint32) int {
	for i, v := range list[:min(len(list), scoutSight)] {
		if !s.seen.Has(v) {
			return i
		}
	}
	return -1
}

// ride adds the vertices along the rail of v, which was the last to be added, and
// returns the position of the last. The others stay on the rail until the way back.
func (w *Walker) ride(v uint32) (at uint32) {
	at = w.next - 1
	place := int(w.lists.Of(v)[0])
	for step := w.longerWay(place); w.canRide(place + step); at++ {
		place += step
		v = w.rails.track[place]
		w.open.Add(at - w.from)
		w.visited.Add(v - w.from)
		w.trees.Order[at+1], w.trees.Parent[at+1] = v, at
	}
	if at >= w.next {
		w.opens, w.next, w.fetched = w.opens+int(at+1-w.next), at+1, at
	}
	w.rails.leave(v, w.lists.Of(v))
	return at
}

func (w *Walker) canRide(place int) bool {
	v := w.rails.track[place]
	return v != noVertex && !w.Visited(v)
}

// longerWay returns 1 or -1. It measures no further than the shorter way.
func (w *Walker) longerWay(place int) int {
	for distance := 1; ; distance++ {
		if !w.canRide(place - distance) {
			return 1
		}
		if !w.canRide(place + distance) {
			return -1
		}
	}
}

// holds reports whether v is on a rail. r may be nil.
func (r *rails) holds(v uint32) bool { return r != nil && r.has.Has(v) }

// leave takes v off its rail and mends its list. It reports whether v was on one.
func (r *rails) leave(v uint32, list []uint32) bool {
	if !r.holds(v) {
		return false
	}
	r.has.Remove(v)
	list[0] = r.track[list[0]+1]
	return true
}
