package table

import (
	"encoding/binary"
	"math/bits"
)

// decimalRoom is the space that putDecimal may touch: 20 digits and a separator,
// rounded up to whole words.
const decimalRoom = 24

const (
	eightDigits = 100_000_000
	asciiZeros  = 0x3030303030303030
)

// fourDigits holds the digits of each number below 10000, one to a byte, the
// leading digit lowest.
var fourDigits = func() (t [10000]uint32) {
	for i := range uint32(len(t)) {
		t[i] = i/1000 | i/100%10<<8 | i/10%10<<16 | i%10<<24
	}
	return t
}()

func digits(x uint32) uint64 {
	return uint64(fourDigits[x/10000]) | uint64(fourDigits[x%10000])<<32
}

// putShort writes x < eightDigits and returns its length. It has no branch on
// that length, which would be mispredicted on most ids.
func putShort(dst []byte, x uint32) int {
	word := digits(x)
	zeros := bits.TrailingZeros64(word|1<<56) & 56
	binary.LittleEndian.PutUint64(dst, (word|asciiZeros)>>zeros)
	return 8 - zeros>>3
}

// putDecimal writes x and returns its length.
func putDecimal(dst []byte, x uint64) int {
	if x < eightDigits {
		return putShort(dst, uint32(x))
	}
	n := putDecimal(dst, x/eightDigits)
	binary.LittleEndian.PutUint64(dst[n:], digits(uint32(x%eightDigits))|asciiZeros)
	return n + 8
}
