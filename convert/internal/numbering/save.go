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

// Load adds the ids that Save wrote.
func (b *Bitmap) Load(r *bufio.Reader) error {
	in := loader{r: r}
	words := in.count(1 << 27)
	if err := b.Grow(64 * uint64(words)); err != nil {
		return err
	}
	for i := range words {
		word := in.uint64()
		b.count += uint64(bits.OnesCount64(word &^ b.words[i]))
		b.words[i] |= word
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
	saved := func(i int) uint32 { return in.codes[i] }
	switch {
	case !in.group(n, s.IsText()):
		return in.err
	case s.IsText():
		return s.internLabels(in.labels[:n], codes[:], saved)
	}
	return s.internIntegers(in.ids[:n], codes[:], saved)
}

// Adopt adds the ids that another table saved, and stores in codes[c] its own code
// for the id that had the code c there.
func (t *Table) Adopt(r *bufio.Reader, codes []uint32) error {
	in := loader{r: r}
	var own [Group]uint32
	for range in.count(1 << 32) {
		s, isText, count := t.Space(string(in.appendString(nil))), in.count(1) == 1, in.count(1<<32)
		// Integers come in the order of their hashes. Without room for them all, the
		// first would crowd into the table's first slots, which takes quadratic time.
		if !isText && in.err == nil {
			in.err = s.Reserve(count)
		}
		for ; count > 0 && in.group(min(count, Group), isText); count -= Group {
			n := min(count, Group)
			if isText {
				in.err = s.CodeLabels(in.labels[:n], own[:])
			} else {
				in.err = s.CodeIntegers(in.ids[:n], own[:])
			}
			for i, theirs := range in.codes[:n] {
				codes[theirs] = own[i]
			}
		}
	}
	return in.err
}

// loader keeps its first error.
type loader struct {
	r    *bufio.Reader
	err  error
	word [8]byte
	// The last group is in codes, and in ids or labels.
	codes  [Group]uint32
	ids    [Group]uint64
	labels [Group][]byte
}

// group reads n ids of a table, and reports whether all is well so far.
func (l *loader) group(n int, isText bool) bool {
	for i := l.buffered(n, isText); i < n; i++ {
		l.codes[i] = le.Uint32(l.fixed(4))
		if isText {
			l.labels[i] = l.appendString(l.labels[i][:0])
		} else {
			l.ids[i] = l.uint64()
		}
	}
	return l.err == nil
}

// buffered is group for as many ids as lie whole in the reader's buffer, which is
// several times as fast. It returns their number.
func (l *loader) buffered(n int, isText bool) (taken int) {
	const integerSize = 12
	data, _ := l.r.Peek(l.r.Buffered()) // so much is there
	rest := data
	for ; taken < n && len(rest) >= integerSize; taken++ {
		size := integerSize
		if isText {
			length, width := binary.Uvarint(rest[4:])
			if width <= 0 || length > uint64(len(rest)-4-width) {
				break
			}
			size = 4 + width + int(length)
			l.labels[taken] = append(l.labels[taken][:0], rest[4+width:size]...)
		} else {
			l.ids[taken] = le.Uint64(rest[4:])
		}
		l.codes[taken], rest = le.Uint32(rest), rest[size:]
	}
	_, _ = l.r.Discard(len(data) - len(rest))
	return taken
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
