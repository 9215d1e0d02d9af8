package column

import (
	"encoding/binary"
	"math/bits"
	"slices"
)

// A packed column is a base width, then for each group a nibble to add to it,
// then the groups. Eight numbers of w bits take exactly w bytes.
const (
	groupSize = 8
	maxNibble = 15
	// groupRoom is a group's 32 bytes, and a word that may run over them.
	groupRoom = 40
	// pairWidth is the widest at which one shifted word holds two numbers.
	pairWidth = 29
)

var le = binary.LittleEndian

// measure picks the width of each group, and returns the column's size.
func measure(buffer []byte, values []uint32) (widths []byte, size int) {
	widths = Resize(buffer, (len(values)+groupSize-1)/groupSize)
	widest := byte(0)
	var padded [groupSize]uint32
	for i := range widths {
		g := groupAt(values, i, &padded)
		widths[i] = byte(bits.Len32(g[0] | g[1] | g[2] | g[3] | g[4] | g[5] | g[6] | g[7]))
		widest = max(widest, widths[i])
	}
	base, size := baseWidth(widest), 1+(len(widths)+1)/2
	for i, width := range widths {
		widths[i] = max(width, base)
		size += int(widths[i])
	}
	return widths, size
}

func baseWidth(widest byte) byte { return max(widest, maxNibble) - maxNibble }

// groupAt returns group i of values, or a copy in padded if it is not whole.
func groupAt(values []uint32, i int, padded *[groupSize]uint32) *[groupSize]uint32 {
	rest := values[i*groupSize:]
	if len(rest) >= groupSize {
		return (*[groupSize]uint32)(rest)
	}
	copy(padded[:], rest)
	return padded
}

func appendPacked(dst []byte, values []uint32, widths []byte, size int) []byte {
	if len(values) == 0 {
		return append(dst, 0)
	}
	dst = slices.Grow(dst, size+groupRoom)
	out := dst[len(dst):cap(dst)]
	base, nibbles := baseWidth(slices.Max(widths)), out[1:1+(len(widths)+1)/2]
	out[0], out = base, out[1+len(nibbles):]
	clear(nibbles)
	var padded [groupSize]uint32
	for i, width := range widths {
		nibbles[i/2] |= (width - base) << (i % 2 * 4)
		packGroup((*[groupRoom]byte)(out), groupAt(values, i, &padded), uint(width))
		out = out[width:]
	}
	return dst[:len(dst)+size]
}

func packGroup(out *[groupRoom]byte, group *[groupSize]uint32, width uint) {
	var word uint64
	var at, held uint
	for _, v := range group {
		word |= uint64(v) << (held & 7)
		le.PutUint64(out[at&31:], word)
		held = held&7 + width
		at += held >> 3
		word >>= held & 56
	}
}

func unpack(values []uint32, data []byte) (rest []byte, err error) {
	groups := (len(values) + groupSize - 1) / groupSize
	if len(data) < 1+(groups+1)/2 || data[0] > 32-maxNibble {
		return nil, errMalformed
	}
	base, nibbles := uint(data[0]), data[1:1+(groups+1)/2]
	data = data[1+len(nibbles):]
	for i := 0; i < groups; i++ {
		i, data = unpackFast(values, i, base, nibbles, data)
		if len(data) < groupRoom {
			// Groups of zeros take no bytes, so the last few bytes can hold many.
			var padded [2 * groupRoom]byte
			copy(padded[:], data)
			next, left := unpackFast(values, i, base, nibbles, padded[:])
			used := len(padded) - len(left)
			if used > len(data) {
				return nil, errMalformed
			}
			i, data = next, data[used:]
		}
		if i == groups {
			break
		}
		width := base + uint(nibbles[i/2]>>(i%2*4)&maxNibble)
		if width > uint(len(data)) {
			return nil, errMalformed
		}
		unpackCarefully(values[i*groupSize:min(len(values), (i+1)*groupSize)], data[:width])
		data = data[width:]
	}
	return data, nil
}

// unpackPairs decodes from group i until one is too wide,
// is not whole, or is too near the end of data for whole words to be loaded.
func unpackPairs(values []uint32, i int, base uint, nibbles, data []byte) (next int, rest []byte) {
	at, g := uint(0), uint(i)
	for ; g < uint(len(values))/groupSize && at+groupRoom <= uint(len(data)); g++ {
		width := base + uint(nibbles[g/2]>>(g%2*4)&maxNibble)
		if width > pairWidth {
			break
		}
		in, out := (*[groupRoom]byte)(data[at:at+groupRoom]), (*[groupSize]uint32)(values[g*groupSize:g*groupSize+groupSize])
		at += width
		mask := uint32(1)<<width - 1
		pair := le.Uint64(in[:])
		out[0], out[1] = uint32(pair)&mask, uint32(pair>>width)&mask
		pair = le.Uint64(in[2*width>>3:]) >> (2 * width & 7)
		out[2], out[3] = uint32(pair)&mask, uint32(pair>>width)&mask
		pair = le.Uint64(in[4*width>>3:]) >> (4 * width & 7)
		out[4], out[5] = uint32(pair)&mask, uint32(pair>>width)&mask
		pair = le.Uint64(in[6*width>>3&31:]) >> (6 * width & 7)
		out[6], out[7] = uint32(pair)&mask, uint32(pair>>width)&mask
	}
	return int(g), data[at:]
}

// unpackCarefully decodes any one group, whose bytes give its width.
func unpackCarefully(values []uint32, group []byte) {
	var padded [groupRoom]byte
	width := copy(padded[:], group)
	for i := range values {
		values[i] = uint32(le.Uint64(padded[i*width/8:]) >> (i * width % 8) & (1<<width - 1))
	}
}
