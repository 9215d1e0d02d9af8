package sniff

import (
	"cmp"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
)

type triple [3]int

// tableOf returns as much of some rows as Edges weighs.
func tableOf(all []triple) string {
	var lines []string
	for _, r := range all[:min(len(all), EvidenceRows)] {
		lines = append(lines, fmt.Sprint(r[0], r[1], r[2]))
	}
	return strings.Join(lines, " / ")
}

// otherThan returns an id below n that is not id.
func otherThan(random *rand.Rand, id, n int) int { return (id + 1 + random.IntN(n-1)) % n }

func wantNamed(t *testing.T, what string, all []triple, ends string, mustStop bool) {
	t.Helper()
	got := outcome(tableOf(all), Options{})
	if !strings.Contains(got, "--columns "+ends) || mustStop && !strings.HasPrefix(got, "stop") {
		t.Errorf("%s: got %.200s, want --columns %s (a stop: %v)", what, got, ends, mustStop)
	}
}

func TestTriplesSortedByHead(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	for _, entities := range []int{30, 100, 200, 2000, 15000, 5e6} {
		for _, relations := range []int{2, 5, 11, 237} {
			for _, degree := range []int{2, 4, 30} {
				if 2*relations > entities || relations == 237 && degree < 30 {
					continue // no handful
				}
				var all []triple
				for head := 0; head < entities && len(all) < EvidenceRows; head++ {
					for range 1 + random.IntN(2*degree-1) {
						all = append(all, triple{head, random.IntN(1 + random.IntN(relations)), otherThan(random, head, entities)})
					}
				}
				what := fmt.Sprint(entities, " entities, ", relations, " relations, degree ", degree)
				wantNamed(t, what, all, "1,3", entities == 200 && degree == 4 && relations < 20)
			}
		}
	}
}

func TestStepsBeforeTheEnds(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 6))
	for _, count := range []int{30, 60, 150, 300, 1000} {
		for _, ids := range []int{20, 50, 200} {
			for _, steps := range []int{2, 3, 5} {
				var all []triple
				for i := range count {
					from := random.IntN(ids)
					all = append(all, triple{1 + i*steps/count, from, otherThan(random, from, ids)})
				}
				what := fmt.Sprint(count, " rows, ", ids, " ids, ", steps, " steps")
				wantNamed(t, what, all, "2,3", count >= 300 && ids == 200)
				random.Shuffle(count, func(i, j int) { all[i], all[j] = all[j], all[i] })
				wantNamed(t, what+", shuffled", all, "2,3", false)
			}
		}
	}
}

func TestHandfulsInSmallTables(t *testing.T) {
	checkOutcomes(t, map[string]string{
		"0 0 5 / 1 1 4 / 2 0 6 / 3 1 0 / 4 0 2 / 6 1 3":                             "1,2? --columns 1,3",
		"1 2 5 / 1 2 4 / 1 4 6 / 2 6 1 / 2 5 2 / 2 1 4":                             "1,2? --columns 2,3",
		rows(60, 20, func(i, a, _ int) string { return fmt.Sprint(i+1, i/2, 1+a) }): "1,2? counts the rows",
	})
}

func TestHandfulsThatAreEnds(t *testing.T) {
	random := rand.New(rand.NewPCG(7, 8))
	for name, edge := range map[string]func(i, n int) (from, to int){
		"random":       func(_, n int) (int, int) { from := random.IntN(n); return from, otherThan(random, from, n) },
		"few users":    func(_, n int) (int, int) { return random.IntN(4), random.IntN(n) },
		"few items":    func(_, n int) (int, int) { return random.IntN(n), random.IntN(4) },
		"star":         func(i, _ int) (int, int) { return 0, i + 1 },
		"inward star":  func(i, _ int) (int, int) { return i + 1, 0 },
		"parent array": func(i, _ int) (int, int) { return i + 1, random.IntN(min(i+1, 4)) },
	} {
		for _, n := range []int{12, 60, 400} {
			for _, heaviest := range []int{5, 10} {
				var all []triple
				for i := range 3 * n {
					from, to := edge(i, n)
					all = append(all, triple{from, to, 1 + random.IntN(heaviest)})
				}
				slices.SortFunc(all, func(a, b triple) int { return cmp.Or(a[0]-b[0], a[1]-b[1]) })
				all = slices.CompactFunc(all, func(a, b triple) bool { return a[0] == b[0] && a[1] == b[1] })
				if got := outcome(tableOf(all), Options{}); !strings.HasPrefix(got, "1,2") || strings.Contains(got, "like a relation") {
					t.Errorf("%s of %d, weights to %d: %.200s", name, n, heaviest, got)
				}
			}
		}
	}
}
