// Package replay finds the place in the input at which a checkpoint was saved.
//
// Compressed streams and pipes cannot seek, so the input is read again from its
// start, or from the last place that a reader can jump to, and what the checkpoint
// already holds is dropped. A hash of all that it holds ties the checkpoint to the
// content of the input, however that arrives.
package replay

import (
	"cmp"
	"encoding/binary"
	"errors"
	"slices"
	"unsafe"

	"github.com/cespare/xxhash/v2"

	"github.com/sdfs-big/sdfs-big/convert/internal/record"
)

// ErrDiffers reports input other than what a Position was taken from.
var ErrDiffers = errors.New("its input was different")

// Position is a place in the input. Each kind of record is counted apart, so it
// does not depend on how a reader forms batches.
type Position struct {
	Pairs  Mark `json:"pairs"`
	Labels Mark `json:"labels"`
	Ranges Mark `json:"ranges"`
	// AtEnd says that the input has nothing more.
	AtEnd bool `json:"at_end"`
}

// Mark is a number of records and their hash.
type Mark struct {
	Count uint64 `json:"count"`
	Hash  uint64 `json:"hash"`
}

// stream follows one kind of record.
type stream struct {
	start            Mark
	count            uint64
	content, lengths xxhash.Digest
}

func (s *stream) mark() Mark {
	if s.count == 0 {
		return Mark{}
	}
	return Mark{Count: s.count, Hash: s.content.Sum64() + 3*s.lengths.Sum64()}
}

// Filter drops the records before a Position, and keeps track of its own.
type Filter struct {
	pairs, labels, ranges stream
	ended                 bool
	lengths               []byte
}

// From returns a Filter that passes on what comes after start.
func From(start Position) *Filter {
	f := &Filter{ended: start.AtEnd}
	f.pairs.start, f.labels.start, f.ranges.start = start.Pairs, start.Labels, start.Ranges
	for _, s := range f.streams() {
		s.content.Reset()
		s.lengths.Reset()
	}
	return f
}

func (f *Filter) streams() [3]*stream { return [3]*stream{&f.pairs, &f.labels, &f.ranges} }

// CaughtUp reports whether all that was to be dropped has been seen and checked.
func (f *Filter) CaughtUp() bool {
	for _, s := range f.streams() {
		if s.count < s.start.Count {
			return false
		}
	}
	return true
}

// Position returns the place after the last record seen.
func (f *Filter) Position() Position {
	return Position{Pairs: f.pairs.mark(), Labels: f.labels.mark(), Ranges: f.ranges.mark()}
}

// take accounts for n records, of which hash(i, j) hashes those from i to j. It
// returns how many of them are old.
func (f *Filter) take(s *stream, n int, hash func(i, j int)) (old int, err error) {
	if s.count < s.start.Count {
		old = int(min(uint64(n), s.start.Count-s.count))
		hash(0, old)
		if s.count += uint64(old); s.count == s.start.Count && s.mark() != s.start {
			return 0, ErrDiffers
		}
	}
	if old < n && f.ended {
		return 0, ErrDiffers
	}
	hash(old, n)
	s.count += uint64(n - old)
	return old, nil
}

// Batch returns the new part of a batch. Writes to a hash cannot fail.
func (f *Filter) Batch(batch record.Batch) (record.Batch, error) {
	if batch.Enrol.Total > 0 {
		// A checkpoint does not hold the numbers, and declaring again does no harm.
		whole := batch
		batch.Enrol = record.Enrolment{}
		_, err := f.Batch(batch)
		return whole, err
	}
	oldPairs, pairsErr := f.take(&f.pairs, len(batch.Pairs), func(i, j int) {
		_, _ = f.pairs.content.Write(unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(batch.Pairs[i:j]))), 16*(j-i)))
	})
	start := func(label int) uint32 {
		if label == 0 {
			return 0
		}
		return batch.Ends[label-1]
	}
	oldLabels, labelsErr := f.take(&f.labels, len(batch.Ends), func(i, j int) {
		f.lengths = f.lengths[:0]
		for label := i; label < j; label++ {
			f.lengths = binary.LittleEndian.AppendUint32(f.lengths, batch.Ends[label]-start(label))
		}
		_, _ = f.labels.lengths.Write(f.lengths)
		_, _ = f.labels.content.Write(batch.Text[start(i):start(j)])
	})
	if pairs := len(batch.Pairs); len(batch.Kinds) > 0 && oldPairs+oldLabels > 0 {
		batch.Kinds = slices.Concat(batch.Kinds[oldPairs:pairs], batch.Kinds[pairs+oldLabels/2:])
	}
	batch.Pairs = batch.Pairs[oldPairs:]
	if oldLabels > 0 {
		dropped := start(oldLabels)
		ends := make([]uint32, 0, len(batch.Ends)-oldLabels)
		for _, end := range batch.Ends[oldLabels:] {
			ends = append(ends, end-dropped)
		}
		batch.Text, batch.Ends = batch.Text[dropped:], ends
	}
	return batch, cmp.Or(pairsErr, labelsErr)
}

// Progress is the state of a Filter's hashes, which lets another Filter take over
// without seeing the records before.
type Progress [3]struct {
	Count            uint64
	Content, Lengths xxhash.Digest
}

// Progress returns the state after the last record seen.
func (f *Filter) Progress() (p Progress) {
	for i, s := range f.streams() {
		p[i].Count, p[i].Content, p[i].Lengths = s.count, s.content, s.lengths
	}
	return p
}

// Skip moves a new Filter on to a Progress that is not past its start.
func (f *Filter) Skip(p Progress) {
	for i, s := range f.streams() {
		s.count, s.content, s.lengths = p[i].Count, p[i].Content, p[i].Lengths
	}
}

// Range reports whether a declared range is new.
func (f *Filter) Range(space string, first, count uint64) (isNew bool, err error) {
	old, err := f.take(&f.ranges, 1, func(i, j int) {
		if i < j {
			_, _ = f.ranges.content.Write(binary.AppendUvarint(binary.AppendUvarint([]byte(space), first), count))
		}
	})
	return old == 0, err
}
