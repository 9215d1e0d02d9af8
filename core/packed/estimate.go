package packed

import (
	"math"

	"github.com/sdfs-big/sdfs-big/core"
)

// Estimate returns a room that the rows of src should fit in, usually with 2 to 40% to spare.
// It packs a few blocks, which takes some milliseconds, and depends on the graph alone.
func Estimate(src Source) (room uint64, err error) {
	const blocks = 48
	var edges, bytes, variance, lastRate float64
	var c chunk
	err = src.Sample(blocks, func(batch []core.Edge) {
		c.fill(batch)
		count, size := float64(len(batch)), float64(len(c.tokens)-wordBytes)
		if edges > 0 { // the differences between neighbouring samples tell their error
			surprise := size - lastRate*count
			variance += surprise * surprise / 2
		}
		edges, bytes, lastRate = edges+count, bytes+size, size/count
	})
	n, m := float64(src.Vertices()), float64(src.Edges())
	if edges < m {
		bytes = (bytes + 3*math.Sqrt(variance)) * m / edges
	}
	if !src.Directed() {
		// The mirrored heads are taken to pack as well, but for one more run in each row.
		bytes = 2*bytes + 2*n
	}
	return min(uint64(1.02*bytes+n)+1<<16, mostBytes(src)), err
}
