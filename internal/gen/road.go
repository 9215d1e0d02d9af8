package gen

import "slices"

// The junctions lie on a grid, and are known by their positions along a Z-order
// curve: x in the even bits, y in the odd ones. Any prefix of the curve holds the
// west and north neighbours of its junctions.
const (
	xBits = 0x5555555555555555
	yBits = xBits << 1
	// Ids are shuffled within districts. As in real road files, most edges then
	// join close ids and a few distant ones, with no exact pattern.
	districtSize = 64
)

// Road imitates a road network of n junctions: connected, planar, with dead
// ends, and about 1.25 edges per vertex.
func Road(n int64, seed uint64) Stream {
	return newStream(n, func(out *emitter) {
		grid := roadGrid{uint64(n), seed}
		var row []uint32
		for u := uint64(0); u < grid.n && out.ok(); u++ {
			row = row[:0]
			at := grid.shuffle(u)
			for _, axis := range [...]uint64{xBits, yBits} {
				if grid.leadsBack(at, axis) {
					row = append(row, uint32(grid.shuffle((at&axis-1)&axis|at&^axis)))
				}
				if ahead := ((at|^axis)+1)&axis | at&^axis; ahead < grid.n && grid.leadsBack(ahead, axis) {
					row = append(row, uint32(grid.shuffle(ahead)))
				}
			}
			slices.Sort(row)
			for _, v := range row {
				if uint64(v) > u {
					out.add(uint32(u), v)
				}
			}
		}
	})
}

type roadGrid struct{ n, seed uint64 }

// shuffle turns an id into a position, and a position into an id.
func (g roadGrid) shuffle(x uint64) uint64 {
	if x|(districtSize-1) >= g.n {
		return x
	}
	return x ^ hash(^g.seed, x/districtSize)%districtSize
}

// leadsBack reports whether a road runs from a junction towards the origin along
// an axis. Every junction has one such road, and one in four has both.
func (g roadGrid) leadsBack(at, axis uint64) bool {
	if at&axis == 0 {
		return false
	}
	h := hash(g.seed, at)
	return at&^axis == 0 || h&1 == axis&1 || h>>1&3 == 0
}
