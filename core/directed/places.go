package directed

import (
	"github.com/sdfs-big/sdfs-big/core/internal/crew"
	"github.com/sdfs-big/sdfs-big/core/internal/prefetch"
	"github.com/sdfs-big/sdfs-big/internal/bigmem"
	"github.com/sdfs-big/sdfs-big/internal/bitset"
	"github.com/sdfs-big/sdfs-big/internal/driver"
	"github.com/sdfs-big/sdfs-big/internal/wire"
)

// A forest in preorder is a depth-first forest when no arc leads ahead: to a vertex that is
// entered after the arc's tail is left. Arcs to final vertices never do.
//
// Besides the sample, a pass keeps two arcs for each open vertex.
//   - Of the arcs that lead ahead to it, the one whose tail is left first. That tail should
//     have been its parent, so every round makes progress.
//   - Of its arcs to earlier vertices, the one whose head is left last. Like a low link in
//     Tarjan's algorithm, this keeps cycles closed. Without it, a repair that enters a long
//     chain at its far end could climb only the few links that were sampled.
//
// The sample takes the arcs whose ends are closest in postorder. When a repair moves a subtree
// to an earlier place, these are the first to lead ahead.

// place is where a vertex is in the tentative forest. It holds all that an arc needs to
// know of its head, so that an arc costs one cache miss.
type place struct {
	pre, post uint32 // its positions in preorder and in postorder
	parent    uint32
	flags     uint32
}

// The flags of a place.
const (
	isSink = 1 << iota
	isFinal
)

// forestRule is the rule of the passes after the first. Each finding is a maximum, and is
// 0 if there is none.
type forestRule struct {
	places []place
	stages

	firstTail []uint32 // by head: the complement of the tail's position in postorder
	lastHead  []uint32 // by tail: 1 + the head's position in postorder
}

func newForestRule(n uint32) forestRule {
	return forestRule{
		places: bigmem.Records[place](int(n)), stages: newStages(n),
		firstTail: bigmem.Make[uint32](int(n)), lastHead: bigmem.Make[uint32](int(n)),
	}
}

func (s *forestRule) kind() driver.Kind { return forestKind }

func (s *forestRule) skips(first, last uint32) bool { return hasNone(s.active, first, last) }

func (s *forestRule) sift(batch []Arc, picked *picks) {
	batch = weed(batch, s.active, func(uint32) bitset.Set { return s.open })
	var heads rowHeads
	// The wrong arcs wait, so that their cache misses overlap. Each has its finding in place of U.
	wrong := make([]Arc, 0, prefetch.Group+rowArcs)
	for fetch := (lookahead{prefetch.Of(s.places), batch}); len(batch) > 0; {
		tail := batch[0].U
		from := s.places[tail]
		length, count, last, lastLater := gatherPlaces(fetch.next(batch), s.places, from, &heads)
		row := batch[:length]
		if batch = batch[length:]; lastLater > from.post {
			if wrong = s.appendAhead(wrong, row, from); len(wrong) > prefetch.Group {
				wrong = s.noteAhead(wrong, picked)
			}
		}
		if from.flags&isFinal != 0 {
			continue
		}
		crew.Raise(&s.lastHead[tail], last)
		origin := from.post
		if count > picked.share {
			origin = findOrigin(heads.at[:count], from.post, last-1)
		}
		if lost := count > 0 && picked.closest(tail, origin, &heads.candidates, count); !lost {
			s.pickRest(tail, heads.rest[:length-count], picked)
		}
	}
	s.noteAhead(wrong, picked)
}

// rowHeads holds the heads of a row's wanted arcs, and of the rest.
type rowHeads struct {
	candidates
	rest [rowArcs]uint32
}

// wanted is 1 for an arc that may well change the forest. One to a descendant hardly can, since
// tree arcs lead there too, and a sink needs no arc but that from its first tail.
func wanted(from, to place) uint32 {
	return bit(to.flags == 0) & (bit(to.pre < from.pre) | bit(to.post > from.post))
}

// gatherPlaces makes candidates of the wanted arcs of the first row. It returns the row's length,
// their number, the finding for lastHead, and where the last head is left that is entered later.
//
//go:noinline
func gatherPlaces(arcs []Arc, places []place, from place, heads *rowHeads) (length, count int, last, lastLater uint32) {
	for tail := arcs[0].U; length < len(arcs) && arcs[length].U == tail; length++ {
		head := arcs[length].V
		to := places[head]
		heads.set(count, head, to.post)
		heads.rest[uint(length-count)%rowArcs] = head
		count += int(wanted(from, to))
		later := bit(to.pre >= from.pre)
		lastLater = max(lastLater, to.post&-later)
		last = max(last, (to.post+1)&-bit(later|to.flags == 0))
	}
	return length, count, last, lastLater
}

// findOrigin is given where some heads and their tail are left, and returns the position to which the
// sampled heads should be closest. That is the last of them before the tail, since a lone arc out
// of a dense cluster matters however far it leads; or else the last of all. The head that is
// kept anyway is moved far away.
func findOrigin(heads []uint32, tail, kept uint32) (origin uint32) {
	var most uint32 // counted round from the tail
	found := -1
	for i, post := range heads {
		if most = max(most, post-tail); post == kept {
			found = i
		}
	}
	if origin = tail + most; found >= 0 {
		heads[found] = origin + 1<<31
	}
	return origin
}

func (s *forestRule) appendAhead(wrong, row []Arc, from place) []Arc {
	count := len(wrong)
	wrong = wrong[:count+len(row)]
	for _, a := range row {
		to := &s.places[a.V]
		wrong[count] = Arc{U: ^from.post, V: a.V}
		count += int(bit(to.pre > from.pre) & bit(to.post > from.post))
	}
	return wrong[:count]
}

// noteAhead counts wrong arcs and offers their tails, and returns the emptied list.
func (s *forestRule) noteAhead(wrong []Arc, picked *picks) []Arc {
	prefetch.Of(s.firstTail).AtV(wrong)
	for _, a := range wrong {
		crew.Raise(&s.firstTail[a.V], a.U)
	}
	picked.wrong += uint64(len(wrong))
	return wrong[:0]
}

// pickRest gives the last rank to the arcs that are not wanted and yet could matter. They are
// kept only if all arcs are, so that the repair is sure to be right.
func (s *forestRule) pickRest(tail uint32, heads []uint32, picked *picks) {
	for _, head := range heads {
		switch to := &s.places[head]; {
		case to.flags&isFinal != 0 || to.parent == tail:
		case picked.limit < noLimit:
			picked.lossy.AddShared(tail)
			return
		default:
			picked.add(Arc{U: tail, V: head}, noLimit-1)
		}
	}
}

func (s *forestRule) freeze(e *wire.Encoder) {
	wire.Write(e, bigmem.Words(s.places))
	s.writeStages(e)
}

func (s *forestRule) thaw(d *wire.Decoder) {
	wire.ReadInto(d, bigmem.Words(s.places))
	s.readStages(d)
}

func thawForestRule(d *wire.Decoder, n uint32) rule {
	s := newForestRule(n)
	s.thaw(d)
	return &s
}

func (s *forestRule) emit(e *wire.Encoder) {
	wire.Write(e, s.firstTail)
	wire.Write(e, s.lastHead)
}

func (s *forestRule) merge(d *wire.Decoder) {
	mergeMaxima(d, s.firstTail)
	mergeMaxima(d, s.lastHead)
}
