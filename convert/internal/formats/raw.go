package formats

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"

	"github.com/sdfs-big/sdfs-big/convert/internal/record"
	"github.com/sdfs-big/sdfs-big/internal/hint"
	"github.com/sdfs-big/sdfs-big/internal/unpack"
)

// rawFormat is bare pairs of little-endian integers, each of 4 or 8 bytes.
func rawFormat(name, alias string, idBytes int) format {
	title := fmt.Sprintf("raw pairs of %d-bit integers", 8*idBytes)
	return format{name: name, aliases: []string{alias}, title: title, isBinary: true, read: func(f *File) error {
		const step = 1 << 22
		pairBytes := int64(2 * idBytes)
		switch {
		case isNPY(f.Prefix):
			return hint.Errorf("this is a NumPy array, whose header would be read as edges: drop --format")
		case f.Whole == nil || f.Whole.Size()%pairBytes != 0:
			return readRawPairs(f.Content, idBytes, f.Graph)
		}
		return f.Body.Units(f, f.Whole.Size()/pairBytes, step, func(from, to int64) error {
			part := io.NewSectionReader(f.Whole, from*pairBytes, (to-from)*pairBytes)
			err := readRawPairs(part, idBytes, f.Graph)
			if read, _ := part.Seek(0, io.SeekCurrent); err == nil && read < part.Size() {
				return errors.New("the file shrank while it was read")
			}
			return err
		})
	}}
}

func readRawPairs(r io.Reader, idBytes int, sink record.Sink) error {
	pairBytes := 2 * idBytes
	buffer, pairs := make([]byte, batchPairs*pairBytes), make([]record.Pair, batchPairs)
	for total := int64(0); ; {
		n, err := unpack.Fill(r, buffer)
		if err != nil && !errors.Is(err, io.EOF) {
			return err
		}
		if total += int64(n); n%pairBytes != 0 {
			return fmt.Errorf("%d bytes are not a whole number of %d-byte pairs: the file is cut off, or its ids are not %d-bit", total, pairBytes, 8*idBytes)
		}
		batch := record.Batch{Pairs: pairs[:n/pairBytes]}
		decodePairs(batch.Pairs, buffer, idBytes)
		if err := sink.Add(&batch); err != nil || n < len(buffer) {
			return err
		}
	}
}

func decodePairs(pairs []record.Pair, data []byte, idBytes int) {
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
