package extsort

import (
	"math/bits"
	"slices"
)

const (
	maxDigitBits = 12
	// maxSplitBits keeps the pages being written to within the TLB.
	maxSplitBits = 6
	// cacheKeys and as many spare keys fit in a second-level cache.
	cacheKeys = 48 << 10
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
	if !slices.IsSorted(keys) {
		radixSort(keys, spare[:len(keys)])
	}
	return thin(keys, copies)
}

func thin(keys []uint64, copies int) []uint64 {
	if len(keys) <= copies {
		return keys
	}
	kept, last, beforeLast := copies, keys[copies-1], keys[0]
	for _, key := range keys[copies:] {
		if copies == 1 {
			beforeLast = last
		}
		keys[kept] = key
		if key != beforeLast {
			kept++
		}
		last, beforeLast = key, last
	}
	return keys[:kept]
}

type counters [1 << maxDigitBits]uint32

// radix sorts squeezed keys less their base, so by only the bits in which the
// keys differ.
type radix struct {
	base    uint64
	lowBits uint
}

func radixSort(keys, spare []uint64) {
	least, most, union := keys[0], keys[0], uint64(0)
	for _, key := range keys {
		least, most, union = min(least, key), max(most, key), union|key
	}
	lowBits := uint(bits.Len32(uint32(union)))
	base := squeeze(least, lowBits)
	for i, key := range keys {
		keys[i] = squeeze(key, lowBits) - base
	}
	radix{base, lowBits}.sort(keys, keys, spare, uint(bits.Len64(squeeze(most, lowBits)-base)))
}

// sort orders from by its low bits, and restores the keys into out, which is
// either from or spare. What is too long for the cache is split by its top digit
// first, since a pass in the cache costs a quarter of one outside it.
func (r radix) sort(out, from, spare []uint64, low uint) {
	switch {
	case len(from) < radixKeys:
		slices.Sort(from)
	case len(from) <= cacheKeys || low <= maxDigitBits:
		from = sortInCache(from, spare, low)
	default:
		var ends counters
		width := min(uint(bits.Len(uint(2*len(from)/cacheKeys))), maxSplitBits)
		distribute(spare, from, &ends, low-width, width)
		var start uint32
		for _, end := range ends[:1<<width] {
			r.sort(out[start:end], spare[start:end], from[start:end], low-width)
			start = end
		}
		return
	}
	for i, x := range from {
		out[i] = spread(x+r.base, r.lowBits)
	}
}

// sortInCache orders from by its low bits, least significant digit first, and
// returns the slice that holds the result.
func sortInCache(from, to []uint64, low uint) []uint64 {
	widest := min(maxDigitBits, uint(bits.Len(uint(len(from)))-2))
	passes := (low + widest - 1) / widest
	var ends counters
	for pass := range passes {
		width := (low + passes - 1) / passes
		distribute(to, from, &ends, pass*width, width)
		from, to = to, from
	}
	return from
}

// distribute orders keys by one digit, stably, and leaves the end of each
// digit's keys in next. Inlined, its loops would run out of registers.
//
//go:noinline
func distribute(to, from []uint64, next *counters, shift, width uint) {
	mask := (uint64(1)<<width - 1) % uint64(len(next))
	shift &= 63
	clear(next[:mask+1])
	for _, x := range from {
		next[x>>shift&mask]++
	}
	var sum uint32
	for digit, count := range next[:mask+1] {
		next[digit], sum = sum, sum+count
	}
	for _, x := range from {
		digit := x >> shift & mask
		place := next[digit]
		next[digit] = place + 1
		to[place] = x
	}
}
