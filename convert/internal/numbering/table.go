// Package numbering gives the user's ids their dense vertex numbers: id space
// after id space in the order of their names, and within a space integers by
// value and labels bytewise.
//
// No number is known until the last id has been seen. Small integers need none
// meanwhile, and go into a Bitmap. All other ids go into a Table, which hands out
// provisional codes in order of arrival and at the end maps codes to numbers.
package numbering

import (
	"context"
	"iter"
	"maps"
	"slices"
	"strconv"

	"github.com/sdfs-big/sdfs-big/convert/internal/ram"
	"github.com/sdfs-big/sdfs-big/convert/internal/record"
	"github.com/sdfs-big/sdfs-big/internal/fields"
)

// Group is the most ids that can be looked up in one call.
const Group = 256

// FindLabels gives these in place of a code.
const (
	Unknown      = 1<<32 - 1 // for a label that it did not find
	UnknownAgain = 1<<32 - 2 // for such a label that repeats the one before it
)

// Table holds the ids of all spaces. After an error it cannot be used.
type Table struct {
	budget *ram.Budget
	spaces map[string]*Space
	count  uint64
}

// Space is the ids of one id space: integers until it meets a label, and labels
// from then on.
type Space struct {
	Name string

	table    *Table
	integers integers
	labels   *labels

	// digits is reused to spell integers.
	digits []byte
}

// NewTable returns an empty table.
func NewTable(budget *ram.Budget) *Table {
	return &Table{budget: budget, spaces: map[string]*Space{}}
}

// Free gives back the memory. The table cannot be used afterwards.
func (t *Table) Free() {
	for _, s := range t.spaces {
		ram.Free(t.budget, s.integers.slots)
		if s.labels != nil {
			ram.Free(t.budget, s.labels.slots)
			ram.Free(t.budget, s.labels.sorted)
			for _, page := range s.labels.pages {
				ram.Free(t.budget, page)
			}
		}
	}
}

// Count returns the number of ids. Codes are 32-bit, so the caller must stop
// when it passes what they can hold.
func (t *Table) Count() uint64 { return t.count }

// Space returns the space with a name, which exists from then on.
func (t *Table) Space(name string) *Space {
	if t.spaces[name] == nil {
		t.spaces[name] = &Space{Name: name, table: t}
	}
	return t.spaces[name]
}

// Spaces returns the spaces in the order of their vertices.
func (t *Table) Spaces() []*Space {
	var spaces []*Space
	for _, name := range slices.Sorted(maps.Keys(t.spaces)) {
		spaces = append(spaces, t.spaces[name])
	}
	return spaces
}

// Each visits the ids of an unfinished table, even after an error.
func (t *Table) Each(integer func(space string, id uint64), label func(space string, id []byte)) {
	for _, s := range t.spaces {
		for _, e := range s.integers.slots {
			if e.ref != 0 {
				integer(s.Name, e.key)
			}
		}
		if s.IsText() {
			for _, id := range s.labels.all() {
				label(s.Name, id)
			}
		}
	}
}

// TableBytes bounds the memory of a table of so many integers, Finish included.
func TableBytes(integers uint64) uint64 {
	return (integerBytes+4)*integers + min(integerBytes*integers, ram.OverlapBytes)
}

// LabelBytes is TableBytes for labels with so much text in all.
func LabelBytes(labels, text uint64) uint64 {
	arena := 5*labels + text + text/128
	return (labelBytes+4)*labels + arena + min(arena/8+4*min(text, record.MaxLabelBytes), 1<<offsetBits)
}

// FinishBytes returns how much more memory Finish would take.
func (t *Table) FinishBytes() uint64 {
	total := 4 * t.count
	for _, s := range t.spaces {
		if s.labels != nil {
			total += uint64(max(0, 16*s.labels.count-8*len(s.labels.slots)))
		}
	}
	return total
}

// Finish sorts the ids, and returns the vertex number of each code. No id can be
// looked up afterwards.
func (t *Table) Finish(ctx context.Context) ([]uint32, error) {
	numbers, err := ram.Make[uint32](t.budget, int(t.count))
	if err != nil {
		return nil, err
	}
	var next uint32
	for _, s := range t.Spaces() {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		s.integers.sort()
		for _, e := range s.integers.slots {
			numbers[e.ref-1] = next
			next++
		}
		if s.labels == nil {
			continue
		}
		if err := s.labels.sort(t.budget); err != nil {
			return nil, err
		}
		for e := range s.labels.warmed(s.labels.sorted) {
			numbers[s.labels.code(e.ref)] = next
			next++
		}
	}
	return numbers, nil
}

func (t *Table) newCode(int) uint32 {
	t.count++
	return uint32(t.count - 1)
}

// Count returns the number of ids in the space.
func (s *Space) Count() int {
	if s.IsText() {
		return s.labels.count
	}
	return s.integers.count
}

// IsText reports whether the ids are labels.
func (s *Space) IsText() bool { return s.labels != nil }

// Reserve makes room at once for so many more ids.
func (s *Space) Reserve(more int) error {
	if s.IsText() {
		return s.labels.reserve(s.table.budget, more)
	}
	return s.integers.reserve(s.table.budget, more)
}

// CodeIntegers stores the code of ids[i] in codes[i].
func (s *Space) CodeIntegers(ids []uint64, codes []uint32) error {
	return s.internIntegers(ids, codes, s.table.newCode)
}

// CodeLabels is CodeIntegers for ids given as text. A plain decimal number is
// the same id as that integer.
func (s *Space) CodeLabels(text []byte, group []Span, codes []uint32) error {
	if !s.IsText() {
		var ids [Group]uint64
		if parseAll(ids[:], text, group) {
			return s.CodeIntegers(ids[:len(group)], codes)
		}
		if err := s.turnToText(); err != nil {
			return err
		}
	}
	return s.internLabels(text, group, codes, s.table.newCode)
}

// FindLabels is CodeLabels without adding any. Calls of it may run side by side.
func (s *Space) FindLabels(text []byte, group []Span, codes []uint32) {
	if s.IsText() {
		_ = s.labels.intern(nil, text, group, codes, nil) // only adding can fail
		return
	}
	for i := range group {
		codes[i] = Unknown
	}
}

func (s *Space) internIntegers(ids []uint64, codes []uint32, codeFor func(int) uint32) error {
	if s.IsText() {
		var group [Group]Span
		s.digits = s.digits[:0]
		for i, id := range ids {
			group[i].Start, s.digits = uint32(len(s.digits)), strconv.AppendUint(s.digits, id, 10)
			group[i].End = uint32(len(s.digits))
		}
		return s.internLabels(s.digits, group[:len(ids)], codes, codeFor)
	}
	if err := s.Reserve(len(ids)); err != nil {
		return err
	}
	s.integers.intern(ids, codes, codeFor)
	return nil
}

func (s *Space) internLabels(text []byte, group []Span, codes []uint32, codeFor func(int) uint32) error {
	if err := s.Reserve(len(group)); err != nil {
		return err
	}
	return s.labels.intern(s.table.budget, text, group, codes, codeFor)
}

// turnToText respells the integers as labels. They keep their codes, so the
// edges that have been stored stay right.
func (s *Space) turnToText() error {
	s.labels = new(labels)
	if err := s.Reserve(s.integers.count); err != nil {
		return err
	}
	var ids [Group]uint64
	var codes [Group]uint32
	for slots := range slices.Chunk(s.integers.slots, Group) {
		n := 0
		for _, e := range slots {
			if e.ref != 0 {
				ids[n], codes[n] = e.key, uint32(e.ref-1)
				n++
			}
		}
		if err := s.internIntegers(ids[:n], codes[:], func(i int) uint32 { return codes[i] }); err != nil {
			return err
		}
	}
	ram.Free(s.table.budget, s.integers.slots)
	s.integers = integers{}
	return nil
}

// parseAll reports whether every label is an integer as we would print it. Any
// other spelling, such as 007, is an id of its own.
func parseAll(ids []uint64, text []byte, group []Span) bool {
	for i, span := range group {
		var how fields.Spelling
		if ids[i], how = fields.ParseID(text[span.Start:span.End]); how != fields.Plain {
			return false
		}
	}
	return true
}

// Integers yields the ids of a finished space of integers, in order.
func (s *Space) Integers() iter.Seq[uint64] {
	return func(yield func(uint64) bool) {
		for _, e := range s.integers.slots {
			if !yield(e.key) {
				return
			}
		}
	}
}

// Labels yields the ids of a finished space of labels, in order.
func (s *Space) Labels() iter.Seq[[]byte] {
	return func(yield func([]byte) bool) {
		for e := range s.labels.warmed(s.labels.sorted) {
			if !yield(s.labels.label(e.ref)) {
				return
			}
		}
	}
}
