package numbering

import (
	"iter"
	"math"
	"math/bits"

	"github.com/sdfs-big/sdfs-big/convert/internal/ram"
	"github.com/sdfs-big/sdfs-big/internal/bitset"
)

// Bitmap numbers integer ids that are not too sparse. An id's number is its rank
// in the set, so edges can be sorted by id before the set is complete. It costs
// 1.5 bits for every integer up to the largest id.
type Bitmap struct {
	budget *ram.Budget
	words  bitset.Set
	count  uint64

	before []uint32 // how many ids are in the words before each; nil if consecutive
	first  uint32
}

// NewBitmap returns an empty set.
func NewBitmap(budget *ram.Budget) *Bitmap { return &Bitmap{budget: budget} }

// Free gives back the memory. The set cannot be used afterwards.
func (b *Bitmap) Free() {
	ram.Free(b.budget, b.words)
	ram.Free(b.budget, b.before)
}

// BitmapBytes is the memory of a Bitmap of ids below limit.
func BitmapBytes(limit uint64) uint64 { return (limit + 63) / 64 * 12 }

// Count returns the number of ids.
func (b *Bitmap) Count() uint64 { return b.count }

// Limit returns the bound below which ids can be added.
func (b *Bitmap) Limit() uint64 { return 64 * uint64(len(b.words)) }

// Grow raises Limit to at least limit.
func (b *Bitmap) Grow(limit uint64) error {
	if limit <= b.Limit() {
		return nil
	}
	size := max(int((limit+63)/64), len(b.words)+len(b.words)/8)
	words, err := ram.Move(b.budget, b.words, size, func(fresh, part []uint64, at int) { copy(fresh[at:], part) })
	if err == nil {
		b.words = words
	}
	return err
}

// AddEnds adds both ends of edges stored as one<<32 | other<<shift.
func (b *Bitmap) AddEnds(keys []uint64, shift uint) {
	words, added := b.words, uint64(0)
	for _, key := range keys {
		u, v := uint32(key>>32), uint32(key)>>(shift&31)
		old := words[u/64]
		words[u/64], added = old|1<<(u%64), added+^old>>(u%64)&1
		old = words[v/64]
		words[v/64], added = old|1<<(v%64), added+^old>>(v%64)&1
	}
	b.count += added
}

// AddRange adds count ids from first upwards.
func (b *Bitmap) AddRange(first, count uint64) {
	for end := first + count; first < end; {
		n := min(64-first%64, end-first)
		mask := (uint64(1)<<n - 1) << (first % 64)
		b.count += uint64(bits.OnesCount64(mask &^ b.words[first/64]))
		b.words[first/64] |= mask
		first += n
	}
}

// Seal prepares for Rank, after the last id has been added.
func (b *Bitmap) Seal() (err error) {
	var last uint32
	b.first = math.MaxUint32
	for i, word := range b.words {
		if word != 0 {
			b.first = min(b.first, uint32(64*i+bits.TrailingZeros64(word)))
			last = uint32(64*i + bits.Len64(word) - 1)
		}
	}
	if b.count == 0 || b.before != nil || uint64(last-b.first) == b.count-1 {
		return nil
	}
	if b.before, err = ram.Make[uint32](b.budget, len(b.words)); err != nil {
		return err
	}
	var sum uint32
	for i, word := range b.words {
		b.before[i] = sum
		sum += uint32(bits.OnesCount64(word))
	}
	return nil
}

// Rank returns how many ids are below id, which must be in the set.
func (b *Bitmap) Rank(id uint32) uint32 {
	if b.before == nil {
		return id - b.first
	}
	return b.before[id/64] + uint32(bits.OnesCount64(b.words[id/64]&(1<<(id%64)-1)))
}

// All yields the ids in ascending order.
func (b *Bitmap) All() iter.Seq[uint64] {
	return func(yield func(uint64) bool) {
		for id := range b.words.All() {
			if !yield(uint64(id)) {
				return
			}
		}
	}
}
