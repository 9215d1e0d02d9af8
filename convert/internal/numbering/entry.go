package numbering

import (
	"cmp"
	"math/bits"
	"slices"
)

// entry is an id, or some bytes of one, and what it stands for.
type entry struct{ key, ref uint64 }

// fewEntries is the length up to which comparing beats a radix pass.
const fewEntries = 48

// sortEntries sorts by key, in place: it distributes the entries by the highest
// byte in which they differ, and sorts each bucket in the same way.
func sortEntries(list []entry) {
	if len(list) <= fewEntries {
		slices.SortFunc(list, func(a, b entry) int { return cmp.Compare(a.key, b.key) })
		return
	}
	var differing uint64
	for _, e := range list {
		differing |= e.key ^ list[0].key
	}
	if differing == 0 {
		return
	}
	shift := uint(max(0, bits.Len64(differing)-8)) & 63
	var next, end [256]int
	for _, e := range list {
		end[byte(e.key>>shift)]++
	}
	sum := 0
	for digit, count := range end {
		next[digit], end[digit], sum = sum, sum+count, sum+count
	}
	// Each swap puts one entry in its place for good. Sweeping, and not following
	// the displaced entry, leaves the swaps independent, so their misses overlap.
	for unfinished := true; unfinished; {
		unfinished = false
		for digit := range next {
			for i := next[digit]; i < end[digit]; i++ {
				home := &next[byte(list[i].key>>shift)]
				list[i], list[*home] = list[*home], list[i]
				*home++
			}
			unfinished = unfinished || next[digit] < end[digit]
		}
	}
	start := 0
	for _, stop := range end {
		if stop-start > 1 {
			sortEntries(list[start:stop])
		}
		start = stop
	}
}
