package numbering

import (
	"bufio"
	"encoding/binary"
	"errors"
	"io"
	"math/bits"

	"github.com/sdfs-big/sdfs-big/convert/internal/record"
)

// Checkpoints hold these layouts, so they are fixed. Counts are varints, other
// integers are little-endian, and a string is its length and its bytes.
//
//	Bitmap  the number of 64-bit words, and the words
//	Table   the number of spaces; for each its name, 1 if text or else 0, and the
//	        number of ids; for each id its 32-bit code, then a uint64 or a string
//
// A bufio.Writer keeps its first error for Flush, so writes go unchecked here.

var errMalformed = errors.New("its table of ids is malformed")

func putCount(w *bufio.Writer, n int) {
	_, _ = w.Write(binary.AppendUvarint(w.AvailableBuffer(), uint64(n)))
}

// Save writes the set. The caller flushes w.
func (b *Bitmap) Save(w *bufio.Writer) {
	putCount(w, len(b.words))
	for _, word := range b.words {
		_, _ = w.Write(le.AppendUint64(w.AvailableBuffer(), word))
	}
}

// Load fills an empty set with what Save wrote.
func (b *Bitmap) Load(r *bufio.Reader) error {
	in := loader{r: r}
	words := in.count(1 << 27)
	if err := b.Grow(64 * uint64(words)); err != nil {
		return err
	}
	for i := range words {
		b.words[i] = in.uint64()
		b.count += uint64(bits.OnesCount64(b.words[i]))
	}
	return in.err
}

// Save writes the table, finished or not. The caller flushes w.
func (t *Table) Save(w *bufio.Writer) {
	putCount(w, len(t.spaces))
	for _, s := range t.Spaces() {
		putCount(w, len(s.Name))
		_, _ = w.WriteString(s.Name)
		if s.IsText() {
			putCount(w, 1)
			putCount(w, s.Count())
			for _, page := range s.labels.pages {
				_, _ = w.Write(page)
			}
			continue
		}
		putCount(w, 0)
		putCount(w, s.Count())
		for _, e := range s.integers.slots {
			if e.ref != 0 {
				_, _ = w.Write(le.AppendUint64(le.AppendUint32(w.AvailableBuffer(), uint32(e.ref-1)), e.key))
			}
		}
	}
}

// Load fills an empty table with what Save wrote.
func (t *Table) Load(r *bufio.Reader) error {
	in := loader{r: r}
	for range in.count(1 << 32) {
		s := t.Space(string(in.appendString(nil)))
		if in.count(1) == 1 {
			s.labels = new(labels)
		}
		count := in.count(1 << 32)
		t.count += uint64(count)
		if err := errors.Join(in.err, s.Reserve(count)); err != nil {
			return err
		}
		for ; count > 0; count -= Group {
			if err := s.loadGroup(&in, min(count, Group)); err != nil {
				return err
			}
		}
	}
	return in.err
}

func (s *Space) loadGroup(in *loader, n int) error {
	var codes [Group]uint32
	var ids [Group]uint64
	for i := range n {
		codes[i] = le.Uint32(in.fixed(4))
		if s.IsText() {
			in.labels[i] = in.appendString(in.labels[i][:0])
		} else {
			ids[i] = in.uint64()
		}
	}
	saved := func(i int) uint32 { return codes[i] }
	switch {
	case in.err != nil:
		return in.err
	case s.IsText():
		return s.internLabels(in.labels[:n], codes[:], saved)
	}
	return s.internIntegers(ids[:n], codes[:], saved)
}

// loader keeps its first error.
type loader struct {
	r      *bufio.Reader
	err    error
	word   [8]byte
	labels [Group][]byte
}

func (l *loader) read(p []byte) []byte {
	if l.err == nil {
		_, l.err = io.ReadFull(l.r, p)
	}
	return p
}

func (l *loader) fixed(n int) []byte { return l.read(l.word[:n]) }

func (l *loader) uint64() uint64 { return le.Uint64(l.fixed(8)) }

func (l *loader) count(most uint64) int {
	var n uint64
	if l.err == nil {
		n, l.err = binary.ReadUvarint(l.r)
	}
	if n > most {
		n, l.err = 0, errMalformed
	}
	return int(n)
}

func (l *loader) appendString(empty []byte) []byte {
	return l.read(append(empty, make([]byte, l.count(record.MaxLabelBytes))...))
}
