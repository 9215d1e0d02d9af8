package table

import "github.com/sdfs-big/sdfs-big/binfmt"

// Column names a column. Its cells are counts, unless one of the other fields
// says what they stand for.
type Column struct {
	Name   string
	Vertex bool
	// Wide gives the count that a cell stands for, if it may not fit in one. It is
	// called concurrently.
	Wide func(cell uint32) uint64
	// Words lists the words that the cells stand for.
	Words []string
}

func (c Column) isText(ids *binfmt.IDs) bool { return c.Words != nil || c.Vertex && !ids.Numeric() }

// gather stores the number that each cell stands for in values. For a column of text it
// appends the cells to text instead, and stores where each ends. Ids are looked up
// here, apart from formatting them, so that cache misses overlap.
func (c Column) gather(values []uint64, text []byte, cells []uint32, ids *binfmt.IDs) []byte {
	switch {
	case c.Words != nil:
		for i, cell := range cells {
			text = append(text, c.Words[cell]...)
			values[i] = uint64(len(text))
		}
	case c.isText(ids):
		for i, v := range cells {
			text = ids.Append(text, v)
			values[i] = uint64(len(text))
		}
	case c.Vertex:
		for i, v := range cells {
			values[i] = ids.Uint64(v)
		}
	case c.Wide != nil:
		for i, cell := range cells {
			values[i] = c.Wide(cell)
		}
	default:
		for i, count := range cells {
			values[i] = uint64(count)
		}
	}
	return text
}
