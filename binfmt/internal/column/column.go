// Package column codes a run of numbers, or of bytes, whose count is known.
//
// Varints cost a mispredicted branch for most numbers, and waste bits. Here a
// run of numbers is packed: each group of 8 has one width in bits. That decodes
// in a cycle a number, and is within a bit of the entropy of random gaps. Real
// graphs have more structure than that. Where it clearly pays, their numbers
// are turned into tokens instead, which are bytes that a compressor can model.
package column

import (
	"errors"
	"slices"

	"github.com/klauspost/compress/huff0"
	"github.com/klauspost/compress/zstd"
)

// The first byte of a run of numbers says how they are coded.
const (
	asPacked = iota
	asTokens
)

// Trying tokens on every run would double the time to write a random graph, so
// a long run is first judged by a few pieces.
const (
	samplePieces = 4
	pieceLength  = 512
)

var errMalformed = errors.New("malformed column")

// Encoder holds the buffers for encoding. The zero value is ready to use.
type Encoder struct {
	widths, sampleWidths  []byte
	tokens, extras, trial []byte
	sample                []uint32

	huffman huff0.Scratch
	zstd    *zstd.Encoder
	frame   []byte
}

// Decoder holds the buffers for decoding. The zero value is ready to use.
type Decoder struct {
	tokens, extras []byte

	huffman *huff0.Scratch
	zstd    *zstd.Decoder
}

// pays reports whether a slower coding saves enough: a tenth.
func pays(slower, faster int) bool { return 10*slower <= 9*faster }

// AppendNumbers appends a column of values.
func (e *Encoder) AppendNumbers(dst []byte, values []uint32) []byte {
	var packedSize int
	e.widths, packedSize = measure(e.widths, values)
	// Under a bit a number, there is nothing left that is worth time to save.
	if 8*packedSize > len(values) && e.promising(values) {
		if e.trial = e.appendTokens(e.trial[:0], values); pays(len(e.trial), packedSize) {
			return append(append(dst, asTokens), e.trial...)
		}
	}
	return appendPacked(append(dst, asPacked), values, e.widths, packedSize)
}

func (e *Encoder) promising(values []uint32) bool {
	if len(values) <= 2*samplePieces*pieceLength {
		return len(values) >= leastToCompress
	}
	e.sample = e.sample[:0]
	for i := range samplePieces {
		e.sample = append(e.sample, values[i*len(values)/samplePieces:][:pieceLength]...)
	}
	e.trial = e.appendTokens(e.trial[:0], e.sample)
	var size int
	e.sampleWidths, size = measure(e.sampleWidths, e.sample)
	// Code tables weigh more on a sample, so it has to save only half as much.
	return 20*len(e.trial) <= 19*size
}

// Numbers fills values from the column that starts data, and returns the rest.
func (d *Decoder) Numbers(values []uint32, data []byte) (rest []byte, err error) {
	switch {
	case len(data) == 0:
		return nil, errMalformed
	case data[0] == asPacked:
		return unpack(values, data[1:])
	case data[0] == asTokens:
		return d.untoken(values, data[1:])
	}
	return nil, errMalformed
}

// Resize returns n elements of unspecified value, in the memory of s if they fit.
func Resize[T any](s []T, n int) []T { return slices.Grow(s[:0], n)[:n] }
