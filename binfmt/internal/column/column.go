// Package column codes a run of numbers or of bytes whose count is known.
package column

import (
	"encoding/binary"
	"errors"
)

var errMalformed = errors.New("malformed column")

// Encoder holds the buffers for encoding.
type Encoder struct{}

// Decoder holds the buffers for decoding.
type Decoder struct{}

// AppendNumbers appends a column of values.
func (*Encoder) AppendNumbers(dst []byte, values []uint32) []byte {
	for _, v := range values {
		dst = binary.AppendUvarint(dst, uint64(v))
	}
	return dst
}

// AppendText appends a column of bytes.
func (*Encoder) AppendText(dst, text []byte) []byte { return append(dst, text...) }

// Numbers fills values from the column that starts data and returns the rest.
func (*Decoder) Numbers(values []uint32, data []byte) ([]byte, error) {
	for i := range values {
		v, size := binary.Uvarint(data)
		if size <= 0 {
			return nil, errMalformed
		}
		values[i], data = uint32(v), data[size:]
	}
	return data, nil
}

// Text fills text from the column that starts data and returns the rest.
func (*Decoder) Text(text, data []byte) ([]byte, error) {
	if copy(text, data) < len(text) {
		return nil, errMalformed
	}
	return data[len(text):], nil
}
