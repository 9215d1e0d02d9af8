package klev

import (
	"math"
	"slices"
	"sync/atomic"

	"github.com/sdfs-big/sdfs-big/core/internal/sift"
)

// Keeping the first k·n edges fails on sorted input, where they form K(k,n) and
// hold no long path. So an edge is kept while hash × (its ends' lesser degree)
// is under a threshold, which drops whenever the arena fills: sparse regions
// keep everything, dense ones a random few edges per vertex, in any order.
type sample struct {
	edges     []Edge // in pass 1 also the links, which have U > V and are never dropped
	links     int
	budget    int      // at most k·n, shared with H_C
	degree    []uint16 // edges offered so far, or the source's degrees; saturating
	threshold atomic.Uint32
	salt      uint32
}

const (
	noThreshold = math.MaxUint32
	// quantileDraws is how many priorities are read to pick a new threshold.
	quantileDraws = 4096
	// These bound the percentage of the sample that survives a thinning.
	leastKept, mostKept = 50, 75
)

func (m *sample) size() int { return len(m.edges) - m.links }

// arenaRoom returns how many more edges the sample and H_C can take between them.
func (s *arena) arenaRoom() int { return max(0, s.sample.budget-s.sample.size()-int(s.h.used)) }

// restart empties the sample, to be collected in room.
func (m *sample) restart(room []Edge, seed uint64, pass int) {
	m.edges, m.links = room[:0], 0
	m.threshold.Store(noThreshold)
	m.salt = uint32((seed + uint64(pass)*0x632BE59BD9B4E019) * 0xD1342543DE82EF95 >> 32)
}

// priority is low for an edge worth keeping.
func (m *sample) priority(e Edge) uint32 {
	return sift.EdgeHash(sift.RowKey(e.U, m.salt), e.V) * uint32(min(m.degree[e.U], m.degree[e.V]))
}

func (m *sample) count(v uint32) { m.degree[v] = oneMore(m.degree[v]) }

func oneMore(degree uint16) uint16 { return degree + uint16(bit(degree != math.MaxUint16)) }

// offer proposes an edge inside a deep tree.
func (s *arena) offer(u, v uint32) {
	if (s.status[u]|s.status[v])&onSpine != 0 {
		return
	}
	s.sample.count(u)
	s.sample.count(v)
	s.keepOrLose(lowerFirst(Edge{U: u, V: v}))
}

func (s *arena) keepOrLose(e Edge) {
	m := s.sample
	if m.priority(e) < m.threshold.Load() {
		if s.arenaRoom() == 0 {
			s.thinSample()
		}
		if s.arenaRoom() > 0 {
			m.edges = append(m.edges, e)
			return
		}
	}
	s.lose(e)
}

// lose records that e is not in the sample. That matters only if both ends end
// up in a blob. The lower end follows wherever the upper one falls, so marking
// the upper one is exact.
func (s *arena) lose(e Edge) {
	su, sv := s.status[e.U], s.status[e.V]
	if su&sv&fallen != 0 || s.passes.Count == 1 {
		s.status[e.U], s.status[e.V] = su|dirty, sv|dirty
		return
	}
	vIsUpper := bit(su&fallen != 0) | bit(sv&fallen == 0)&bit(s.pre[e.U] > s.pre[e.V])
	s.status[e.U^(e.U^e.V)&-uint32(vIsUpper)] |= dirty
}

// thinSample lowers the threshold and drops at least one edge, if there is one.
func (s *arena) thinSample() {
	s.notePeak()
	m := s.sample
	if m.size() == 0 {
		return
	}
	threshold := min(m.threshold.Load(), m.quantile(s.keptPercent()))
	m.threshold.Store(threshold)
	var lost [fetchBatch]Edge
	kept := 0
	for batch := range slices.Chunk(m.edges, fetchBatch) {
		losses := 0
		for _, e := range batch {
			over := bit(e.U < e.V) & bit(m.priority(e) >= threshold)
			m.edges[kept], lost[losses] = e, e
			kept, losses = kept+1-over, losses+over
		}
		for _, e := range lost[:losses] {
			s.lose(e)
		}
	}
	m.edges = m.edges[:kept]
}

// keptPercent leaves room for the rest of a pass that goes on as it has so far.
func (s *arena) keptPercent() int {
	if s.src.Degrees != nil {
		return min(max(int(95*float64(s.scanner.position)/float64(s.src.Edges)), leastKept), mostKept)
	}
	return mostKept
}

// quantile returns the priority of an edge that about percent of the sample
// lies under. The sample must not be empty.
func (m *sample) quantile(percent int) uint32 {
	var drawn [quantileDraws]uint32
	count, stride := 0, len(m.edges)/quantileDraws+1
	for i := 0; i < len(m.edges); i += stride {
		for i < len(m.edges) && m.edges[i].U > m.edges[i].V {
			i++
		}
		if i < len(m.edges) {
			drawn[count] = m.priority(m.edges[i])
			count++
		}
	}
	slices.Sort(drawn[:count])
	return drawn[count*percent/100]
}
