package rows

import (
	"encoding/binary"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/sdfs-big/sdfs-big/binfmt/internal/column"
)

func TestDecodeRefusesRowsThatDoNotAddUp(t *testing.T) {
	ones := slices.Repeat([]uint32{1}, 16)
	wrapping := slices.Replace(slices.Clone(ones), 5, 6, 1<<32-3)
	for name, c := range map[string]struct {
		lengths, gaps []uint32
		n             uint32
		ok            bool
	}{
		"sound":          {[]uint32{4, 0, 12}, ones, 37, true},
		"V reaches n":    {[]uint32{4, 0, 12}, ones, 36, false},
		"V wraps round":  {[]uint32{4, 0, 12}, wrapping, 37, false},
		"too few edges":  {[]uint32{4, 0, 11}, ones, 37, false},
		"too many edges": {[]uint32{4, 1, 12}, ones, 37, false},
		"lengths wrap":   {[]uint32{1<<32 - 1, 5, 12}, ones, 37, false},
		"empty last row": {[]uint32{4, 12, 0}, ones, 37, false},
	} {
		var e column.Encoder
		data := e.AppendNumbers(e.AppendNumbers(nil, c.lengths), c.gaps)
		if err := new(Decoder).Decode(make([]Edge, len(c.gaps)), data, 10, 12, c.n, new(column.Decoder)); (err == nil) != c.ok {
			t.Errorf("%s: %v", name, err)
		}
	}
}

func TestRowsOfArcs(t *testing.T) {
	const start, loop, below = 2*4 - 1, 1, 2*12 - 1 // first gaps of -4, -1 and -12
	for name, c := range map[string]struct {
		first, fourth uint32 // gaps of the row of vertex 10
		ok            bool
	}{
		"sound":               {start, 1, true},
		"a loop first":        {loop, 1, false},
		"a loop later":        {start, 0, false},
		"V is below 0":        {below, 1, false},
		"a later gap is back": {start, 1<<32 - 8, false},
	} {
		for _, count := range []int{5, 16, 2 * longRow} {
			gaps, arcs := make([]uint32, count), make([]Edge, count)
			gaps[0], gaps[3] = c.first, c.fourth
			var e column.Encoder
			data := e.AppendNumbers(e.AppendNumbers(nil, []uint32{uint32(count)}), gaps)
			err := (&Decoder{Directed: true}).Decode(arcs, data, 10, 10, 400, new(column.Decoder))
			if (err == nil) != c.ok || c.ok && !slices.Equal(arcs[:4], []Edge{{10, 7}, {10, 8}, {10, 9}, {10, 11}}) {
				t.Errorf("%s, %d arcs: %v, %v", name, count, arcs, err)
			}
		}
	}
}

func TestALongRowIsChecked(t *testing.T) {
	const length = 2*longRow + 4
	for _, at := range []int{-1, 0, 1, 8, 100, length - 4, length - 1} {
		for _, bad := range []uint32{1, 1<<32 - 5, 1<<32 - 1} {
			gaps, edges := make([]uint32, length), make([]Edge, length)
			if at >= 0 {
				gaps[at] = bad
			}
			var e column.Encoder
			data := e.AppendNumbers(e.AppendNumbers(nil, []uint32{length}), gaps)
			err := new(Decoder).Decode(edges, data, 10, 10, 11+length, new(column.Decoder))
			if (err == nil) != (at < 0) || err == nil && edges[length-1] != (Edge{10, 10 + length}) {
				t.Errorf("a gap of %d at %d: %v", bad, at, err)
			}
		}
	}
}

// FuzzAddGaps holds the vector code to its plain twin.
func FuzzAddGaps(f *testing.F) {
	source := rand.NewChaCha8([32]byte{})
	for i := range 64 {
		data := make([]byte, 15*i)
		_, _ = source.Read(data)
		f.Add(data, uint8(i), uint32(1<<32-2), false)
		f.Add(data, uint8(i), uint32(1<<32-2), true)
	}
	f.Fuzz(func(t *testing.T, data []byte, shift uint8, n uint32, directed bool) {
		starts, gaps := make([]uint32, len(data)/5), make([]uint32, len(data)/5)
		var u uint32
		for i := range gaps {
			if step := data[5*i]; step%4 == 0 {
				u += uint32(step) + 1
				starts[i] = u
			}
			gaps[i] = binary.LittleEndian.Uint32(data[5*i+1:]) >> (shift % 32)
			if starts[i] != 0 && shift >= 32 {
				gaps[i] = -(gaps[i] % u) - 1
			}
		}
		fast, plain := make([]Edge, len(gaps)), make([]Edge, len(gaps))
		if ok := addGaps(plain, starts, gaps, Edge{}, n, directed); ok != addGapsFast(fast, starts, gaps, n, directed) || ok && !slices.Equal(fast, plain) {
			t.Fatalf("got %v, want %v, %v", fast, plain, ok)
		}
		previous := Edge{U: u, V: uint32(shift)}
		if ok := extendRow(plain, gaps, previous, n); ok != extendRowFast(fast, gaps, previous, n) || ok && !slices.Equal(fast, plain) {
			t.Fatalf("one row: got %v, want %v, %v", fast, plain, ok)
		}
	})
}
