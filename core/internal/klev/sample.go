package klev

import (
	"context"
	"slices"
	"sync/atomic"

	"github.com/sdfs-big/sdfs-big/core/internal/crew"
	"github.com/sdfs-big/sdfs-big/core/internal/prefetch"
	"github.com/sdfs-big/sdfs-big/core/internal/sift"
	"github.com/sdfs-big/sdfs-big/internal/bitset"
)

// What falls in a pass is regrown from a sample of its edges, which sift.Sampler
// picks. Nobody knows beforehand how low its threshold must be, so when the arena
// fills, the sample is thinned under a lower one.
//
// The thresholds form a fixed sequence, and the sample steps down only when the
// edges under the present one cannot fit. So a pass ends on the highest at
// which they do, however its edges were divided among workers or nodes.

// sample holds the edges of a scan, in the order of the source.
type sample struct {
	// edges also has the links, which are flagged (U > V) and never dropped.
	edges []Edge
	links int
	// budget is shared with the reserved cells of H_C, which has first call on it,
	// and with the links that are more than linkRoom.
	budget, reserved, linkRoom int
	peak                       uint64 // the most edges stored, links aside

	sampler atomic.Pointer[sift.Sampler] // workers read it too
	salt    uint32
	census  census
	// recount is set while weights still change, and renews the census.
	recount func() census
	// Once the sampler has been tightened, a batch may have been sifted by an older one.
	// The edges from checked on have not been held to the present sampler.
	tightened bool
	checked   int

	weight []sift.Weight
	dirty  bitset.Set // takes the lesser end of each edge that is lost
	crew   crew.Crew
}

func newSample(threads, budget int, weight []sift.Weight, dirty bitset.Set) *sample {
	// A thinning that stopped halfway would leave a state that must not be saved.
	return &sample{budget: budget, weight: weight, dirty: dirty, crew: crew.New(context.Background(), threads)}
}

// saltOf gives each pass its own sample.
func saltOf(seed uint64, pass int) uint32 {
	return uint32((seed + uint64(pass)*0x632BE59BD9B4E019) * 0xD1342543DE82EF95 >> 32)
}

// restart empties the sample, to be collected in room by a sampler that wants everything.
// What room has beyond the budget is for links.
func (m *sample) restart(room []Edge, salt uint32) {
	m.edges, m.links, m.reserved, m.linkRoom = room[:0:len(room)], 0, 0, len(room)-m.budget
	m.salt, m.recount, m.tightened, m.checked = salt, nil, false, 0
	m.setThreshold(sift.KeepAll)
}

func (m *sample) threshold() sift.Threshold { return m.sampler.Load().Threshold }

func (m *sample) setThreshold(threshold sift.Threshold) {
	m.sampler.Store(sift.NewSampler(threshold, m.salt))
}

// tighten steps down to a threshold, if it is lower.
func (m *sample) tighten(threshold sift.Threshold) {
	if threshold < m.threshold() {
		m.setThreshold(threshold)
		m.tightened, m.checked = true, 0
	}
}

func (m *sample) size() int { return len(m.edges) - m.links }

func (m *sample) room() int {
	return m.budget - m.reserved - len(m.edges) + min(m.links, m.linkRoom)
}

func (m *sample) wants(e Edge) bool { return m.sampler.Load().Wants(e, m.weight[e.U], m.weight[e.V]) }

// take is the frame of an ordered step. It adds the wanted edges of a sifted batch,
// and passes each flagged one, with U < V, to decide. sets is what decide will read.
func (m *sample) take(batch []Edge, sets []uint32, decide func(Edge)) {
	var flagged [fetchBatch]uint16
	var ends [fetchBatch]Edge
	for edges := range slices.Chunk(batch, fetchBatch) {
		count := 0
		for i, e := range edges {
			flagged[uint(count)%fetchBatch], ends[uint(count)%fetchBatch] = uint16(i), e
			count += crew.Bit(e.U > e.V)
		}
		prefetch.Of(sets).AtEnds(ends[:count])
		var next uint16
		for _, i := range flagged[:count] {
			e := edges[i]
			if next < i {
				m.add(edges[next:i])
			}
			decide(Edge{U: e.V, V: e.U})
			next = i + 1
		}
		m.add(edges[next:])
	}
}

// add takes edges that the sampler, or an older one, wants.
func (m *sample) add(edges []Edge) {
	for len(edges) > 0 {
		switch count := min(m.room(), len(edges)); {
		case count > 0:
			m.edges, edges = append(m.edges, edges[:count]...), edges[count:]
		case m.wants(edges[0]):
			m.thin()
		default:
			m.dirty.AddShared(edges[0].U)
			edges = edges[1:]
		}
	}
}

// offer proposes an edge with U < V that no worker has judged.
func (m *sample) offer(e Edge) {
	if m.wants(e) {
		m.add([]Edge{e})
	} else {
		m.dirty.AddShared(e.U)
	}
}

// addLink keeps an edge with U < V for good.
func (m *sample) addLink(e Edge) {
	if m.links >= m.linkRoom {
		m.makeRoom()
	}
	m.edges = append(m.edges, Edge{U: e.V, V: e.U})
	m.links++
}

// reserve gives one cell of the budget to H_C.
func (m *sample) reserve() {
	m.makeRoom()
	m.reserved++
}

func (m *sample) makeRoom() {
	for m.room() <= 0 && m.size() > 0 {
		m.thin()
	}
}

// thin drops the edges that an older sampler let in. If there can be none, it first
// steps to the next threshold.
func (m *sample) thin() {
	m.notePeak()
	if !m.tightened || m.checked == len(m.edges) {
		if m.recount != nil {
			m.census = m.recount()
		}
		m.tighten(m.census.nextThreshold(m.threshold()))
	}
	m.dropUnwanted()
}

// close ends a scan.
func (m *sample) close() {
	if m.tightened {
		m.dropUnwanted()
	}
	m.notePeak()
}

// shrinkTo thins a closed sample until it has at most so many edges, links included.
func (m *sample) shrinkTo(edges int) {
	for len(m.edges) > edges && m.size() > 0 {
		m.thin()
	}
}

func (m *sample) notePeak() { m.peak = max(m.peak, uint64(m.size()+m.reserved)) }

func (m *sample) dropUnwanted() {
	kept, _ := crew.Keep(m.crew, m.edges[m.checked:], m.keepWanted) // the crew is never called off
	m.edges = m.edges[:m.checked+len(kept)]
	m.checked = len(m.edges)
}

func (m *sample) keepWanted(piece []Edge) (count int) {
	sampler, weight := m.sampler.Load(), m.weight
	for edges := range slices.Chunk(piece, fetchBatch) {
		prefetch.Of(weight).AtEnds(edges)
		for _, e := range edges {
			stays := crew.Bit(e.U > e.V) | crew.Bit(sampler.Wants(e, weight[e.U], weight[e.V]))
			sift.MarkDirty(m.dirty, e.U, 1-stays)
			piece[count] = e
			count += stays
		}
	}
	return count
}
