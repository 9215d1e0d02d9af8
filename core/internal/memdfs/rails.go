package memdfs

import (
	"github.com/sdfs-big/sdfs-big/core/internal/crew"
	"github.com/sdfs-big/sdfs-big/core/internal/prefetch"
	"github.com/sdfs-big/sdfs-big/internal/bitset"
)

// A depth-first search of a large graph without local structure is one chain of cache
// misses: it cannot know the next vertex until this one's list has come. More threads
// do not shorten a chain. But many searches can take turns, so that their misses
// overlap, and each lay a long path through vertices of its own: a rail.
//
// The real search may take a vertex's neighbours in any order. So when it meets a
// rail, it rides along it without reading any list, and it is still exact. A ride goes
// the longer way, so a few hundred rides use up nearly all the rails.

// Rails is a set of paths that share no vertex.
type Rails struct {
	// track has the paths, with noVertex between them and in place of each vertex that
	// has been ridden.
	track []uint32
	place []uint32   // by vertex: where it is in track
	has   bitset.Set // the vertices whose place is set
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

// LayRails returns rails in the memory of track and place, which have n cells each, or
// nil if they would not pay.
func LayRails(c crew.Crew, g *Lists, track, place []uint32, marks Marks) *Rails {
	n := len(track)
	if n < 2*crew.Grain || g.local {
		return nil
	}
	// Each scout has a stretch of the track as its stack.
	count := min(scouts, n/16)
	s := scouting{lists: g, track: track, stretch: n / count, seen: marks.set(railMarks, 0, uint32(n))}
	s.start(count)
	for paying := true; paying && !c.Stopped(); {
		paying = s.advance()
	}
	r := &Rails{track: track, place: place, has: s.seen}
	clear(r.has)
	for scout, height := range s.heights[:count] {
		start := scout * s.stretch
		track[start], track[start+height+1] = noVertex, noVertex
		for _, v := range track[start+1:][:height] {
			r.has.Add(v)
		}
	}
	_ = c.Run(count, func(scout int) { // the walker will notice that the crew was called off
		start := scout*s.stretch + 1
		rail := track[start:][:s.heights[scout]]
		for i, v := range rail {
			if i%prefetch.Group == 0 {
				prefetch.Of(place).At(rail[i:min(len(rail), i+prefetch.Group)])
			}
			place[v] = uint32(start + i)
		}
	})
	if c.Stopped() {
		return nil
	}
	return r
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
			if next := s.firstUnseen(v); next == noVertex {
				height--
			} else {
				height++
				stack[height] = next
				s.seen.Add(next)
			}
			steps, gain = steps+1, gain+height-s.heights[scout]
			s.heights[scout], s.going[going], s.tips[going] = height, scout, stack[height]
			going += crew.Bit(height > 0 && height < len(stack)-1)
		}
		s.tips = s.tips[:going]
	}
	return float64(gain) > leastGain*float64(steps)
}

func (s *scouting) firstUnseen(v uint32) uint32 {
	list := s.lists.Of(v)
	for _, w := range list[:min(len(list), scoutSight)] {
		if !s.seen.Has(w) {
			return w
		}
	}
	return noVertex
}

// board takes v off its rail, and returns the place of the next vertex on the longer
// side, and the step to the one after. It measures no further than the shorter side.
func (r *Rails) board(v uint32) (next, step int) {
	at := int(r.place[v])
	r.track[at] = noVertex
	for distance := 1; ; distance++ {
		if r.track[at-distance] == noVertex {
			return at + 1, 1
		}
		if r.track[at+distance] == noVertex {
			return at - 1, -1
		}
	}
}
