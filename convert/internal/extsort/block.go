package extsort

import (
	"encoding/binary"
	"errors"
	"io"
	"math/bits"
	"slices"

	"github.com/sdfs-big/sdfs-big/internal/bigmem"
)

// A run is a sequence of blocks of squeezed keys. Checkpoints hold runs, so this
// layout is fixed:
//
//	byte    number of keys, 1 to blockKeys
//	byte    bits in the low half of a key
//	byte    bits in a squeezed key; differences are modulo 2 to this power
//	byte    bytes in a difference
//	uint64  the first key
//	        each further key's difference from the one before
//
// Integers are little-endian. Sorted keys take about half their 8 bytes.
const (
	blockKeys   = 128
	headerBytes = 12
	// overrunBytes may be touched past a block, since all accesses are 8 bytes.
	overrunBytes  = 8
	maxBlockBytes = headerBytes + 8*(blockKeys-1)
)

var (
	le          = binary.LittleEndian
	errBadBlock = errors.New("a sort run was not read back as it was written")
)

// encodedWords returns how many uint64 always suffice to encode n keys.
func encodedWords(n int) int { return n + n/blockKeys + 2 }

// encoding returns the Work that encodes keys as blocks, and gives both to deliver.
func encoding(deliver func(keys []uint64, blocks []byte) error) Work {
	return func(keys, spare []uint64) func() error {
		buffer, size := bigmem.Bytes(spare), 0
		for block := range slices.Chunk(keys, blockKeys) {
			size += encodeBlock(buffer[size:], block)
		}
		return func() error { return deliver(keys, buffer[:size]) }
	}
}

func encodeBlock(out []byte, keys []uint64) int {
	var union uint64
	for _, key := range keys {
		union |= key
	}
	lowBits := uint(bits.Len32(uint32(union)))
	keyBits := bits.Len64(squeeze(union, lowBits))
	mask := uint64(1)<<keyBits - 1

	var gaps [blockKeys]uint64
	var previous, gapUnion uint64 = squeeze(keys[0], lowBits), 0
	le.PutUint64(out[4:], previous)
	for i, key := range keys[1:] {
		x := squeeze(key, lowBits)
		gap := (x - previous) & mask
		gaps[i%blockKeys], gapUnion, previous = gap, gapUnion|gap, x
	}
	width := (bits.Len64(gapUnion) + 7) / 8
	out[0], out[1], out[2], out[3] = byte(len(keys)), byte(lowBits), byte(keyBits), byte(width)
	at := headerBytes
	for _, gap := range gaps[:len(keys)-1] {
		le.PutUint64(out[at:at+8], gap)
		at += width
	}
	return at
}

// blockBytes returns the size of the block whose header starts data.
func blockBytes(data []byte) int { return headerBytes + (int(data[0])-1)*int(data[3]) }

// decodeBlock decodes the block at the start of data, which has overrunBytes of
// spare capacity, and returns its keys and its size.
func decodeBlock(buffer *[blockKeys]uint64, data []byte) (keys []uint64, size int, err error) {
	if len(data) < headerBytes {
		return nil, 0, errBadBlock
	}
	count, lowBits, width := int(data[0]), uint(data[1]), int(data[3])
	size = blockBytes(data)
	if count == 0 || count > blockKeys || width > 8 || size > len(data) {
		return nil, 0, errBadBlock
	}
	keyMask, gapMask := uint64(1)<<data[2]-1, uint64(1)<<(8*width)-1
	x := le.Uint64(data[4:])
	keys = buffer[:count]
	keys[0] = spread(x, lowBits)
	for i, at := 1, headerBytes; i < len(keys); i, at = i+1, at+width {
		x += le.Uint64(data[at:at+8]) & gapMask
		keys[i] = spread(x&keyMask, lowBits)
	}
	return keys, size, nil
}

// cursor reads a run block by block.
type cursor struct {
	keys    []uint64 // what is left of the current block
	encoded []byte   // all of that block

	source    io.ReaderAt
	next, end int64 // the part of the run that is not yet in buffer
	buffer    []byte
	unread    []byte
	block     [blockKeys]uint64
}

// minCursorBytes is the smallest buffer for a cursor.
const minCursorBytes = 4 << 10

// advance loads the next block, and leaves keys empty at the end of the run.
func (c *cursor) advance() error {
	if len(c.unread) < maxBlockBytes && c.next < c.end {
		kept := copy(c.buffer, c.unread)
		more := min(int64(len(c.buffer)-kept), c.end-c.next)
		c.unread = c.buffer[:kept+int(more)]
		if _, err := c.source.ReadAt(c.unread[kept:], c.next); err != nil {
			return err
		}
		c.next += more
	}
	if len(c.unread) == 0 {
		c.keys = nil
		return nil
	}
	keys, size, err := decodeBlock(&c.block, c.unread)
	c.keys, c.encoded, c.unread = keys, c.unread[:size], c.unread[size:]
	return err
}
