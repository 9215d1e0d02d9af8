package column

import (
	"fmt"

	"github.com/klauspost/compress/huff0"
	"github.com/klauspost/compress/zstd"
)

// A column of bytes is one of these methods, a size, and the stored bytes. Each
// method is slower to decode than the one before, and is used only if it pays.
const (
	asRaw = iota
	asHuffman
	asZstd
)

const (
	bytesHeader     = 5
	leastToCompress = 64
	zstdWindow      = 1 << 17
	// maxHuffman is the most bytes that the Huffman coder of RFC 8878 takes.
	maxHuffman = 1 << 17
	// slack after its output lets the zstd decoder copy whole words.
	slack = 32
)

// AppendBytes appends a column of bytes.
func (e *Encoder) AppendBytes(dst, plain []byte) []byte {
	method, stored := byte(asRaw), plain
	if len(plain) >= leastToCompress && len(plain) <= maxHuffman {
		e.huffman.Reuse = huff0.ReusePolicyNone
		// An error means that the bytes are all alike, or do not shrink.
		if coded, _, err := huff0.Compress4X(plain, &e.huffman); err == nil && pays(len(coded), len(stored)) {
			method, stored = asHuffman, coded
		}
	}
	if len(plain) >= leastToCompress {
		if e.frame = e.compressor().EncodeAll(plain, e.frame[:0]); pays(len(e.frame), len(stored)) {
			method, stored = asZstd, e.frame
		}
	}
	return append(le.AppendUint32(append(dst, method), uint32(len(stored))), stored...)
}

func (e *Encoder) compressor() *zstd.Encoder {
	if e.zstd == nil {
		// This fails only for options out of range.
		e.zstd, _ = zstd.NewWriter(nil, zstd.WithEncoderLevel(zstd.SpeedFastest), zstd.WithEncoderConcurrency(1),
			zstd.WithWindowSize(zstdWindow), zstd.WithEncoderCRC(false), zstd.WithLowerEncoderMem(true))
	}
	return e.zstd
}

// Bytes fills plain from the column that starts data, and returns the rest. It
// may overwrite plain up to its capacity.
func (d *Decoder) Bytes(plain, data []byte) (rest []byte, err error) {
	if len(data) < bytesHeader || uint64(le.Uint32(data[1:])) > uint64(len(data)-bytesHeader) {
		return nil, errMalformed
	}
	size := le.Uint32(data[1:])
	stored, rest := data[bytesHeader:][:size], data[bytesHeader:][size:]
	decoded := stored
	switch method := data[0]; {
	case method == asHuffman && len(plain) <= maxHuffman:
		decoded, err = d.unhuffman(plain, stored)
	case method == asZstd:
		decoded, err = d.unzstd(plain, stored)
	case method != asRaw:
		return nil, errMalformed
	}
	if err != nil {
		return nil, fmt.Errorf("%w: %w", errMalformed, err)
	}
	if len(decoded) != len(plain) {
		return nil, errMalformed
	}
	copy(plain, decoded) // costs nothing if they are one slice already
	return rest, nil
}

func (d *Decoder) unhuffman(plain, stored []byte) ([]byte, error) {
	table, streams, err := huff0.ReadTable(stored, d.huffman)
	if err != nil {
		return nil, err
	}
	d.huffman = table
	return table.Decoder().Decompress4X(plain[:0:len(plain)], streams)
}

func (d *Decoder) unzstd(plain, stored []byte) (decoded []byte, err error) {
	if d.zstd == nil {
		// The limits keep a frame from claiming more than plain has room for.
		d.zstd, err = zstd.NewReader(nil, zstd.WithDecoderConcurrency(1), zstd.WithDecodeAllCapLimit(true))
		if err != nil {
			return nil, err
		}
	}
	return d.zstd.DecodeAll(stored, plain[:0])
}
