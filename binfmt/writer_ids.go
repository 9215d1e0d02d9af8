package binfmt

import (
	"bytes"
	"errors"
	"fmt"
)

// labelBlockText is the most text in a block, unless one label has more.
const labelBlockText = 128 << 10

// idStream gathers the ids of the last space into blocks.
type idStream struct {
	open      bool
	missing   uint32
	integers  []uint64
	lengths   []uint32
	text      []byte
	lastID    uint64
	lastLabel []byte
}

// BeginSpace gives the next space.Count vertices their ids. Unless these are
// Consecutive, they follow through WriteIntegers or WriteLabel.
func (w *Writer) BeginSpace(space Space) error {
	if w.err == nil {
		w.err = w.endSpace()
	}
	if w.err != nil {
		return w.err
	}
	if space.Kind != Consecutive {
		space.First = 0
		w.ids.open, w.ids.missing = true, space.Count
	}
	w.dir.spaces = append(w.dir.spaces, space)
	return nil
}

// WriteIntegers adds ascending ids to a space of Integers.
func (w *Writer) WriteIntegers(ids []uint64) error {
	for i := 0; i < len(ids) && w.err == nil; i++ {
		w.err = w.addInteger(ids[i])
	}
	return w.err
}

// WriteLabel adds the next id, in bytewise order, to a space of Labels.
func (w *Writer) WriteLabel(label []byte) error {
	if w.err == nil {
		w.err = w.addLabel(label)
	}
	return w.err
}

// nextID makes room for one id and reports whether it is its space's first.
func (w *Writer) nextID(kind IDKind) (first bool, err error) {
	if !w.ids.open || w.ids.missing == 0 || w.space().Kind != kind {
		return false, errors.New("an id does not fit the kind or the count of its id space")
	}
	first = w.ids.missing == w.space().Count
	w.ids.missing--
	if len(w.ids.integers)+len(w.ids.lengths) == w.blockItems {
		err = w.flushIDs()
	}
	return first, err
}

func (w *Writer) space() *Space { return &w.dir.spaces[len(w.dir.spaces)-1] }

func (w *Writer) addInteger(id uint64) error {
	first, err := w.nextID(Integers)
	if err != nil {
		return err
	}
	s := &w.ids
	if !first && id <= s.lastID {
		return fmt.Errorf("id %d is repeated or out of order after %d", id, s.lastID)
	}
	s.integers, s.lastID = append(s.integers, id), id
	return nil
}

func (w *Writer) addLabel(label []byte) error {
	first, err := w.nextID(Labels)
	if err != nil {
		return err
	}
	s := &w.ids
	if len(label) > MaxLabel {
		return fmt.Errorf("label %.40q has %d bytes; the limit is %d", label, len(label), MaxLabel)
	}
	if !first && bytes.Compare(label, s.lastLabel) <= 0 {
		return fmt.Errorf("label %.100q is repeated or out of order after %.100q", label, s.lastLabel)
	}
	if len(s.text)+len(label) > labelBlockText {
		if err := w.flushIDs(); err != nil {
			return err
		}
	}
	s.lengths, s.text = append(s.lengths, uint32(len(label))), append(s.text, label...)
	s.lastLabel = append(s.lastLabel[:0], label...)
	return nil
}

func (w *Writer) flushIDs() error {
	s := &w.ids
	switch {
	case len(s.integers) > 0:
		b := Block{kind: kindIntegers, count: uint32(len(s.integers)), first: s.integers[0], last: s.lastID}
		return w.out.submit(b, func(e *encoder) { e.integers, s.integers = s.integers, e.integers[:0] })
	case len(s.lengths) > 0:
		b := Block{kind: kindLabels, count: uint32(len(s.lengths)), text: uint32(len(s.text))}
		return w.out.submit(b, func(e *encoder) {
			e.numbers, s.lengths = s.lengths, e.numbers[:0]
			e.text, s.text = s.text, e.text[:0]
		})
	}
	return nil
}

func (w *Writer) endSpace() error {
	if w.ids.missing > 0 {
		return fmt.Errorf("id space %q lacks %d of its %d ids", w.space().Name, w.ids.missing, w.space().Count)
	}
	w.ids.open = false
	return w.flushIDs()
}
