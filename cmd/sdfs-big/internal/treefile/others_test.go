package treefile

import (
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/sdfs-big/sdfs-big/binfmt"
	"github.com/sdfs-big/sdfs-big/cmd/sdfs-big/internal/idstest"
	"github.com/sdfs-big/sdfs-big/core/verify"
	"github.com/sdfs-big/sdfs-big/internal/gen"
)

// wantPath requires the tree 0, 1, 2 of the path of three vertices.
func wantPath(t *testing.T, name string, parent []uint32, err error) {
	t.Helper()
	if err == nil {
		err = verify.Forest(t.Context(), gen.Path(3), parent)
	}
	if err != nil || !slices.Equal(parent, []uint32{0, 0, 1}) {
		t.Errorf("%s: parents %v, error %v", name, parent, err)
	}
}

func TestFilesOfRAndSciPy(t *testing.T) {
	for _, name := range []string{"r-write-table.txt", "scipy-root-9999.csv"} {
		parent, err := Read(t.Context(), filepath.Join("testdata", name), idstest.Numbered(t, 3), 1)
		wantPath(t, name, parent, err)
	}
}

func TestOtherToolsRootsAndRowNames(t *testing.T) {
	fromZero, fromOne, letters := idstest.Numbered(t, 3), integerIDs(t, 1, 2, 3), labelIDs(t, "a", "b", "c")
	const uuid = "00000000-0000-0000-0000-0000000000"
	type uuids struct {
		Vertex [16]byte `parquet:"vertex,uuid"`
		Parent [16]byte `parquet:"parent,uuid"`
	}
	type decimals struct {
		Vertex [16]byte `parquet:"vertex,decimal(0:38)"`
		Parent int64    `parquet:"parent,decimal(2:18)"`
	}
	type indexed struct {
		Parent int64 `parquet:"parent"`
		Index  int64 `parquet:"__index_level_0__"`
	}
	wide := func(last byte) [16]byte { return [16]byte{15: last} }
	for name, c := range map[string]struct {
		ids  *binfmt.IDs
		text string
	}{
		"numpy.savetxt":             {fromZero, "0.00e+00 -9.999e+03\n1.00e+00 0.00e+00\n2.00e+00 1.00e+00\n"},
		"header in a comment":       {fromZero, "# parent vertex\n-9999 0\n0 1\n1 2\n"},
		"a sentence in a comment":   {fromZero, "# parent of each vertex\n0 0\n1 0\n2 1\n"},
		"Hive's Ctrl-A":             {fromZero, "0\x010\n1\x010\n2\x011\n"},
		"Excel's first line":        {letters, "sep=;\nx;y\na;a\nb;a\nc;b\n"},
		"0 for a root":              {fromOne, "1 0\n2 1\n3 2\n"},
		"all ones for a root":       {fromZero, "0 18446744073709551615\n1 0\n2 1\n"},
		"pandas' NA":                {letters, "a,<NA>\nb,a\nc,b\n"},
		"negative labels":           {labelIDs(t, "-1", "-2", "-3"), "-1,\n-2,-1.0\n-3,-2.0\n"},
		"no row for the root":       {fromZero, "2 1\n1 0\n"},
		"no row, parents first":     {letters, "parent child\na b\nb c\n"},
		"R, unquoted":               {fromZero, "vertex parent\n1 0 NA\n2 1 0\n3 2 1\n"},
		"pandas, with spaces":       {fromZero, " vertex parent\n0 1 0\n1 2 1\n"},
		"row numbers beside labels": {letters, "0,b,a\n1,c,b\n"},
		"a title and a comment":     {fromZero, "My tree\n# depth\tchild\tparent\n0\t0\t\n1\t1\t0\n2\t2\t1\n"},
		"labels like comments":      {labelIDs(t, "#a", "#b", "#c"), "#made by hand\n#a;\n#b;#a\n#c;#b\n"},
		"R, sorted anew":            {fromOne, "\"vertex\"\t\"parent\"\n\"3\"\t3\t2\n\"1\"\t1\tNA\n\"2\"\t2\t1\n"},
		"R, labels":                 {letters, "\"V1\" \"V2\"\n\"1\" \"a\" NA\n\"2\" \"b\" \"a\"\n\"3\" \"c\" \"b\"\n"},
		"R, no header":              {fromOne, "\"1\" 3 2\n\"2\" 1 NA\n\"3\" 2 1\n"},
		"pandas, unnamed columns":   {fromZero, ",0,1\n0,1,0\n1,2,1\n"},
		"the index is the vertex":   {fromZero, ",depth,parent\n0,0,\n1,1,0\n2,2,1\n"},
		"the index, unknown names":  {fromZero, ",p,d\n0,0,0\n1,0,1\n2,1,2\n"},
		"an unnamed last column":    {fromOne, "vertex parent\n1 1 0\n2 1 1\n3 2 2\n"},
		"Parquet, UUIDs":            {labelIDs(t, uuid+"0a", uuid+"0b", uuid+"0c"), parquetFile(t, uuids{wide(11), wide(10)}, uuids{wide(12), wide(11)})},
		"Parquet, decimals":         {fromZero, parquetFile(t, decimals{wide(0), -999900}, decimals{wide(1), 0}, decimals{wide(2), 100})},
		"Parquet, pandas' index":    {fromZero, parquetFile(t, indexed{0, 1}, indexed{1, 2})},
	} {
		parent, err := read(t.Context(), strings.NewReader(c.text), c.ids, 2)
		wantPath(t, name, parent, err)
	}
}

func TestALostRowIsNoRoot(t *testing.T) {
	ids := idstest.Numbered(t, 3)
	if _, err := read(t.Context(), strings.NewReader("vertex\tparent\tdepth\n1\t0\t1\n2\t1\t2\n"), ids, 1); !errors.As(err, new(*MismatchError)) {
		t.Errorf("our own file without its root: %v", err)
	}
	parent, err := read(t.Context(), strings.NewReader("1 0\n"), ids, 1)
	if err != nil || verify.Forest(t.Context(), gen.Path(3), parent) == nil {
		t.Errorf("parents %v pass the check, or the error is %v", parent, err)
	}
	if _, err := read(t.Context(), strings.NewReader("1 0\n1 2\n2 0\n"), ids, 1); !errors.As(err, new(*MismatchError)) {
		t.Errorf("a cycle: %v", err)
	}
}

func TestEdgesFromParentToChild(t *testing.T) {
	parent, err := read(t.Context(), strings.NewReader("1 0 {}\n1 2 {}\n"), idstest.Numbered(t, 3), 1)
	if err != nil || !slices.Equal(parent, []uint32{1, 1, 1}) || verify.Forest(t.Context(), gen.Path(3), parent) != nil {
		t.Errorf("parents %v, error %v", parent, err)
	}
}

func TestOrderOfRows(t *testing.T) {
	for _, c := range []struct {
		text    string
		order   []uint32
		isGuess bool
	}{
		{"5 5\n4 5\n0 0\n2 0\n1 0\n3 3\n", []uint32{5, 4, 0, 2, 1, 3}, false},
		{"4 5\n3 4\n2 0\n1 0\n", []uint32{5, 4, 3, 0, 2, 1}, false},
		{"4 1\n2 1\n", []uint32{0, 1, 4, 2, 3, 5}, true},
	} {
		path := filepath.Join(t.TempDir(), "tree")
		if err := os.WriteFile(path, []byte(c.text), 0o600); err != nil {
			t.Fatal(err)
		}
		got, err := ReadOrdered(t.Context(), path, idstest.Numbered(t, 6), 2)
		if err != nil || !slices.Equal(got.Order, c.order) || got.IsGuess != c.isGuess {
			t.Errorf("%q: got %+v, %v; want the order %v", c.text, got, err, c.order)
		}
	}
}
