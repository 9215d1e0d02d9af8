package parquetfile

import (
	"bytes"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/parquet-go/parquet-go"

	"github.com/sdfs-big/sdfs-big/convert/internal/record/recordtest"
)

type edge[A, B any] struct {
	From A `parquet:"from"`
	To   B `parquet:"to"`
}

func write[Row any](t testing.TB, rows []Row, options ...parquet.WriterOption) []byte {
	var file bytes.Buffer
	if err := parquet.Write(&file, rows, options...); err != nil {
		t.Fatal(err)
	}
	return file.Bytes()
}

func one[A, B any](t testing.TB, from A, to B) []byte { return write(t, []edge[A, B]{{from, to}}) }

func read(t *testing.T, file []byte) (*recordtest.Sink, error) {
	sink := new(recordtest.Sink)
	f, err := Open(bytes.NewReader(file), int64(len(file)))
	if err != nil {
		return sink, err
	}
	last := len(f.Names()) - 1
	return sink, f.Read(t.Context(), Plan{Ends: [2]End{{Column: last - 1}, {Column: last}}}, sink, nil)
}

func TestTypes(t *testing.T) {
	type decimals struct {
		From [16]byte `parquet:"from,decimal(0:38)"`
		To   int64    `parquet:"to,decimal(0:18)"`
	}
	type uuids struct {
		From [16]byte `parquet:"from,uuid"`
		To   [2]byte  `parquet:"to"`
	}
	type dated struct {
		From int32 `parquet:"from,date"`
		To   int32 `parquet:"to"`
	}
	var none *int64
	for want, file := range map[string][]byte{
		"[{127 255}] []":                               one(t, int8(127), uint8(255)),
		"[{32767 65535}] []":                           one(t, int16(32767), uint16(65535)),
		"[{2147483647 4294967295}] []":                 one(t, int32(math.MaxInt32), uint32(math.MaxUint32)),
		"[{0 18446744073709551615}] []":                one(t, new(int64), uint64(math.MaxUint64)),
		"[] [-1 -5000000000]":                          one(t, int32(-1), int64(-5000000000)),
		"[] [a,b 7]":                                   one(t, "a,b", 7),
		"[{3 100000}] []":                              one(t, float32(3), 1e5),
		"[{2 3}] []":                                   one(t, 1, edge[int, int]{2, 3}),
		"[{258 9}] [18446744073709551616 9]":           write(t, []decimals{{[16]byte{14: 1, 2}, 9}, {[16]byte{7: 1}, 9}}),
		"[] [-1 0]":                                    write(t, []decimals{{From: [16]byte(bytes.Repeat([]byte{0xff}, 16))}}),
		"[] [ab000000-0000-0000-0000-000000000001 NY]": write(t, []uuids{{[16]byte{0xab, 15: 1}, [2]byte{'N', 'Y'}}}),
		"[] []":                                 write(t, []edge[int, int]{}),
		`row 2: column "to": the id is null`:    write(t, []edge[int, *int64]{{1, new(int64)}, {2, none}}),
		`row 1: column "from": the id is empty`: one(t, "", "b"),
		`0.5 is not an exact integer`:           one(t, 1, 0.5),
		`1e+17 is not an exact integer`:         one(t, 1, 1e17),
		`column "to" holds lists`:               one(t, 1, []int{2}),
		`column "to" holds BOOLEAN`:             one(t, 1, true),
		`column "from" holds DATE`:              write(t, []dated{{1, 2}}),
	} {
		sink, err := read(t, file)
		if got := fmt.Sprint(err); err == nil && sink.String() != want || err != nil && !strings.Contains(got, want) {
			t.Errorf("got %v, %v; want %s", sink, err, want)
		}
	}
}

type labelled struct {
	From string `parquet:"from,dict"`
	To   int64  `parquet:"to,delta"`
}

func paged(t testing.TB, n int, options ...parquet.WriterOption) (file []byte, want []string) {
	rows := make([]labelled, n)
	for i := range rows {
		rows[i] = labelled{fmt.Sprint("v", i%997), int64(i * i)}
		want = append(want, rows[i].From, fmt.Sprint(rows[i].To))
	}
	return write(t, rows, append(options, parquet.PageBufferSize(n/10), parquet.MaxRowsPerRowGroup(int64(n/3)))...), want
}

func TestPagesAndRowGroups(t *testing.T) {
	for i, option := range []parquet.WriterOption{
		parquet.DataPageVersion(1), parquet.Compression(&parquet.Snappy), parquet.Compression(&parquet.Gzip),
		parquet.Compression(&parquet.Zstd), parquet.Compression(&parquet.Lz4Raw), parquet.Compression(&parquet.Brotli),
	} {
		file, want := paged(t, 40000, option)
		if sink, err := read(t, file); err != nil || !slices.Equal(sink.Labels, want) {
			t.Errorf("variant %d gives %d of %d ids, and the error %v", i, len(sink.Labels), len(want), err)
		}
	}
}

func TestDamageNeverLosesRows(t *testing.T) {
	file, want := paged(t, 30)
	for at := range file {
		if _, err := read(t, file[:at]); err == nil {
			t.Fatalf("the first %d bytes are accepted", at)
		}
		file[at] ^= 0x11
		if sink, err := read(t, file); err == nil && len(sink.Labels) != len(want) {
			t.Fatalf("damage at %d gives %d of %d ids", at, len(sink.Labels), len(want))
		}
		file[at] ^= 0x11
	}
}

func FuzzRead(f *testing.F) {
	file, _ := paged(f, 12, parquet.Compression(&parquet.Snappy))
	f.Add(file)
	f.Add(one(f, uint32(1), 2.0))
	f.Add(write(f, []edge[int32, *int32]{{1, new(int32)}, {-7, nil}}, parquet.DefaultEncodingFor(parquet.Int32, &parquet.DeltaBinaryPacked)))
	f.Fuzz(func(t *testing.T, file []byte) {
		if f, err := Open(bytes.NewReader(file), int64(len(file))); err == nil {
			if rows, _ := f.Sample(t.Context(), 5, new(recordtest.Sink)); len(rows) > 5 {
				t.Errorf("a sample of %d rows", len(rows))
			}
		}
		if sink, _ := read(t, file); len(sink.Labels)%2 != 0 || slices.Contains(sink.Labels, "") {
			t.Errorf("the labels are %q", sink.Labels)
		}
	})
}
