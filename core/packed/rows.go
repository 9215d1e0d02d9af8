package packed

import (
	"encoding/binary"
	"math/bits"
)

// A row is a token for each run of consecutive heads, and then a zero byte. A token is a
// little-endian number of 1 to 6 bytes, with these fields from its lowest bit up:
//
//	3 bits    its size in bytes
//	1 bit     whether the run has several heads
//	6 bits    only if so: their number, less one
//	the rest  the gap, signed and modulo 2^32, from the base to the run's first head
//
// The base is the row's own vertex at first, and then one past the previous run. So the row
// 7: 5 20 21 22 is e1 (gap -2), 2a 38 (gap 14, 3 heads), 00. One load gets any token, and
// unlike a varint it is taken apart without a branch.
//
// A walk needs no stack of heads. When it descends to a head, it leaves the tail's cursor
// after the current token, with the number of heads left in the run in its top byte. When it
// comes back, the child itself tells where in the run it was.

const (
	sizeMask   = 7
	lengthBits = 6
	longestRun = 1 << lengthBits
	// wordBytes follow every array of tokens, so that the last can be loaded as a word.
	wordBytes      = 8
	leftShift      = 56
	mostBytesAHead = 5
)

// mostBytes is a size that the rows cannot exceed.
func mostBytes(src Source) uint64 {
	heads := src.Edges()
	if !src.Directed() {
		heads *= 2
	}
	return mostBytesAHead*heads + uint64(src.Vertices())
}

func wordAt(tokens []byte, at uint64) uint64 {
	return binary.LittleEndian.Uint64(tokens[at : at+wordBytes])
}

// encode returns the token of a run, and its size.
func encode(gap, length uint32) (token, size uint64) {
	several := min(uint64(length-1), 1)
	shift := (4 + lengthBits*several) & 63
	signed := int64(int32(gap))
	size = (uint64(bits.Len64(uint64(signed^signed>>63)<<1|1)) + shift + 7) / 8
	return (uint64(signed)<<shift | uint64(length-1)<<4 | several<<3 | size) & (1<<(8*size&63) - 1), size
}

// decode takes apart the token that a word starts with.
func decode(word uint64) (gap, length uint32, size uint64) {
	size = word & sizeMask
	unused, shift := (64-8*size)&63, word>>3&1*lengthBits
	fields := int64(word<<unused) >> unused >> 4
	return uint32(fields >> shift), uint32(fields)&(1<<shift-1) + 1, size
}

// eachRun visits the runs in the row of v, which starts at the given place, and returns the
// start of the next row.
func eachRun(rows []byte, v uint32, at uint64, visit func(first, length uint32)) uint64 {
	for base := v; rows[at] != 0; {
		gap, length, size := decode(wordAt(rows, at))
		visit(base+gap, length)
		base, at = base+gap+length, at+size
	}
	return at + 1
}

func joinCursor(at uint64, left uint32) uint64 { return at | uint64(left)<<leftShift }

func splitCursor(cursor uint64) (at uint64, left uint32) {
	return cursor & (1<<leftShift - 1), uint32(cursor >> leftShift)
}
