package bitset

import "sync/atomic"

// AddShared is Add for a set that several goroutines add to at once.
func (s Set) AddShared(v uint32) {
	if word, bit := &s[v/64], uint64(1)<<(v%64); atomic.LoadUint64(word)&bit == 0 {
		atomic.OrUint64(word, bit)
	}
}

// AddWords adds the members of another set, given a run of its words and the
// index of the first.
func (s Set) AddWords(start int, words []uint64) {
	for i, word := range words {
		s[start+i] |= word
	}
}
