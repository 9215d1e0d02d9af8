package core

import (
	"math"
	"sort"
)

// estimateThreshold returns a threshold under which the sample should end
// nearly full, so that it is rarely thinned. It takes the two ends of an edge
// to be independent; a wrong guess costs time or room, never correctness.
func estimateThreshold(degrees []uint16, m uint64, budget int) uint32 {
	if m <= 2*uint64(budget) {
		return noThreshold
	}
	var ends [math.MaxUint16 + 1]float64 // edge ends at the vertices of each degree
	var total float64
	var greatest uint16
	for _, degree := range degrees {
		greatest = max(greatest, degree)
		ends[degree] += float64(degree)
	}
	for _, count := range ends[:int(greatest)+1] {
		total += count
	}
	expected := func(threshold int) float64 {
		var kept float64
		above := total
		for degree := 1; degree <= int(greatest); degree++ {
			// The conversions forbid fused multiply-adds, so all machines agree.
			pairs := float64(ends[degree] * (2*above - ends[degree]))
			kept += float64(pairs * min(1, float64(threshold)/float64(degree<<hashBits)))
			above -= ends[degree]
		}
		return kept / (total * total) * float64(m)
	}
	return uint32(sort.Search(noThreshold, func(threshold int) bool { return expected(threshold) > float64(budget) }))
}
