package numbering

import (
	"bufio"
	"bytes"
	"maps"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/sdfs-big/sdfs-big/convert/internal/ram"
	"github.com/sdfs-big/sdfs-big/convert/internal/record"
)

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func newBudget(t *testing.T) *ram.Budget {
	budget := ram.New(1 << 30)
	t.Cleanup(budget.Close)
	return budget
}

func reloaded(t *testing.T, table *Table) *Table {
	var saved bytes.Buffer
	w := bufio.NewWriter(&saved)
	table.Save(w)
	check(t, w.Flush())
	table = NewTable(newBudget(t))
	check(t, table.Load(bufio.NewReader(&saved)))
	return table
}

func TestIntegersAreNumberedByValue(t *testing.T) {
	random, budget := rand.New(rand.NewPCG(1, 1)), newBudget(t)
	ids := make([]uint64, 600000) // enough for the table to grow in several parts
	for i := range ids {
		ids[i] = random.Uint64() >> random.IntN(64)
	}
	table, codes, room := NewTable(budget), make([]uint32, len(ids)), budget.Room()
	for i := 0; i < len(ids); i += Group {
		check(t, table.Space("").CodeIntegers(ids[i:min(i+Group, len(ids))], codes[i:]))
	}
	numbers, err := table.Finish(t.Context())
	check(t, err)
	sorted := slices.Collect(table.Space("").Integers())
	if !slices.Equal(sorted, slices.Compact(slices.Sorted(slices.Values(ids)))) {
		t.Fatal("the ids are not those given, in order")
	}
	for i, id := range ids {
		if got := sorted[numbers[codes[i]]]; got != id {
			t.Fatalf("id %d became %d", id, got)
		}
	}
	if used := room - budget.Room(); used > TableBytes(table.Count()) {
		t.Errorf("the table took %d bytes, and promised %d", used, TableBytes(table.Count()))
	}
}

func TestLabelsKeepTheirCodes(t *testing.T) {
	random := rand.New(rand.NewPCG(2, 2))
	labels := []string{"0", "18446744073709551615"}
	for range 20000 {
		labels = append(labels, strconv.Itoa(random.IntN(30000)))
	}
	// These test the ends of the sort's keys, and of the arena's lengths and pages.
	labels = append(labels, "00", "007", "+1", "18446744073709551616", "", strings.Repeat("x", record.MaxLabelBytes))
	for range 40000 {
		label := strings.Repeat("x", []int{0, 6, 7, 125}[random.IntN(4)])
		for range random.IntN(10) {
			label += []string{"\x00", "1", "\xff"}[random.IntN(3)]
		}
		labels = append(labels, label)
	}
	// Labels of each length that differ in one byte, and runs of them, test the digests.
	for length := range 20 {
		for at := range length {
			label := strings.Repeat("y", at) + "z" + strings.Repeat("y", length-at-1)
			labels = append(labels, label, label, strings.Repeat("y", length))
		}
	}
	table, codes := NewTable(newBudget(t)), map[string]uint32{}
	for i, part := range slices.Collect(slices.Chunk(labels, Group)) {
		if i%60 == 59 {
			table = reloaded(t, table)
		}
		var text []byte
		var group []Span
		for _, label := range part {
			group, text = append(group, Span{uint32(len(text)), uint32(len(text) + len(label))}), append(text, label...)
		}
		var got [Group]uint32
		check(t, table.Space("s").CodeLabels(text, group, got[:]))
		if isText := table.Space("s").IsText(); isText != ((i+1)*Group > 20002) {
			t.Fatalf("after group %d, IsText is %v", i, isText)
		}
		for j, label := range part {
			if code, ok := codes[label]; ok && code != got[j] {
				t.Fatalf("%q has the codes %d and %d", label, code, got[j])
			}
			codes[label] = got[j]
		}
	}
	numbers, err := table.Finish(t.Context())
	check(t, err)
	sorted := slices.Collect(table.Space("s").Labels())
	for v, label := range slices.Sorted(maps.Keys(codes)) {
		if len(sorted) != len(codes) || string(sorted[v]) != label || numbers[codes[label]] != uint32(v) {
			t.Fatalf("%q is not vertex %d of %d", label, v, len(codes))
		}
	}
}

func TestBitmapRanks(t *testing.T) {
	for _, ranges := range [][][2]uint64{{{0, 1}}, {{63, 130}, {100, 200}}, {{0, 64}, {65, 1}, {1 << 20, 129}}} {
		bitmap, want := NewBitmap(newBudget(t)), map[uint64]bool{}
		for _, r := range ranges {
			check(t, bitmap.Grow(r[0]+r[1]))
			bitmap.AddRange(r[0], r[1])
			for i := range r[1] {
				want[r[0]+i] = true
			}
		}
		check(t, bitmap.Seal())
		ids := slices.Sorted(maps.Keys(want))
		if !slices.Equal(slices.Collect(bitmap.All()), ids) || bitmap.Count() != uint64(len(ids)) {
			t.Fatalf("%v gives other ids", ranges)
		}
		for rank, id := range ids {
			if got := bitmap.Rank(uint32(id)); got != uint32(rank) {
				t.Fatalf("%v: id %d has rank %d, want %d", ranges, id, got, rank)
			}
		}
	}
}
