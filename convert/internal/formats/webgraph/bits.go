package webgraph

import (
	"encoding/binary"
	"errors"
	"io"
	"math/bits"
)

var (
	errCutOff  = errors.New("the file is cut off")
	errTooLong = errors.New("a code is too long")
)

// maxCodeBits bounds every decoded number, so that sums of them cannot overflow.
const maxCodeBits = 48

// bitReader reads a stream from the most significant bit of each byte. After
// its first error it returns zeros, so callers check err once per list.
type bitReader struct {
	source io.Reader
	buffer []byte
	unread []byte
	word   uint64 // the next count bits, at the top, and zeros below them
	count  uint
	err    error
}

func newBitReader(source io.Reader) *bitReader {
	return &bitReader{source: source, buffer: make([]byte, 64<<10)}
}

func (r *bitReader) fail(err error) uint64 {
	if r.err == nil {
		r.err = err
	}
	return 0
}

// refill adds at least one byte to word, which must have room for it, and
// reports whether the stream had one.
func (r *bitReader) refill() bool {
	if len(r.unread) >= 8 {
		whole := (64 - r.count) &^ 7
		r.word |= binary.BigEndian.Uint64(r.unread) >> (64 - whole) << (64 - whole - r.count)
		r.count += whole
		r.unread = r.unread[whole/8:]
		return true
	}
	for len(r.unread) == 0 {
		n, err := r.source.Read(r.buffer)
		r.unread = r.buffer[:n]
		if n == 0 && err != nil {
			if !errors.Is(err, io.EOF) {
				r.fail(err)
			}
			return false
		}
	}
	r.word |= uint64(r.unread[0]) << (56 - r.count)
	r.count += 8
	r.unread = r.unread[1:]
	return true
}

// onlyZerosLeft consumes the padding at the end of the stream.
func (r *bitReader) onlyZerosLeft() bool {
	for r.word == 0 {
		if r.count = 0; !r.refill() {
			return true
		}
	}
	return false
}

func (r *bitReader) bits(n uint64) uint64 {
	if n > maxCodeBits {
		return r.fail(errTooLong)
	}
	for uint64(r.count) < n {
		if !r.refill() {
			return r.fail(errCutOff)
		}
	}
	x := r.word >> (64 - n)
	r.word <<= n
	r.count -= uint(n)
	return x
}

// unary counts the zeros before the next one.
func (r *bitReader) unary() uint64 {
	var x uint64
	for r.word == 0 {
		x += uint64(r.count)
		if r.count = 0; !r.refill() {
			return r.fail(errCutOff)
		}
	}
	zeros := uint(bits.LeadingZeros64(r.word))
	r.word <<= zeros + 1
	r.count -= zeros + 1
	return x + uint64(zeros)
}

// mantissa reads the n bits of x+1 that follow its leading one, and returns x.
func (r *bitReader) mantissa(n uint64) uint64 {
	if n > maxCodeBits {
		return r.fail(errTooLong)
	}
	return 1<<n + r.bits(n) - 1
}

func (r *bitReader) gamma() uint64 { return r.mantissa(r.unary()) }

func (r *bitReader) delta() uint64 { return r.mantissa(r.gamma()) }

func (r *bitReader) pi(k uint64) uint64 { return r.mantissa(r.unary()<<k + r.bits(k)) }

func (r *bitReader) golomb(b uint64) uint64 { return r.unary()*b + r.minimalBinary(b) }

func (r *bitReader) zeta(k uint64) uint64 {
	low := r.unary() * k
	if low+k > maxCodeBits {
		return r.fail(errTooLong)
	}
	return 1<<low + r.minimalBinary(1<<(low+k)-1<<low) - 1
}

// minimalBinary reads a number below bound; the smaller ones are a bit shorter.
func (r *bitReader) minimalBinary(bound uint64) uint64 {
	width := uint64(bits.Len64(bound))
	short := 1<<width - bound
	x := r.bits(width - 1)
	if x < short {
		return x
	}
	return x<<1 + r.bits(1) - short
}

// nibble reads groups of a stop bit and three bits of the number.
func (r *bitReader) nibble() uint64 {
	var x uint64
	for range maxCodeBits / 3 {
		group := r.bits(4)
		if x = x<<3 | group&7; group&8 != 0 {
			return x
		}
	}
	return r.fail(errTooLong)
}
