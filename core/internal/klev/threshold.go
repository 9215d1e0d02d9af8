package klev

import (
	"sort"

	"github.com/sdfs-big/sdfs-big/core/internal/sift"
)

// endsByDegree counts the edge ends at the vertices of each degree.
type endsByDegree struct {
	at    []uint64
	total uint64
}

func countEndsByDegree(degrees []uint16) endsByDegree {
	var ends endsByDegree
	for _, degree := range degrees {
		if missing := int(degree) + 1 - len(ends.at); missing > 0 {
			ends.at = append(ends.at, make([]uint64, missing)...)
		}
		ends.at[degree] += uint64(degree)
		ends.total += uint64(degree)
	}
	return ends
}

// percentile returns the degree under which lie at most percent of the ends.
func (ends endsByDegree) percentile(percent uint64) uint32 {
	var under uint64
	for degree, count := range ends.at {
		if under += count; under*100 > ends.total*percent {
			return uint32(degree)
		}
	}
	return 1
}

// onTop returns how many ends lie at the count vertices of the greatest degree.
func (ends endsByDegree) onTop(count uint32) (sum uint64) {
	left := uint64(count)
	for degree := len(ends.at) - 1; degree > 0; degree-- {
		taken := min(left, ends.at[degree]/uint64(degree))
		sum, left = sum+taken*uint64(degree), left-taken
	}
	return sum
}

// targetFill leaves a margin for the error of the estimate.
const targetFill = 0.98

// threshold returns one under which the sample should end nearly full, so that
// it is rarely thinned. It takes the two ends of an edge to be independent; a
// wrong guess costs time or room, never correctness.
func (ends endsByDegree) threshold(m uint64, budget int) uint32 {
	if m <= 2*uint64(budget) {
		return noThreshold // the edges may all fit
	}
	total := float64(ends.total)
	// The conversions forbid fused multiply-adds, so that all machines agree.
	expected := func(threshold int) float64 {
		var kept float64
		above := total
		for degree := 1; degree < len(ends.at); degree++ {
			at := float64(ends.at[degree])
			edges := float64(at * (above + (above - at)) / (total * total) * float64(m))
			links := at / float64(degree) // one a vertex, and not in the sample
			kept += float64((edges - links) * min(1, float64(threshold)/float64(degree<<sift.HashBits)))
			above -= at
		}
		return kept
	}
	return uint32(sort.Search(noThreshold, func(threshold int) bool { return expected(threshold) > targetFill*float64(budget) }))
}
