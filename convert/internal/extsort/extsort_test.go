package extsort

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/sdfs-big/sdfs-big/convert/internal/ram"
	"github.com/sdfs-big/sdfs-big/internal/atomicfile"
	"github.com/sdfs-big/sdfs-big/internal/fault"
)

func check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

var shapes = map[string]func(random *rand.Rand, i uint64) uint64{
	"all 64 bits": func(r *rand.Rand, _ uint64) uint64 { return r.Uint64() },
	"edges":       func(r *rand.Rand, _ uint64) uint64 { return r.Uint64N(1<<22)<<32 | r.Uint64N(1<<22) },
	"repeats":     func(r *rand.Rand, _ uint64) uint64 { return r.Uint64N(12)<<32 | r.Uint64N(40) },
	"star":        func(r *rand.Rand, _ uint64) uint64 { return 5<<32 | r.Uint64N(1<<16) },
	"low half 0":  func(r *rand.Rand, _ uint64) uint64 { return r.Uint64N(1000) << 32 },
	"one key":     func(*rand.Rand, uint64) uint64 { return 1<<64 - 1 },
	"ascending":   func(_ *rand.Rand, i uint64) uint64 { return i / 3 },
	"descending":  func(_ *rand.Rand, i uint64) uint64 { return ^i },
}

func newSorter(t testing.TB, limit uint64, config Config) (*Sorter, *ram.Budget) {
	budget := ram.New(limit)
	t.Cleanup(budget.Close)
	config.Create = func() (*fault.File, error) { return atomicfile.Scratch(t.TempDir()) }
	s, err := New(budget, config)
	check(t, err)
	t.Cleanup(s.Close)
	return s, budget
}

func TestMergeIsSorted(t *testing.T) {
	for name, shape := range shapes {
		for _, config := range []Config{
			{Threads: 1, Copies: 1},
			{Threads: 2, Copies: 2, ResidentBytes: 64 << 10},
			{Threads: 3, Copies: 2, BufferBytes: 1 << 20, ResidentBytes: 1 << 30},
		} {
			s, budget := newSorter(t, 64<<20, config)
			random := rand.New(rand.NewPCG(1, 2))
			var all []uint64
			for len(all) < 50000 {
				keys := s.Buffer()
				for range cap(keys) >> random.IntN(3) >> (8 * random.IntN(2)) {
					keys = append(keys, shape(random, uint64(len(all)+len(keys))))
				}
				all = append(all, keys...)
				check(t, s.Store(keys, "unsorted"))
			}
			// As if the ids had taken all that is left.
			if config.Threads < 3 {
				check(t, budget.Reserve(budget.Room()))
			}
			runs, err := s.Runs()
			check(t, err)
			for _, run := range runs {
				check(t, s.Rewrite(run, "sorted", func([]uint64) {}))
			}
			var got []uint64
			check(t, s.Merge(t.Context(), func(keys, _ []uint64) func() error {
				return func() error {
					if len(got) > 0 && got[len(got)-1]|1 == keys[0]|1 {
						t.Errorf("%s: the keys of one edge, %x, are in two slabs", name, keys[0])
					}
					got = append(got, keys...)
					return nil
				}
			}, func(_, _ uint64) {}))

			slices.Sort(all)
			var want []uint64
			for i, key := range all {
				if i < config.Copies || key != all[i-config.Copies] {
					want = append(want, key)
				}
			}
			if !slices.Equal(got, want) {
				t.Errorf("%s, %d threads: got %d keys, want %d, or other ones", name, config.Threads, len(got), len(want))
			}
		}
	}
}

func TestRunsGiveWayToOtherMemory(t *testing.T) {
	s, budget := newSorter(t, 1<<20, Config{Threads: 1, Copies: 1, ResidentBytes: 1 << 20})
	room := budget.Room()
	check(t, s.Sort(append(s.Buffer(), 3, 1, 2), ""))
	_, err := s.Runs()
	check(t, err)
	if s.Spilled() != 0 || budget.Room() == room {
		t.Fatal("the run is not in memory")
	}
	check(t, budget.Reserve(room))
	if s.Spilled() == 0 {
		t.Error("the run is not on disk")
	}
}

func BenchmarkSort(b *testing.B) {
	const total = 1 << 25
	for b.Loop() {
		s, budget := newSorter(b, 2<<30, Config{Threads: 1, Copies: 1, BufferBytes: 256 << 20, ResidentBytes: 1 << 30})
		x := uint64(1)
		for range total / s.runKeys {
			keys := s.Buffer()[:s.runKeys]
			for i := range keys {
				x = x*6364136223846793005 + 1442695040888963407
				keys[i] = x>>42<<32 | x>>20%(1<<22)
			}
			check(b, s.Sort(keys, ""))
		}
		check(b, s.Merge(b.Context(), func(_, _ []uint64) func() error { return func() error { return nil } }, func(_, _ uint64) {}))
		budget.Close()
	}
	b.ReportMetric(float64(b.Elapsed())/float64(b.N)/total, "ns/key")
}
