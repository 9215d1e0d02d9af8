package fields

import "strconv"

// ID is the id of a vertex as a reader finds it: a number or a label.
type ID struct {
	Number  uint64
	Label   []byte
	IsLabel bool
}

// AppendTo appends the id as a text file would spell it.
func (d *ID) AppendTo(text []byte) []byte {
	if d.IsLabel {
		return append(text, d.Label...)
	}
	return strconv.AppendUint(text, d.Number, 10)
}
