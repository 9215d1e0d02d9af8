//go:build !purego

package column

import "golang.org/x/sys/cpu"

// laneWidth is the widest number that fits a 32-bit lane at any bit offset.
const laneWidth = 25

// laneLayout takes a group of one width apart. Each half of a vector is loaded
// from the byte where its first number starts.
type laneLayout struct {
	bytes  [groupSize][4]byte
	shifts [groupSize]uint32
	masks  [groupSize]uint32
	_      [32]byte
}

var laneLayouts = func() (table [laneWidth + 1]laneLayout) {
	for width := range table {
		for lane := range groupSize {
			bit := lane*width - lane/4*(width/2*8)
			at, layout := byte(bit/8), &table[width]
			layout.bytes[lane] = [4]byte{at, at + 1, at + 2, at + 3}
			layout.shifts[lane], layout.masks[lane] = uint32(bit%8), 1<<width-1
		}
	}
	return table
}()

func unpackFast(values []uint32, i int, base uint, nibbles, data []byte) (next int, rest []byte) {
	if !cpu.X86.HasAVX2 {
		return unpackPairs(values, i, base, nibbles, data)
	}
	next, used := unpackAVX2(values, i, base, nibbles, data, &laneLayouts)
	return next, data[used:]
}

func expandFast(values []uint32, tokens, extras []byte) (used uint64) {
	if !cpu.X86.HasAVX2 {
		return expandTokens(values, tokens, extras)
	}
	whole := len(tokens) &^ (plainRun - 1)
	return expandEach(values[whole:], tokens[whole:], extras, expandAVX2(values, tokens[:whole], extras))
}

// unpackAVX2 is unpackPairs, for groups up to laneWidth.
//
//go:noescape
func unpackAVX2(values []uint32, i int, base uint, nibbles, data []byte, layouts *[laneWidth + 1]laneLayout) (next, used int)

// expandAVX2 is expandTokens, for whole runs. extras needs 4 bytes per token.
//
//go:noescape
func expandAVX2(values []uint32, tokens, extras []byte) (used uint64)
