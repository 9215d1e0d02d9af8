package extsort

import (
	"math/bits"
	"slices"
)

const (
	maxDigitBits = 11
	// radixKeys is the length under which clearing the counters costs more than
	// comparing.
	radixKeys = 256
)

// A key is two vertices, and each uses only the low part of its 32 bits.
// squeeze closes the gap between them, which saves radix passes and disk.
func squeeze(key uint64, lowBits uint) uint64 { return key>>32<<(lowBits&63) | uint64(uint32(key)) }

func spread(x uint64, lowBits uint) uint64 {
	return x>>(lowBits&63)<<32 | x&(1<<(lowBits&63)-1)
}

// sortKeys sorts keys, using as much of spare, and keeps at most copies of each.
func sortKeys(keys, spare []uint64, copies int) []uint64 {
	switch {
	case slices.IsSorted(keys):
	case len(keys) < radixKeys:
		slices.Sort(keys)
	default:
		radixSort(keys, spare[:len(keys)])
	}
	return thin(keys, copies)
}

func thin(keys []uint64, copies int) []uint64 {
	if len(keys) <= copies {
		return keys
	}
	// earlier holds the last two keys, so that no step waits for a store.
	kept, earlier := copies, [2]uint64{keys[copies-1], keys[0]}
	for _, key := range keys[copies:] {
		keys[kept] = key
		if key != earlier[(copies-1)&1] {
			kept++
		}
		earlier[0], earlier[1] = key, earlier[0]
	}
	return keys[:kept]
}

type counters [1 << maxDigitBits]uint32

// radixSort sorts by digits, least significant first, and only by the bits in
// which the keys differ.
func radixSort(keys, spare []uint64) {
	least, most, union := keys[0], keys[0], uint64(0)
	for _, key := range keys {
		least, most, union = min(least, key), max(most, key), union|key
	}
	lowBits := uint(bits.Len32(uint32(union)))
	base := squeeze(least, lowBits)
	total := uint(bits.Len64(squeeze(most, lowBits) - base))
	passes := (total + maxDigitBits - 1) / maxDigitBits
	width := (total + passes - 1) / passes
	mask := uint64(1)<<width - 1

	next, counts := new(counters), new(counters)
	for i, key := range keys {
		x := squeeze(key, lowBits) - base
		keys[i] = x
		counts[x&mask%uint64(len(counts))]++
	}
	from, to := keys, spare
	for pass := range passes {
		var sum uint32
		for digit := range mask + 1 {
			next[digit], sum, counts[digit] = sum, sum+counts[digit], 0
		}
		if pass+1 < passes {
			scatterAndCount(to, from, next, counts, pass*width, width)
		} else {
			scatter(to, from, next, pass*width)
		}
		from, to = to, from
	}
	for i, x := range from {
		keys[i] = spread(x+base, lowBits)
	}
}

// scatterAndCount orders by the digit at shift, and counts the digit above it.
func scatterAndCount(to, from []uint64, next, counts *counters, shift, width uint) {
	mask := (uint64(1)<<width - 1) % uint64(len(next))
	for _, x := range from {
		rest := x >> (shift & 63)
		place := &next[rest&mask]
		to[*place] = x
		*place++
		counts[rest>>(width&63)&mask]++
	}
}

// scatter orders by the top digit.
func scatter(to, from []uint64, next *counters, shift uint) {
	for _, x := range from {
		place := &next[x>>(shift&63)%uint64(len(next))]
		to[*place] = x
		*place++
	}
}
