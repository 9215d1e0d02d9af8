package treefile

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"

	"github.com/parquet-go/parquet-go"
	"golang.org/x/text/encoding/unicode"

	"github.com/sdfs-big/sdfs-big/binfmt"
	"github.com/sdfs-big/sdfs-big/cmd/sdfs-big/internal/idstest"
	"github.com/sdfs-big/sdfs-big/internal/gen"
)

func read(ctx context.Context, file io.Reader, ids *binfmt.IDs, threads int) ([]uint32, error) {
	t := newTree(ids)
	if err := t.read(ctx, file, threads); err != nil {
		return nil, err
	}
	return t.parent, nil
}

func parquetFile[Row any](t *testing.T, rows ...Row) string {
	t.Helper()
	var out bytes.Buffer
	if err := parquet.Write(&out, rows); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

func TestOtherToolsTrees(t *testing.T) {
	numbers, letters := integerIDs(t, 1, 20, 100000), labelIDs(t, "#a", "b", "c d")
	words := labelIDs(t, "parent", "vertex", "x")
	utf16, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String("1\t1\r\n20\t1\r\n100000\t20\r\n")
	type nullable struct {
		Depth  int8     `parquet:"depth"`
		Parent *float64 `parquet:"parent"`
		Node   int32    `parquet:"node"`
	}
	for name, c := range map[string]struct {
		ids  *binfmt.IDs
		text string
	}{
		"spaces, any order":    {numbers, "100000 20\n1 1\n20 1"},
		"stray blanks":         {numbers, "\n  1 \t 1\n\n20   1  \n100000\t20\n\n"},
		"comments":             {numbers, "# a \"tree\n% of 3\n1 1\n# \"\n20 1\n100000 20\n"},
		"unknown header":       {numbers, "a|b\n1|1\n20|1\n100000|20\n"},
		"title and empty rows": {numbers, "Tree of 3;\n;\nKnoten;Vater\n1;1\n;\n20;1\n100000;20\n"},
		"CR, -1 for a root":    {numbers, "1,-1\r20,1\r100000,20\r"},
		"BOM, CRLF":            {numbers, "\xef\xbb\xbf1,1\r\n20,1\r\n100000,20\r\n"},
		"UTF-16":               {numbers, utf16},
		"pandas":               {numbers, ",vertex,parent\n0,1,\n1,20,1.0\n2,100000,20.0\n"},
		"R":                    {numbers, "\"\",\"node\",\"parent\"\n\"1\",1,NA\n\"2\",20,1\n\"3\",1e+05,20\n"},
		"parent first":         {numbers, "parent\tchild\n1\t1\n1\t20\n20\t100000\n"},
		"quoted extra column":  {numbers, "1,1,\"a\n20,20\"\n20,1,b\n100000,20,c\n"},
		"Parquet with nulls":   {numbers, parquetFile(t, nullable{2, new(20.0), 100000}, nullable{0, nil, 1}, nullable{1, new(1.0), 20})},
		"unquoted labels":      {letters, "#a\t#a\n# note\nb\t#a\nc d\tb\n"},
		"labels with a title":  {letters, "My tree\nof letters\nchild,parent\nc d,b\n#a,None\nb,#a\n"},
		"header words, header": {words, "vertex parent\nparent parent\nx vertex\nvertex parent\n"},
		"header words, a row":  {words, "vertex parent\nparent parent\nx vertex\n"},
	} {
		parent, err := read(t.Context(), strings.NewReader(c.text), c.ids, 2)
		if err != nil || !slices.Equal(parent, []uint32{0, 0, 1}) {
			t.Errorf("%s: parents %v, error %v", name, parent, err)
		}
	}
}

func TestBadTrees(t *testing.T) {
	numbers, words := idstest.Numbered(t, 3), labelIDs(t, "parent", "vertex")
	whole := written(t, search(t, gen.Path(3), 0), "tsv.gz", Options{IDs: numbers})
	type pair struct{ A, B int64 }
	good := parquetFile(t, pair{0, 0}, pair{1, 0}, pair{2, 1})
	for _, c := range []struct {
		ids      *binfmt.IDs
		text     string
		mismatch bool
		want     string
	}{
		{numbers, "", true, `vertex "0" has no row`},
		{numbers, "vertex parent\n0 0\n2 0\n", true, `vertex "1" has no row; the file lists 2 of the 3`},
		{numbers, "0 0\n0 0\n1 0\n2 1\n", true, `line 2: not a DFS forest of this graph: vertex "0" is listed twice`},
		{numbers, "9 0\n0 0\n1 0\n2 1\n", true, `line 1: not a DFS forest of this graph: vertex "9" is not`},
		{numbers, "# c\n0 0\n1 0\n2 4294967297\n", true, `line 4: not a DFS forest of this graph: parent "4294967297"`},
		{numbers, "0 0\n1 0\n2 18446744073709551617\n", true, `parent "18446744073709551617"`},
		{numbers, "0 0\n1 0\n2 1.5\n", true, `parent "1.5"`},
		{numbers, "0 0\n1 0\n2 1x\n", true, `parent "1x"`},
		{numbers, "v p\na a\nb a\n", true, `line 2: not a DFS forest of this graph: vertex "a"`},
		{numbers, parquetFile(t, pair{0, 0}, pair{-1, 0}), true, `row 2: not a DFS forest of this graph: vertex "-1"`},
		{words, "vertex\tparent\tdepth\nparent\tparent\t0\n", true, `vertex "vertex" has no row`},
		{words, "ghost ghost\nparent parent\nvertex parent\n", true, `vertex "ghost"`},
		{words, "parent parent\nv\xe9 parent\n", true, "save it as UTF-8"},
		{numbers, "0 0\n1 0\n2\n", false, `line 3: expected a vertex and its parent, found "2"`},
		{numbers, "0\n0\n1\n", false, `expected a vertex and its parent`},
		{numbers, "not-a-tree\n", false, `line 1: expected a vertex and its parent`},
		{numbers, "0,0\n\"1,0\n2,1\n", false, "line 2: a quote is not closed"},
		{numbers, "\x7fELF\x02\x01\x00\x00", false, "neither text nor Parquet"},
		{numbers, string(whole[:len(whole)-3]), false, "gzip"},
		{numbers, good[:len(good)-3], false, "damaged Parquet"},
	} {
		_, err := read(t.Context(), strings.NewReader(c.text), c.ids, 2)
		if err == nil || !strings.Contains(err.Error(), c.want) || errors.As(err, new(*MismatchError)) != c.mismatch {
			t.Errorf("%.60q: got %v, want %s (mismatch: %v)", c.text, err, c.want, c.mismatch)
		}
	}
}

func TestFirstFaultIsNamedWithAnyThreads(t *testing.T) {
	smallChunks(t, 300)
	var text []byte
	for v := range 5000 {
		text = fmt.Appendf(text, "%d\t0\r\n", v%4000)
	}
	for threads := 1; threads <= maxParsers; threads++ {
		_, err := read(t.Context(), bytes.NewReader(text), idstest.Numbered(t, 4000), threads)
		if err == nil || !strings.HasPrefix(err.Error(), "line 4001:") {
			t.Errorf("%d threads: got %v", threads, err)
		}
	}
}

// FuzzRead requires an error or a parent for each vertex, and the same outcome
// however the text is cut into chunks.
func FuzzRead(f *testing.F) {
	smallChunks(f, 1<<12)
	graphs := []*binfmt.IDs{integerIDs(f, 0, 1, 20), labelIDs(f, "a", "#b", "=\"\n")}
	for _, ids := range graphs {
		for _, format := range formats[:3] {
			f.Add(written(f, search(f, gen.Clique(3), 0), format, Options{IDs: ids, Graph: gen.Clique(3)}))
		}
	}
	f.Add([]byte("# c\r\ntitle\r\n0;-1\r\n1.0;0\r\n\"20\";1;\"x\ny\"\r\n"))
	f.Fuzz(func(t *testing.T, file []byte) {
		for _, ids := range graphs {
			parent, err := read(t.Context(), bytes.NewReader(file), ids, 1)
			if err == nil && (len(parent) != 3 || slices.Max(parent) > 2) {
				t.Fatalf("parents %v", parent)
			}
			again, otherErr := read(t.Context(), bytes.NewReader(file), ids, maxParsers)
			if (err == nil) != (otherErr == nil) || !slices.Equal(parent, again) {
				t.Fatalf("one thread: %v, %v; several: %v, %v", parent, err, again, otherErr)
			}
		}
	})
}

func FuzzLabelsRoundTrip(f *testing.F) {
	for i := range len(awkward) - 1 {
		f.Add(awkward[i], awkward[i+1])
	}
	smallChunks(f, 1<<12)
	f.Fuzz(func(t *testing.T, a, b string) { roundTrip(t, labelIDs(t, a, b, "c"), uint64(len(a)), formats[:3]) })
}

func TestDamagedParquetIsOneLineOrTheSameTree(t *testing.T) {
	ids, forest := integerIDs(t, 0, 1, 20), search(t, gen.Clique(3), 0)
	file := written(t, forest, "parquet", Options{IDs: ids})
	// Damage to the first page also loses the way to the second column's.
	for at := len(parquetOpening); at < 100; at++ {
		parent, err := read(t.Context(), bytes.NewReader(slices.Delete(slices.Clone(file), at, at+1)), ids, 1)
		if err == nil && !slices.Equal(parent, forest.Parent) || err != nil && strings.Contains(err.Error(), "\n") {
			t.Fatalf("without byte %d: %v, %v", at, parent, err)
		}
	}
}
