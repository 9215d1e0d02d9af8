package job

import (
	"fmt"
	"math"
	"sort"
	"testing"

	"github.com/sdfs-big/sdfs-big/internal/limits"
)

// planOf takes the peaks in MiB for k = 1, 2, ...; the last k is the useful one.
func planOf(peaks ...limits.Size) plan {
	return plan{
		search: func(k int) uint64 {
			peak := peaks[min(k, len(peaks))-1] * limits.MiB
			return uint64(sort.Search(int(peak), func(data int) bool { return limits.Peak(uint64(data)+1) > peak }))
		},
		useful: len(peaks),
	}
}

func TestCheck(t *testing.T) {
	dense, sparse := planOf(100, 200, 300, 400, 350), planOf(100, 80)
	for _, c := range []struct {
		plan    plan
		k, best int
		ceiling limits.Size
		want    string
	}{
		{dense, 4, 5, 400, "<nil>"},
		{dense, 9, 3, 349, "not enough memory: k=9 needs 350 MiB, and --memory allows 349 MiB; give it 350M, or use -k 3, which needs 300 MiB"},
		{dense, 4, 5, 350, "not enough memory: k=4 needs 400 MiB, and --memory allows 350 MiB; give it 400M, or use -k 5, which needs 350 MiB"},
		{dense, 2, 0, 99, "not enough memory: k=2 needs 200 MiB, and --memory allows 99 MiB; give it 200M; no k fits, as even -k 1 needs 100M"},
		{sparse, 1, 0, 79, "not enough memory: k=1 needs 100 MiB, and --memory allows 79 MiB; give it 100M; no k fits, as even -k 2 needs 80M"},
		{sparse, 5, 0, 79, "not enough memory: k=5 needs 80 MiB, and --memory allows 79 MiB; give it 80M; no other k needs less"},
	} {
		ceiling := limits.Ceiling{Bytes: c.ceiling * limits.MiB, Source: "--memory"}
		if got := c.plan.largest(ceiling); got != c.best {
			t.Errorf("the best k in %v is %d, want %d", ceiling.Bytes, got, c.best)
		}
		if got := fmt.Sprint(c.plan.check(c.k, ceiling)); got != c.want {
			t.Errorf("got  %s\nwant %s", got, c.want)
		}
	}
}

func TestPeakIsThatOfTheLargerPhase(t *testing.T) {
	p := plan{held: Need(nil).Plus(5), after: Need(nil).Plus(30), search: func(k int) uint64 { return []uint64{1: 20, 40, math.MaxUint64}[k] }}
	if p.least(1) != limits.Runtime+35 || p.least(2) != limits.Runtime+45 || p.least(3) < limits.Unlimited {
		t.Errorf("the peaks are %d, %d and %d", p.least(1), p.least(2), p.least(3))
	}
}

func TestThreadsAreGivenUpBeforeK(t *testing.T) {
	p := planOf(100, 200, 300)
	p.threads, p.held = 8, func(threads int) uint64 { return uint64(threads-1) << 20 * 19 / 2 } // 9.5 MiB each
	for mib, want := range map[limits.Size][2]int{200: {2, 1}, 209: {2, 1}, 210: {2, 2}, 266: {2, 7}, 299: {2, 8}, 300: {3, 1}} {
		ceiling := limits.Ceiling{Bytes: mib * limits.MiB}
		k := p.largest(ceiling)
		if got := [2]int{k, p.mostThreads(k, ceiling)}; got != want {
			t.Errorf("in %v, k and threads are %v, want %v", ceiling.Bytes, got, want)
		}
	}
	const want = "not enough memory: k=2 needs at least 209715200 bytes, and --memory allows 209715199 bytes; " +
		"give it 267M for its 8 threads, or 200M for one, or use -k 1, which needs 100 MiB"
	if got := fmt.Sprint(p.check(2, limits.Ceiling{Bytes: 200*limits.MiB - 1, Source: "--memory"})); got != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}
}
