package parquetfile

import (
	"bytes"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"testing"
	"time"

	"github.com/parquet-go/parquet-go"

	"github.com/sdfs-big/sdfs-big/convert/internal/columns"
	"github.com/sdfs-big/sdfs-big/convert/internal/record"
	"github.com/sdfs-big/sdfs-big/convert/internal/record/recordtest"
	"github.com/sdfs-big/sdfs-big/convert/internal/sniff"
)

func open(t *testing.T, file []byte) File {
	t.Helper()
	f, err := Open(bytes.NewReader(file), int64(len(file)))
	if err != nil {
		t.Fatal(err)
	}
	return f
}

func TestDuckDBDeltasOf33Bits(t *testing.T) {
	file, err := os.ReadFile("testdata/duckdb-v2-wide-ids.parquet")
	if err != nil {
		t.Fatal(err)
	}
	sink, err := read(t, file)
	if want := "[{5 6} {4000000000 7} {7 4000000001} {3000000000 8} {8 3000000001} {9 10}] []"; err != nil || sink.String() != want {
		t.Errorf("got %v, %v; want %s", sink, err, want)
	}
}

// Other writers let a 32-bit difference wrap round.
func TestWrappedDeltas(t *testing.T) {
	type row struct {
		From uint32  `parquet:"from"`
		To   *uint32 `parquet:"to"`
	}
	random := rand.New(rand.NewPCG(1, 2))
	var rows []row
	var want []record.Pair
	for range 5000 {
		from, to := random.Uint32(), random.Uint32()>>random.IntN(32)
		rows, want = append(rows, row{from, &to}), append(want, record.Pair{A: uint64(from), B: uint64(to)})
	}
	for version := 1; version <= 2; version++ {
		options := []parquet.WriterOption{parquet.DataPageVersion(version), parquet.Compression(&parquet.Zstd), parquet.PageBufferSize(3000)}
		options = append(options, parquet.DefaultEncodingFor(parquet.Int32, &parquet.DeltaBinaryPacked))
		if sink, err := read(t, write(t, rows, options...)); err != nil || !slices.Equal(sink.Pairs, want) {
			t.Errorf("version %d: %d of %d pairs, and the error %v", version, len(sink.Pairs), len(want), err)
		}
		_, err := read(t, write(t, append(rows[:2000:2000], row{}), options...))
		if want := `row 2001: column "to": the id is null`; fmt.Sprint(err) != want {
			t.Errorf("version %d: got %v, want %s", version, err, want)
		}
	}
}

type scored struct {
	From  int      `parquet:"from"`
	To    int      `parquet:"to"`
	Score *float32 `parquet:"score"`
	Price int32    `parquet:"price,decimal(2:9)"`
	Tags  []int    `parquet:"tags"`
}

func scoredFile(t *testing.T) File {
	rows := []scored{{1, 2, new(float32(0.9)), 5, nil}, {2, 3, new(float32(0.5)), 700, nil}, {3, 4, nil, -250, nil}, {4, 5, new(float32(1)), 100, []int{1}}}
	return open(t, write(t, rows, parquet.MaxRowsPerRowGroup(1)))
}

func TestPlans(t *testing.T) {
	f, ends := scoredFile(t), [2]End{{Column: 0}, {Column: 1}}
	for want, plan := range map[string]Plan{
		"[{1 2} {4 5}] [], [{2 3} {3 4}] []": {Ends: ends, Limits: []columns.Limit{{Index: 2, Min: 0.9, Max: math.Inf(1)}}},
		"[{1 2} {3 4}] [], [{2 3} {4 5}] []": {Ends: ends, Limits: []columns.Limit{{Index: 3, Min: -2.5, Max: 0.05}}},
		"[{2 3} {3 4}] [], [] []":            {Ends: ends, FirstGroup: 1, Groups: 2},
		"[{7 5}] [], [] []":                  {Ends: [2]End{{Column: -1, Constant: "7"}, {Column: 1}}, FirstGroup: 3},
		"[] [1 07], [] []":                   {Ends: [2]End{{Column: 3}, {Column: -1, Constant: "07"}}, FirstGroup: 3},
	} {
		var sink, beyond recordtest.Sink
		err := f.Read(t.Context(), plan, &sink, &beyond)
		if got := sink.String() + ", " + beyond.String(); err != nil || got != want {
			t.Errorf("got %s, %v; want %s", got, err, want)
		}
	}
}

func TestSample(t *testing.T) {
	rows, err := scoredFile(t).Sample(t.Context(), 10, new(recordtest.Sink))
	want := `[["1" "2" "0.9" "0.05" ""] ["2" "3" "0.5" "7.00" ""] ["4" "5" "1" "1.00" ""]]`
	if got := fmt.Sprintf("%q", rows); err != nil || got != want {
		t.Errorf("got %s, %v; want %s", got, err, want)
	}
}

// A sample spells each type so that the rule for text tables can tell what cannot be an end.
func TestSampleShowsColumnsThatHoldNoIDs(t *testing.T) {
	type timed struct {
		When time.Time `parquet:"x"`
		A, B int64
	}
	type flagged struct {
		Is   bool `parquet:"x"`
		A, B int64
	}
	type weighted struct {
		Weight float32 `parquet:"x"`
		A, B   int64
	}
	for _, file := range [][]byte{write(t, []timed{{time.Unix(1, 0), 1, 2}}), write(t, []flagged{{true, 1, 2}}), write(t, []weighted{{0.5, 1, 2}})} {
		rows, err := open(t, file).Sample(t.Context(), sniff.EvidenceRows, new(recordtest.Sink))
		if err != nil {
			t.Fatal(err)
		}
		if choice, err := sniff.Ends(sniff.Columns{Names: []string{"x", "p", "q"}, Rows: rows}); err != nil || choice.Index != [2]int{1, 2} {
			t.Errorf("%q: columns %v, error %v", rows, choice.Index, err)
		}
	}
}
