// Package wire writes and reads the numbers and arrays that a leader and its tasks
// exchange, and that checkpoints hold.
//
// Arrays travel as they lie in memory, after their length. That is safe because
// the leader and its tasks are the same binary.
package wire

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"iter"

	"github.com/sdfs-big/sdfs-big/internal/bigmem"
)

// pieceBytes is how much of an array ReadPieces holds at a time.
const pieceBytes = 64 << 10

// Encoder writes a frozen state or a result. It keeps its first error, so that
// only Err needs checking.
type Encoder struct {
	w   io.Writer
	err error
}

// NewEncoder returns an Encoder that holds nothing back from w.
func NewEncoder(w io.Writer) *Encoder { return &Encoder{w: w} }

// Err returns the first error.
func (e *Encoder) Err() error { return e.err }

func (e *Encoder) write(data []byte) {
	if e.err == nil {
		_, e.err = e.w.Write(data)
	}
}

// Uint writes a number.
func (e *Encoder) Uint(x uint64) { e.write(binary.LittleEndian.AppendUint64(nil, x)) }

// Bool writes a flag.
func (e *Encoder) Bool(flag bool) {
	if flag {
		e.Uint(1)
	} else {
		e.Uint(0)
	}
}

// WriteRecords writes an array that bigmem.Records could have made.
func WriteRecords[T any](e *Encoder, records []T) {
	e.Uint(uint64(len(records)))
	e.write(bigmem.Bytes(bigmem.Words(records)))
}

// Write writes an array and its length.
func Write[T bigmem.Flat](e *Encoder, array []T) {
	e.Uint(uint64(len(array)))
	e.write(bigmem.Bytes(array))
}

// Decoder reads what an Encoder wrote. After its first error, which Err returns,
// it gives zeros and empty arrays.
type Decoder struct {
	r   io.Reader
	err error
}

// NewDecoder returns a Decoder that takes no more from r than it is asked for.
func NewDecoder(r io.Reader) *Decoder { return &Decoder{r: r} }

// Err returns the first error.
func (d *Decoder) Err() error { return d.err }

func (d *Decoder) read(data []byte) bool {
	if d.err == nil {
		if _, d.err = io.ReadFull(d.r, data); errors.Is(d.err, io.EOF) {
			d.err = io.ErrUnexpectedEOF
		}
	}
	return d.err == nil
}

// Uint reads a number.
func (d *Decoder) Uint() uint64 {
	var word [8]byte
	if !d.read(word[:]) {
		return 0
	}
	return binary.LittleEndian.Uint64(word[:])
}

// Bool reads a flag.
func (d *Decoder) Bool() bool { return d.Uint() != 0 }

// ReadRecords returns what WriteRecords wrote, newly allocated.
func ReadRecords[T any](d *Decoder) []T {
	records := bigmem.Records[T](int(d.Uint()))
	d.read(bigmem.Bytes(bigmem.Words(records)))
	return records
}

// Read returns the next array, newly allocated.
func Read[T bigmem.Flat](d *Decoder) []T {
	array := bigmem.Make[T](int(d.Uint()))
	if !d.read(bigmem.Bytes(array)) {
		return nil
	}
	return array
}

// ReadInto reads the next array into one of the same length.
func ReadInto[T bigmem.Flat](d *Decoder, array []T) {
	if length := d.Uint(); d.err == nil && length != uint64(len(array)) {
		d.err = fmt.Errorf("an array of %d elements came in place of one of %d", length, len(array))
	}
	d.read(bigmem.Bytes(array))
}

// ReadPieces passes the next array to take, a piece at a time and each with the
// index of its start. It lets a leader merge an array without room for a second
// one. The pieces share their memory.
func ReadPieces[T bigmem.Flat](d *Decoder, take func(start int, piece []T)) {
	length := int(d.Uint())
	buffer := make([]T, min(length, pieceLength[T]()))
	for start := 0; start < length; start += len(buffer) {
		piece := buffer[:min(len(buffer), length-start)]
		if !d.read(bigmem.Bytes(piece)) {
			return
		}
		take(start, piece)
	}
}

// A list is an array whose length is not known when it starts. It travels as any
// number of arrays, and then an empty one.

// WritePart writes some items of a list.
func WritePart[T bigmem.Flat](e *Encoder, items []T) {
	if len(items) > 0 {
		Write(e, items)
	}
}

// EndList follows the last part of a list.
func (e *Encoder) EndList() { e.Uint(0) }

// WriteList writes a whole list.
func WriteList[T bigmem.Flat](e *Encoder, items iter.Seq[T]) {
	part := make([]T, 0, pieceLength[T]())
	for item := range items {
		if part = append(part, item); len(part) == cap(part) {
			Write(e, part)
			part = part[:0]
		}
	}
	WritePart(e, part)
	e.EndList()
}

// ReadList passes a list to take, in pieces that share their memory. It returns
// the first error of take.
func ReadList[T bigmem.Flat](d *Decoder, take func(piece []T) error) (err error) {
	for more := true; more && err == nil; {
		more = false
		ReadPieces(d, func(_ int, piece []T) {
			if more = true; err == nil {
				err = take(piece)
			}
		})
	}
	return err
}

func pieceLength[T bigmem.Flat]() int { return pieceBytes / len(bigmem.Bytes(make([]T, 1))) }
