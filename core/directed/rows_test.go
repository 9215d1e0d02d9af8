package directed

import (
	"math/rand/v2"
	"testing"

	"github.com/sdfs-big/sdfs-big/internal/bitset"
)

// FuzzHeadsIn holds the vector code and its plain twin to the set's own answer.
func FuzzHeadsIn(f *testing.F) {
	for length := range uint8(markedArcs) {
		f.Add(uint64(length), length, 17*uint16(length))
	}
	f.Fuzz(func(t *testing.T, seed uint64, length uint8, highest uint16) {
		r, n := rand.New(rand.NewPCG(seed, 0)), uint32(highest)+1
		set, row := bitset.New(n), make([]Arc, length%markedArcs+1)
		for i := range set {
			set[i] = r.Uint64()
		}
		var want marks
		for i := range row {
			row[i] = Arc{U: r.Uint32(), V: r.Uint32N(n)}
			want |= marks(bit(set.Has(row[i].V))) << i
		}
		if fast, plain := headsIn(set, row), plainHeadsIn(set, row); fast != want || plain != want {
			t.Fatalf("got %b and %b, want %b", fast, plain, want)
		}
	})
}

// A rank under the limit and a draw under leastDraw must be the same thing, or the sample
// would depend on when the limit fell.
func TestLeastDrawInvertsLogOf(t *testing.T) {
	for limit := 1; limit < drawRanks; limit++ {
		least := uint64(leastDraw(limit))
		if int(logOf(least)) < limit || int(logOf(least-1)) >= limit {
			t.Errorf("the least draw for %d is not %d", limit, least)
		}
	}
	if leastDraw(-5) != 1 || leastDraw(noLimit) <= 1<<drawBits {
		t.Error("the ends of the range are wrong")
	}
}
