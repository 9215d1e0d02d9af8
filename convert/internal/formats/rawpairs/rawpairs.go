// Package rawpairs reads edges stored as bare pairs of little-endian integers.
package rawpairs

import (
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"io"

	"github.com/sdfs-big/sdfs-big/convert/internal/record"
)

const batchEdges = 1 << 14

// Read sends the pairs in r to sink. An id has idBytes bytes: 4 or 8.
func Read(ctx context.Context, r io.Reader, idBytes int, sink record.Sink) error {
	pairBytes := 2 * idBytes
	buffer := make([]byte, batchEdges*pairBytes)
	pairs := make([]record.Pair, batchEdges)
	for total := int64(0); ; {
		if err := ctx.Err(); err != nil {
			return err
		}
		n, err := fill(r, buffer)
		if err != nil {
			return err
		}
		total += int64(n)
		if n%pairBytes != 0 {
			return fmt.Errorf("%d bytes are not a whole number of %d-byte pairs: the file is cut off, or its ids are not %d-bit", total, pairBytes, 8*idBytes)
		}
		if n == 0 {
			return nil
		}
		batch := record.Batch{Pairs: pairs[:n/pairBytes]}
		decode(batch.Pairs, buffer, idBytes)
		if err := sink.Add(&batch); err != nil || n < len(buffer) {
			return err
		}
	}
}

// fill is io.ReadFull, but tells the end of r from the io.ErrUnexpectedEOF that
// a decompressor returns for a cut-off stream.
func fill(r io.Reader, buffer []byte) (n int, err error) {
	for n < len(buffer) && err == nil {
		var read int
		read, err = r.Read(buffer[n:])
		n += read
	}
	if errors.Is(err, io.EOF) {
		err = nil
	}
	return n, err
}

func decode(pairs []record.Pair, data []byte, idBytes int) {
	le := binary.LittleEndian
	if idBytes == 4 {
		for i := range pairs {
			both := le.Uint64(data[8*i:])
			pairs[i] = record.Pair{A: uint64(uint32(both)), B: both >> 32}
		}
		return
	}
	for i := range pairs {
		pairs[i] = record.Pair{A: le.Uint64(data[16*i:]), B: le.Uint64(data[16*i+8:])}
	}
}
