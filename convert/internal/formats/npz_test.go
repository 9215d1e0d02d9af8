package formats

import (
	"archive/zip"
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"
)

// archive spells an .npz file of names and arrays in turn.
func archive(method uint16, members ...string) string {
	var file strings.Builder
	w := zip.NewWriter(&file)
	for member := range slices.Chunk(members, 2) {
		content, err := w.CreateHeader(&zip.FileHeader{Name: member[0] + ".npy", Method: method})
		if err == nil {
			_, err = io.WriteString(content, member[1])
		}
		if err != nil {
			panic(err)
		}
	}
	if err := w.Close(); err != nil {
		panic(err)
	}
	return file.String()
}

func list(items ...int32) string {
	return array("'<i4'", "False", fmt.Sprint(len(items), ","), items...)
}

func matrix(format string, rows, cols int32, members ...string) []string {
	return append(members, "format", array("'|S3'", "False", "", []byte(format)...), "shape", list(rows, cols))
}

func TestNPZ(t *testing.T) {
	index, features := array[int64]("'<i8'", "False", "2, 2", 0, 1, 2, 3), array[float32]("'<f4'", "False", "1, 2", 0, 0)
	objects := array[int8]("'|O'", "False", "1,")
	for _, c := range []struct {
		members []string
		in      Input
		want    string
	}{
		{[]string{"x", features, "notes", objects, "edge_index", index}, Input{}, "0~2 1~3"},
		{[]string{"edge_index", index, "weight", list(1, 5), "num_nodes", list(6)}, atLeast("weight=2"), "0/2 1~3 [0,6)"},
		{[]string{"edge_index", index, "num_nodes_list", list(3, 4)}, Input{}, "error: ...several graphs..."},
		{[]string{"arr_0", arrays[0].text, "arr_1", features}, Input{}, `1~2 3~4 5~6 warning: the array "arr_0" is taken...`},
		{[]string{"all_edges", arrays[0].text, "x", features}, Input{}, "1~2 3~4 5~6"},
		{[]string{"train", arrays[0].text, "test", arrays[1].text}, Input{}, "error: cannot tell..."},
		{[]string{"y", list(7), "dst", list(1, 2), "src", list(3, 4)}, Input{}, "3~1 4~2"},
		{[]string{"a", list(1, 2), "b", list(3, 4)}, withColumns(Input{}, "b", "a"), "3~1 4~2"},
		{[]string{"edges", objects, "x", arrays[0].text}, Input{}, "error: edges.npy: ...Python objects..."},
		{matrix("csr", 4, 4, "indices", list(1, 3, 0), "indptr", list(0, 2, 2, 3, 3), "data", list(1, 5, 5)), atLeast("value=2"), "0/1 0>3 2>0 [0,4)"},
		{matrix("csc", 3, 2, "indices", list(1, 2), "indptr", list(0, 0, 2)), Input{}, "1~1 2~1 col[0,2) row[0,3)"},
		{matrix("coo", 3, 3, "row", list(2, 0), "col", list(1, 1)), Input{}, "0>1 2>1 [0,3)"},
		{matrix("csr", 2, 2, "indices", list(), "indptr", list(0, 0, 0)), Input{}, "[0,2)"},
		{[]string{"attr_shape", list(2, 9), "adj_shape", list(2, 2), "adj_indices", list(1), "adj_indptr", list(0, 1, 1)}, Input{}, "0>1 [0,2)"},
		{matrix("coo", 3, 3, "row", list(3), "col", list(1)), Input{}, "error: edge 1: ...outside the matrix..."},
		{matrix("coo", 3, 3, "row", list(1), "col", list(1, 2)), Input{}, "error: ..."},
		{matrix("csr", 2, 2, "indices", list(1, 0), "indptr", list(0, 2, 1)), Input{}, "error: indptr..."},
		{matrix("csr", 2, 2, "indices", list(1, 0), "indptr", list(0, 1, 1)), Input{}, "error: indptr..."},
		{matrix("dia", 2, 2), Input{}, "error: ...tocsr()"},
	} {
		stored, deflated := archive(zip.Store, c.members...), archive(zip.Deflate, c.members...)
		streamed := outcome(readNPZ, c.in, deflated)
		c.in.Whole = whole(stored)
		if got := outcome(readNPZ, c.in, stored); got != streamed || !matches(got, c.want) || !isNPZ([]byte(stored)) {
			t.Errorf("%s: got %s, and from a stream %s; want %s", c.members[0], got, streamed, c.want)
		}
	}
}

func TestNPZFailsItsChecksum(t *testing.T) {
	file := archive(zip.Store, "edge_index", array[uint8]("'|u1'", "False", "2, 3", []byte("uvwxyz")...))
	if got := outcome(readNPZ, Input{}, strings.Replace(file, "uvw", "uuu", 1)); !matches(got, "error: ...checksum...") {
		t.Error(got)
	}
}
