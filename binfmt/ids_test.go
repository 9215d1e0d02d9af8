package binfmt

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"sync"
	"testing"
)

func oneSpace(kind IDKind, first uint64, ids []string) content {
	n := uint32(len(ids))
	return content{n: n, spaces: []Space{{Kind: kind, Count: n, First: first}}, ids: ids}
}

func TestIDsRoundTrip(t *testing.T) {
	r := rand.New(rand.NewPCG(5, 6))
	numbers, labels := []uint64{0, math.MaxUint64}, []string{"", "\x00", "a\tb\n", "\xff", strings.Repeat("long", labelBlockText)}
	for i := range 5000 {
		numbers = append(numbers, r.Uint64()>>r.IntN(50)|8)
		labels = append(labels, fmt.Sprint("https://example.org/", i))
	}
	slices.Sort(numbers)
	slices.Sort(labels)
	var sparse []string
	for _, id := range slices.Compact(numbers) {
		sparse = append(sparse, strconv.FormatUint(id, 10))
	}
	for name, c := range map[string]struct {
		content
		memory int
		absent []string
	}{
		"from one": {oneSpace(Consecutive, 1, []string{"1", "2"}), 0, []string{"0", "3", "01", "+1", "1.0", "", "4294967297"}},
		"highest":  {oneSpace(Consecutive, math.MaxUint64, []string{"18446744073709551615"}), 0, []string{"0", "36893488147419103231"}},
		"sparse":   {oneSpace(Integers, 0, sparse), 8 * len(sparse), []string{"1", "18446744073709551616", "x"}},
		"labels":   {oneSpace(Labels, 0, labels), 8*len(labels) + len(strings.Join(labels, "")), []string{"a", "https://example.org/"}},
		"spaces":   {everyFeature(), 0, []string{"7", "user", "user:", "none:7", "page:7"}},
	} {
		t.Run(name, func(t *testing.T) {
			data := encode(t, c.content, WriterOptions{BlockItems: 700})
			requireContent(t, data, c.content)
			f := open(t, data)
			if len(c.spaces) == 1 && f.IDMemory() != uint64(c.memory) {
				t.Errorf("the ids claim %d bytes, want %d", f.IDMemory(), c.memory)
			}
			ids, err := f.IDs()
			must(t, err)
			// The first lookups search; later ones use the hash index.
			var readers sync.WaitGroup
			for range 3 {
				readers.Go(func() { requireLookups(t, ids, c.ids, c.absent) })
			}
			readers.Wait()
		})
	}
}

func requireLookups(t *testing.T, ids *IDs, present, absent []string) {
	for _, id := range slices.Concat(absent, present, absent) {
		v, found := ids.Lookup([]byte(id))
		if found == slices.Contains(absent, id) || found && present[v] != id {
			t.Errorf("%.40q: vertex %d, found %v", id, v, found)
		}
		if number, plain := parseDecimal([]byte(id)); plain {
			if w, ok := ids.LookupUint64(number); ok != found || ok && (w != v || ids.Numeric() && ids.Uint64(v) != number) {
				t.Errorf("%d: vertex %d, found %v", number, w, ok)
			}
		}
	}
}
