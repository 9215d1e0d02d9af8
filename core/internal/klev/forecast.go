package klev

import (
	"slices"

	"github.com/sdfs-big/sdfs-big/core/internal/sift"
)

// A sample that starts with too high a threshold is thinned again and again, and most of
// what the workers pass on is dropped later. How many edges the next pass will
// offer can be told from this one's sample: a few of its edges are followed to their
// new positions, and those that land off the spines stand for the rest. That saves
// 9% of a search of families, and 7% of web.

// forecast lasts from the end of one scan to the planting before the next.
type forecast struct {
	probes []probe
}

// probe is an edge between positions, which stands for so many edges of the source.
type probe struct {
	Edge
	edges float64
}

const forecastProbes = 1 << 13

// pick takes the probes from a sample that is closed.
func (f *forecast) pick(m *sample) {
	stride := len(m.edges)/forecastProbes + 1
	f.probes = slices.Grow(f.probes[:0], min(len(m.edges), forecastProbes))
	for i := 0; i < len(m.edges); i += stride {
		e, edges := m.edges[i], float64(stride)
		if e.U < e.V {
			w := min(m.weight[e.U]%sift.Weights, m.weight[e.V]%sift.Weights)
			edges *= max(1, float64(thresholdToKeep(int(w)))/float64(max(1, m.threshold())))
		}
		f.probes = append(f.probes, probe{e, edges})
	}
}

// follow moves the probes from the positions from `from` on to their entries of
// move, and drops the others, which are final.
func (f *forecast) follow(move []uint32, from uint32) {
	live := f.probes[:0]
	for _, p := range f.probes {
		if min(p.U, p.V) >= from {
			live = append(live, probe{Edge{U: move[p.U], V: move[p.V]}, p.edges})
		}
	}
	f.probes = live
}

const (
	// mayFit is how far over the budget a forecast may be wrong, while the edges fit.
	// Losing any of those would cost a pass.
	mayFit = 1.25
	// laterFill leaves room for the links.
	laterFill = 0.85
)

// threshold returns the one that a later scan should start with.
func (f *forecast) threshold(flags []status, weight []sift.Weight, from uint32, budget int) sift.Threshold {
	var offered edgeCensus
	for _, p := range f.probes {
		if min(p.U, p.V) >= from && (flags[p.U]|flags[p.V])&(onSpine|isRoot) == 0 {
			offered[min(weight[p.U]%sift.Weights, weight[p.V]%sift.Weights)] += p.edges
		}
	}
	if offered.keptUnder(sift.KeepAll) <= mayFit*float64(budget) {
		return sift.KeepAll
	}
	return offered.thresholdToFill(laterFill * float64(budget))
}
