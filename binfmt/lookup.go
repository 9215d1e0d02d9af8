package binfmt

import (
	"bytes"
	"hash/maphash"
	"math/bits"
	"slices"
	"sort"
	"sync"
	"sync/atomic"

	"github.com/sdfs-big/sdfs-big/internal/bigmem"
)

// Ids are sorted, so a binary search finds one with no extra memory, but at a
// cache miss per step. That suits a root given by the user. Reading a tree
// looks up every id, so after searchLookups of them a hash index is built.
const searchLookups = 64

var lookupSeed = maphash.MakeSeed()

// hashIndex is an open-addressed table of positions in an idTable.
type hashIndex struct {
	lookups atomic.Uint32
	once    sync.Once
	slots   []uint32 // position + 1, or 0 if free
}

func indexSlots(ids uint64) uint64 { return ids + (ids+1)/2 }

func (x *hashIndex) home(hash uint64) uint64 {
	slot, _ := bits.Mul64(hash, uint64(len(x.slots)))
	return slot
}

func (x *hashIndex) next(slot uint64) uint64 {
	if slot+1 == uint64(len(x.slots)) {
		return 0
	}
	return slot + 1
}

// indexed counts a lookup and reports whether it should use the hash index.
func (t *idTable) indexed() bool {
	x := &t.index
	// The count stops, so that later lookups on many threads write nothing.
	if t.Count == 0 || x.lookups.Load() < searchLookups && x.lookups.Add(1) <= searchLookups {
		return false
	}
	x.once.Do(t.buildIndex)
	return true
}

func (t *idTable) buildIndex() {
	x := &t.index
	x.slots = bigmem.Make[uint32](int(indexSlots(uint64(t.Count))))
	for i := range t.Count {
		var slot uint64
		if t.Kind == Labels {
			slot = x.home(maphash.Bytes(lookupSeed, t.label(i)))
		} else {
			slot = x.home(maphash.Comparable(lookupSeed, t.integers[i]))
		}
		for x.slots[slot] != 0 {
			slot = x.next(slot)
		}
		x.slots[slot] = i + 1
	}
}

func (t *idTable) findInteger(id uint64) (uint32, bool) {
	if t.Kind == Consecutive {
		return uint32(id - t.First), id-t.First < uint64(t.Count)
	}
	if !t.indexed() {
		i, found := slices.BinarySearch(t.integers, id)
		return uint32(i), found
	}
	x := &t.index
	for slot := x.home(maphash.Comparable(lookupSeed, id)); x.slots[slot] != 0; slot = x.next(slot) {
		if i := x.slots[slot] - 1; t.integers[i] == id {
			return i, true
		}
	}
	return 0, false
}

func (t *idTable) findLabel(label []byte) (uint32, bool) {
	if !t.indexed() {
		i, found := sort.Find(int(t.Count), func(i int) int { return bytes.Compare(label, t.label(uint32(i))) })
		return uint32(i), found
	}
	x := &t.index
	for slot := x.home(maphash.Bytes(lookupSeed, label)); x.slots[slot] != 0; slot = x.next(slot) {
		if i := x.slots[slot] - 1; bytes.Equal(t.label(i), label) {
			return i, true
		}
	}
	return 0, false
}
