package table

import (
	"bytes"
	"compress/gzip"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"strconv"
	"testing"

	"github.com/klauspost/compress/zstd"
	"github.com/parquet-go/parquet-go"

	"github.com/sdfs-big/sdfs-big/cmd/sdfs-big/internal/idstest"
)

func TestDecimalsMatchStrconv(t *testing.T) {
	values := []uint64{math.MaxUint64}
	for power := uint64(1); power < 1e19; power *= 10 {
		values = append(values, power-1, power, power+1, power*10)
	}
	rng := rand.New(rand.NewPCG(1, 1))
	for range 100_000 {
		values = append(values, rng.Uint64()>>rng.IntN(64))
	}
	var room [decimalRoom]byte
	for _, x := range values {
		if got := string(room[:putDecimal(room[:], x)]); got != strconv.FormatUint(x, 10) {
			t.Fatalf("%d is written as %s", x, got)
		}
	}
}

func TestChoose(t *testing.T) {
	for _, c := range [][3]string{
		{"tree", "", ".tsv"}, {"-", "", ".tsv"}, {"a.csv/tree.txt", "", ".tsv"}, {"tree.CSV.GZ", "", ".csv.gz"},
		{"tree.zst", "", ".tsv.zst"}, {"t.pq", "", ".parquet"}, {"t.gv", "", ".dot"}, {"t.tsv", "csv", ".csv"},
		{"t.gz", "csv", ".csv.gz"}, {"-", "tsv.zst", ".tsv.zst"}, {"t.csv", "gzip", ".csv.gz"},
		{"t.parquet.gz", "", "error"}, {"t", "json", "error"}, {"t", "json.gz", "error"}, {"t.tsv.xz", "", "error"},
	} {
		got := "error"
		if style, err := Choose(c[0], c[1]); err == nil {
			got = style.Extension()
		}
		if got != c[2] {
			t.Errorf("Choose(%q, %q) = %s, want %s", c[0], c[1], got, c[2])
		}
	}
}

func TestQuoting(t *testing.T) {
	for _, c := range []struct{ label, tsv, csv string }{
		{"a b", "a b", "a b"},
		{"a,b", "a,b", `"a,b"`},
		{"a\tb", "\"a\tb\"", "\"a\tb\""},
		{`5" disk`, `"5"" disk"`, `"5"" disk"`},
		{"#tag", `"#tag"`, `"#tag"`},
		{"", `""`, `""`},
		{"=1+1", "=1+1", `"'=1+1"`},
		{" =1", `" =1"`, `"' =1"`},
		{"@user", "@user", `"'@user"`},
		{"'+1", "'+1", `"''+1"`},
		{"'tis", "'tis", "'tis"},
		{"-1+1", "-1+1", `"'-1+1"`},
		{"-12", "-12", "-12"},
	} {
		if tsv, csv := appendLabel(nil, []byte(c.label), TSV), appendLabel(nil, []byte(c.label), CSV); string(tsv) != c.tsv || string(csv) != c.csv {
			t.Errorf("%q is written as %s and %s, want %s and %s", c.label, tsv, csv, c.tsv, c.csv)
		}
	}
}

// squares returns one table in both of its forms, and its TSV.
func squares(rows uint32) (tables []Table, text []byte) {
	columns := []Column{{Name: "v", Vertex: true}, {Name: "square"}}
	text = []byte("v\tsquare\n")
	for v := range rows {
		text = fmt.Appendf(text, "%d\t%d\n", v, v*v)
	}
	fill := func(first uint32, cells [][]uint32) {
		for i := range cells[0] {
			v := first + uint32(i)
			cells[0][i], cells[1][i] = v, v*v
		}
	}
	each := func(yield func([]uint32) bool) {
		for v := range rows {
			if !yield([]uint32{v, v * v}) {
				return
			}
		}
	}
	return []Table{{Columns: columns, Count: rows, Fill: fill}, {Columns: columns, Rows: each}}, text
}

func decompress(file []byte, compression Compression) (_ []byte, err error) {
	var r io.Reader = bytes.NewReader(file)
	switch compression {
	case Gzip:
		r, err = gzip.NewReader(r)
	case Zstd:
		r, err = zstd.NewReader(r, zstd.WithDecoderConcurrency(1))
	case Plain:
	}
	if err != nil {
		return nil, err
	}
	return io.ReadAll(r)
}

var styles = []Style{{TSV, Plain}, {TSV, Gzip}, {TSV, Zstd}, {Parquet, Plain}}

func TestSameBytesForAnyWorkersAndForm(t *testing.T) {
	most := uint32(groupRows + 7)
	if testing.Short() {
		most = 4*textRows + 7
	}
	for _, rows := range []uint32{0, 1, textRows, most} {
		tables, want := squares(rows)
		for _, style := range styles {
			var first []byte
			for i, threads := range []int{1, 3, 8} {
				var out bytes.Buffer
				if err := Write(t.Context(), &out, tables[i%2], Options{Style: style, IDs: idstest.Numbered(t, rows), Threads: threads}); err != nil {
					t.Fatal(err)
				}
				if i == 0 {
					first = out.Bytes()
				} else if !bytes.Equal(first, out.Bytes()) {
					t.Errorf("%d rows as %s: %d threads change the bytes", rows, style.Extension(), threads)
				}
			}
			if got, err := decompress(first, style.Compression); style.Format == TSV && (err != nil || !bytes.Equal(got, want)) {
				t.Errorf("%d rows as %s: wrong text, error %v", rows, style.Extension(), err)
			}
		}
	}
}

var errFull = errors.New("full")

// smallDisk has room for so many bytes.
type smallDisk int

func (room *smallDisk) Write(p []byte) (int, error) {
	if *room -= smallDisk(len(p)); *room < 0 {
		return 0, errFull
	}
	return len(p), nil
}

func TestFailuresEndTheWrite(t *testing.T) {
	const rows = 5 * textRows
	tables, _ := squares(rows)
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	for _, style := range styles {
		opt := Options{Style: style, IDs: idstest.Numbered(t, rows), Threads: 3}
		for _, table := range tables {
			var whole bytes.Buffer
			if err := Write(t.Context(), &whole, table, opt); err != nil {
				t.Fatal(err)
			}
			for _, room := range []int{0, whole.Len() / 2, whole.Len() - 1} {
				if err := Write(t.Context(), new(smallDisk(room)), table, opt); !errors.Is(err, errFull) {
					t.Errorf("%s with room for %d bytes: got %v", style.Extension(), room, err)
				}
			}
			if err := Write(cancelled, io.Discard, table, opt); !errors.Is(err, context.Canceled) {
				t.Errorf("%s cancelled: got %v", style.Extension(), err)
			}
		}
	}
}

func TestWideCountsAndWordsNeedNoIDs(t *testing.T) {
	type row struct {
		Edges int64  `parquet:"edges"`
		Kind  string `parquet:"kind"`
	}
	words := []string{"tree", "back", "cross"}
	columns := []Column{{Name: "edges", Wide: func(cell uint32) uint64 { return uint64(cell) << 33 }}, {Name: "kind", Words: words}}
	rows := Table{Columns: columns, Count: groupRows + 7, Fill: func(first uint32, cells [][]uint32) {
		for i := range uint32(len(cells[0])) {
			cells[0][i], cells[1][i] = first+i, (first+i)%3
		}
	}}
	var text, file bytes.Buffer
	err := errors.Join(Write(t.Context(), &text, rows, Options{NoHeader: true}), Write(t.Context(), &file, rows, Options{Style: Style{Format: Parquet}}))
	if err != nil {
		t.Fatal(err)
	}
	read, err := parquet.Read[row](bytes.NewReader(file.Bytes()), int64(file.Len()))
	if err != nil || len(read) != int(rows.Count) {
		t.Fatalf("%d rows, error %v", len(read), err)
	}
	var want []byte
	for i, got := range read {
		if got != (row{int64(i) << 33, words[i%3]}) {
			t.Fatalf("row %d is %v", i, got)
		}
		want = fmt.Appendf(want, "%d\t%s\n", got.Edges, got.Kind)
	}
	if !bytes.Equal(text.Bytes(), want) {
		t.Errorf("the text starts %.60q", text.Bytes())
	}
}
