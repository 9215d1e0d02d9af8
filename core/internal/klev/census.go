package klev

import (
	"sort"

	"github.com/sdfs-big/sdfs-big/core/internal/sift"
)

// The size of a sample under a threshold can be guessed from how many vertices
// there are of each weight. A wrong guess costs time or room, never correctness.
//
// The conversions to float64 round each product, which forbids fused multiply-adds,
// so that all machines come to the same thresholds.

// census counts the vertices of each weight.
type census [sift.Weights]uint32

// stepShare is about how much of the sample survives a step to the next threshold.
const stepShare = 0.75

// nextThreshold returns the threshold that follows a positive one. It takes a
// vertex to keep as many edges as the threshold, or all if they are fewer.
func (c *census) nextThreshold(threshold sift.Threshold) sift.Threshold {
	var kept, heavier float64
	for w, count := range c {
		kept += float64(float64(count) * float64(min(threshold, thresholdToKeep(w))))
		heavier += float64(count)
	}
	left := float64(stepShare * kept)
	for w, count := range c {
		all := float64(thresholdToKeep(w))
		if heavier > 0 && float64(heavier*all) >= left {
			return min(sift.Threshold(left/heavier), threshold-1)
		}
		left, heavier = left-float64(float64(count)*all), heavier-float64(count)
	}
	return 0
}

// thresholdToKeep returns the least threshold that keeps all edges of a weight.
func thresholdToKeep(weight int) sift.Threshold {
	return sift.Threshold(sift.DegreeOf(sift.Weight(weight))) * sift.One
}

// degreeCensus is a census with the exact degrees, which only the first pass has.
type degreeCensus struct {
	vertices census
	ends     [sift.Weights]uint64 // of edges, at the vertices of each weight
	total    uint64
}

// weigh rounds degrees to weights, and counts them.
func weigh(degrees []uint32, weight []sift.Weight) *degreeCensus {
	d := new(degreeCensus)
	for v, degree := range degrees {
		w := sift.WeightOf(degree)
		weight[v] = w
		d.vertices[w]++
		d.ends[w] += uint64(degree)
		d.total += uint64(degree)
	}
	return d
}

// percentile returns the weight under which lie at most percent of the ends.
func (d *degreeCensus) percentile(percent uint64) sift.Weight {
	var under uint64
	for w, count := range d.ends {
		if under += count; under*100 > d.total*percent {
			return sift.Weight(w)
		}
	}
	return 1
}

// endsOnTop returns about how many ends lie at the count heaviest vertices.
func (d *degreeCensus) endsOnTop(count uint32) (sum uint64) {
	for w := len(d.ends) - 1; w > 0; w-- {
		if d.vertices[w] > count {
			return sum + d.ends[w]/uint64(d.vertices[w])*uint64(count)
		}
		sum, count = sum+d.ends[w], count-d.vertices[w]
	}
	return sum
}

// targetFill leaves a margin for the error of firstThreshold's guess.
const targetFill = 0.9

// firstThreshold returns one under which the first sample should end nearly full,
// so that it is rarely thinned, which saves up to a third of a search. It takes
// the two ends of an edge to be independent.
func (d *degreeCensus) firstThreshold(budget int) sift.Threshold {
	if d.total <= 4*uint64(budget) {
		return sift.KeepAll // the edges may all fit
	}
	var offered edgeCensus
	total := float64(d.total)
	heavier := total
	for w, count := range d.ends {
		ends := float64(count)
		links := float64(d.vertices[w]) // one a vertex, and not in the sample
		offered[w] = float64(ends*(heavier+(heavier-ends)))/(2*total) - links
		heavier -= ends
	}
	return offered.thresholdToFill(targetFill * float64(budget))
}

// edgeCensus has about how many edges there are whose lighter end has each weight.
type edgeCensus [sift.Weights]float64

func (c *edgeCensus) keptUnder(threshold sift.Threshold) (kept float64) {
	for w := 1; w < len(c); w++ {
		if c[w] != 0 {
			kept += float64(c[w] * min(1, float64(threshold)/float64(thresholdToKeep(w))))
		}
	}
	return kept
}

// thresholdToFill returns the least threshold that keeps more than so many edges.
func (c *edgeCensus) thresholdToFill(edges float64) sift.Threshold {
	return sift.Threshold(sort.Search(int(sift.KeepAll), func(threshold int) bool { return c.keptUnder(sift.Threshold(threshold)) > edges }))
}
