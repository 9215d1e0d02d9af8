package formats

import (
	"encoding/binary"
	"fmt"
	"io"
	"strings"
	"testing"
)

// array spells a file of version 1.
func array[T any](descr, order, shape string, items ...T) string {
	header := fmt.Sprintf("{'descr': %s, 'fortran_order': %s, 'shape': (%s), }\n", descr, order, shape)
	file := append(binary.LittleEndian.AppendUint16([]byte(npyMagic+"\x01\x00"), uint16(len(header))), header...)
	var byteOrder binary.ByteOrder = binary.LittleEndian
	if strings.Contains(descr, ">") {
		byteOrder = binary.BigEndian
	}
	file, err := binary.Append(file, byteOrder, items)
	if err != nil {
		panic(err)
	}
	return string(file)
}

func whole(file string) *io.SectionReader {
	return io.NewSectionReader(strings.NewReader(file), 0, int64(len(file)))
}

func withColumns(in Input, from, to string) Input {
	in.Columns = []string{from, to}
	return in
}

type weighted struct {
	Weight         float32
	Source, Target uint16
}

var arrays = []example{
	{text: array[int64]("'<i8'", "False", "3, 2", 1, 2, 3, 4, 5, 6), want: "1~2 3~4 5~6"},
	{text: array[int32]("'>i4'", "False", "2, 3", 1, 2, 3, 4, 5, 6), want: "1~4 2~5 3~6"},
	{text: array[uint8]("'|u1'", "True", "3, 2", 1, 2, 3, 4, 5, 255), want: "1~4 2~5 3~255"},
	{text: array[float64]("'<f8'", "True", "2L, 3L", 1, 2, 3, 4, 5, 6), want: "1~2 3~4 5~6"},
	{text: array[uint64]("'<u8'", "False", "1, 2", 0, 1<<64-1), want: "0~18446744073709551615"},
	{text: array[uint64]("'<u8'", "False", "2, 0"), want: ""},
	{text: array[int16]("'<i2'", "False", "2, 1", 1, -1), want: "1~-1 warning: edge 1: ...padding"},
	{text: array("'<U2'", "False", "1, 2", []rune("é\x0007")...), want: "é~07"},
	{text: array("'|S2'", "False", "1, 2", []byte("a\x0012")...), want: "a~12"},
	{
		text: array("[('weight', '<f4'), ('source', '<u2'), ('target', '<u2')]", "False", "2,", weighted{0.9, 1, 2}, weighted{0.5, 2, 3}),
		in:   atLeast("weight=0.9"), want: "1~2 2/3",
	},
	{text: array[int8]("'|i1'", "True", "2, 3", 1, 2, 3, 4, 5, 6), in: withColumns(atLeast("2=4"), "3", "1"), want: "5/1 6~2"},
	{text: array[int8]("'|i1'", "False", "2, 2", 1, 2, 3, 4), in: withColumns(Input{}, "1", "2"), want: "1~2 3~4"},
	{text: array[int8]("'|i1'", "False", "2, 2", 1, 2, 3, 4), want: "error: ...--columns 1,2..."},
	{text: array[int8]("'|i1'", "False", "1, 3", 1, 2, 3), want: "error: ...--columns 1,2 or 1,3..."},
	{text: array[int8]("'|i1'", "False", "50, 50"), want: "error: ...adjacency matrix..."},
	{text: array[int8]("'|i1'", "False", "2,", 1, 2), want: "error: ...reshape(-1, 2)"},
	{text: array[int8]("'|i1'", "False", "1, 2", 1, 2, 3), want: "error: more data follows..."},
	{text: array[int8]("'|i1'", "False", "2, 1", 1, 2, 3), want: "error: more data follows..."},
	{text: array[int8]("'|b1'", "False", "1, 2", 1, 0), want: "error: ...not integers or strings"},
	{text: array[int8]("'|O'", "False", "1, 2"), want: "error: ...Python objects..."},
	{text: array[float32]("'<f4'", "False", "1, 2", 1, 1<<24), want: "error: edge 1: ...not an exact integer"},
	{text: array[int8]("'<i8'", "False", "9223372036854775807, 2"), want: "error: ...damaged"},
}

func TestNPY(t *testing.T) {
	for i, e := range arrays {
		streamed := outcome(readNPY, e.in, e.text)
		e.in.Whole = whole(e.text)
		if got := outcome(readNPY, e.in, e.text); got != streamed || !matches(got, e.want) {
			t.Errorf("array %d: got %s, and from a stream %s; want %s", i, got, streamed, e.want)
		}
	}
}

func TestNPYOfManyBlocks(t *testing.T) {
	const edges = 2*npyBlockBytes/8 + 5
	var byRow []uint64
	byColumn := make([]uint64, 2*edges)
	for i := range uint64(edges) {
		byRow, byColumn[i], byColumn[edges+i] = append(byRow, i, i*i), i, i*i
	}
	rows := outcome(readNPY, Input{}, array("'<u8'", "False", fmt.Sprint(edges, ", 2"), byRow...))
	cols := outcome(readNPY, Input{}, array("'<u8'", "False", fmt.Sprint("2, ", edges), byColumn...))
	if last := uint64(edges - 1); rows != cols || strings.Count(rows, "~") != edges || !strings.Contains(rows, fmt.Sprint(last, "~", last*last)) {
		t.Errorf("by row %.80s, by column %.80s", rows, cols)
	}
}

func FuzzNPY(f *testing.F) {
	for _, e := range arrays {
		f.Add(e.text, len(e.in.Columns) > 0)
	}
	f.Fuzz(func(t *testing.T, file string, hasColumns bool) {
		in := Input{Whole: whole(file)}
		if hasColumns {
			in = withColumns(in, "2", "1")
		}
		exact := outcome(readNPY, in, file)
		longer := Input{Columns: in.Columns, Whole: whole(file + "x")}
		if got := outcome(readNPY, longer, file+"x"); !matches(exact, "error: ...") && !matches(got, "error: ...") {
			t.Errorf("one more byte gives %s", got)
		}
	})
}
