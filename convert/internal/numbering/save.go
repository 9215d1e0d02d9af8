package numbering

import (
	"bufio"
	"cmp"
	"encoding/binary"
	"errors"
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
		word := le.Uint64(in.fixed(8))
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
	saved := func(i int) uint32 { t.count++; return in.codes[i] }
	return t.load(&in, true, saved, func([]uint32) {})
}

// Adopt adds the ids that another table saved, and stores in codes[c] its own code
// for the id that had the code c there.
func (t *Table) Adopt(r *bufio.Reader, codes []uint32) error {
	in := loader{r: r}
	return t.load(&in, false, t.newCode, func(own []uint32) {
		for i, code := range own {
			codes[in.codes[i]] = code
		}
	})
}

// load adds the ids of a saved table, and tells use the codes of each group.
func (t *Table) load(in *loader, areNew bool, codeFor func(i int) uint32, use func(codes []uint32)) error {
	var codes [Group]uint32
	for range in.count(1 << 32) {
		s, isText, count := t.Space(string(in.appendString(nil))), in.count(1) == 1, in.count(1<<32)
		if isText && !s.IsText() && in.err == nil {
			in.err = s.turnToText()
		}
		// Integers come in the order of their hashes. Without room for them all, the
		// first would crowd into the table's first slots, which takes quadratic time.
		if (areNew || !isText) && in.err == nil {
			in.err = s.Reserve(count)
		}
		for ; count > 0 && in.group(min(count, Group), isText); count -= Group {
			n := min(count, Group)
			if isText {
				in.err = s.internLabels(in.text, in.labels[:n], codes[:], codeFor)
			} else {
				in.err = s.internIntegers(in.ids[:n], codes[:], codeFor)
			}
			use(codes[:n])
		}
	}
	return in.err
}

// loader keeps its first error.
type loader struct {
	r   *bufio.Reader
	err error
	// The last group is in codes, and in ids or in the labels of text.
	codes  [Group]uint32
	ids    [Group]uint64
	labels [Group]Span
	text   []byte
}

// group reads n ids of a table, and reports whether all is well so far.
func (l *loader) group(n int, isText bool) bool {
	l.text = l.text[:0]
	for i := range n {
		if l.codes[i] = le.Uint32(l.fixed(4)); isText {
			l.labels[i].Start, l.text = uint32(len(l.text)), l.appendString(l.text)
			l.labels[i].End = uint32(len(l.text))
		} else {
			l.ids[i] = le.Uint64(l.fixed(8))
		}
	}
	return l.err == nil
}

// fixed returns the next few bytes, which are valid until the next call.
func (l *loader) fixed(n int) []byte {
	data, err := l.r.Peek(n)
	if err != nil {
		l.err = cmp.Or(l.err, err)
		return make([]byte, n)
	}
	_, _ = l.r.Discard(n) // so much is there
	return data
}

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

func (l *loader) appendString(text []byte) []byte {
	for left := l.count(record.MaxLabelBytes); left > 0 && l.err == nil; left -= l.r.Size() {
		text = append(text, l.fixed(min(left, l.r.Size()))...)
	}
	return text
}
