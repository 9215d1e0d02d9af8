package analysis

import "math/bits"

// entry is a value under a pair of vertices.
type entry struct{ major, minor, value uint32 }

func (e entry) key() uint64 { return uint64(e.major)<<32 | uint64(e.minor) }

// sortEntries sorts by key. A graph may have a bridge for every vertex, and a
// comparison sort of them all would take longer than the search, so this is a
// radix sort in place. It recurses once per byte of a key.
func sortEntries(entries []entry) {
	const few = 48
	if len(entries) <= few {
		for i, e := range entries {
			for ; i > 0 && entries[i-1].key() > e.key(); i-- {
				entries[i] = entries[i-1]
			}
			entries[i] = e
		}
		return
	}
	var differing uint64
	for _, e := range entries {
		differing |= e.key() ^ entries[0].key()
	}
	if differing == 0 {
		return
	}
	shift := max(0, bits.Len64(differing)-8)
	digit := func(e entry) uint8 { return uint8(e.key() >> shift) }
	var next, end [256]int
	for _, e := range entries {
		end[digit(e)]++
	}
	for d := 1; d < len(end); d++ {
		next[d] = end[d-1]
		end[d] += next[d]
	}
	start := 0
	for d := range end {
		for i := next[d]; i < end[d]; i++ {
			e := entries[i]
			for home := digit(e); int(home) != d; home = digit(e) {
				e, entries[next[home]] = entries[next[home]], e
				next[home]++
			}
			entries[i] = e
		}
		if end[d]-start > 1 {
			sortEntries(entries[start:end[d]])
		}
		start = end[d]
	}
}
