package numbering

import (
	"encoding/binary"
	"fmt"
	"hash/maphash"
	"iter"
	"runtime"
	"slices"

	"github.com/sdfs-big/sdfs-big/convert/internal/ram"
	"github.com/sdfs-big/sdfs-big/convert/internal/record"
)

// A label is stored once, in an arena of pages, as its code (4 bytes), its
// length (a varint) and its bytes. A ref is its page and its offset there. A slot
// of the hash table is a ref below 24 bits of the label's hash, or 0 if free.
const (
	offsetBits     = 24
	refBits        = 40
	refMask        = 1<<refBits - 1
	firstPageBytes = 16 << 10
	// labelBytes is the most memory that a label takes outside the arena: in a
	// table that is between 35% and 70% full, and later in a sorted list.
	labelBytes = 23
)

var (
	le   = binary.LittleEndian
	seed = maphash.MakeSeed()
)

// Span is where a label lies in some text.
type Span struct{ Start, End uint32 }

// labels maps text ids to codes.
type labels struct {
	pages      [][]byte
	arenaBytes uint64
	slots      []uint64
	count      int
	sorted     []entry // replaces slots at the end
}

func slotTag(hash uint64) uint64 { return (hash | 1) << refBits }

func (t *labels) at(ref uint64) []byte {
	return t.pages[ref&refMask>>offsetBits][ref%(1<<offsetBits):]
}

// parseRecord splits off the record at the start of data.
func parseRecord(data []byte) (label []byte, size int) {
	length, start := uint64(data[4]), 5
	if length >= 0x80 {
		length, start = binary.Uvarint(data[4:])
		start += 4
	}
	size = start + int(length)
	return data[start:size], size
}

func (t *labels) label(ref uint64) []byte {
	label, _ := parseRecord(t.at(ref))
	return label
}

func (t *labels) code(ref uint64) uint32 { return le.Uint32(t.at(ref)) }

// all yields the ref of every label, and the label.
func (t *labels) all() iter.Seq2[uint64, []byte] {
	return func(yield func(uint64, []byte) bool) {
		for p, page := range t.pages {
			for offset := 0; offset < len(page); {
				label, size := parseRecord(page[offset:])
				if !yield(uint64(p)<<offsetBits|uint64(offset), label) {
					return
				}
				offset += size
			}
		}
	}
}

// warmed yields the entries of list, each time having loaded the labels of the
// next few at once. One by one, each would wait for main memory.
func (t *labels) warmed(list []entry) iter.Seq[*entry] {
	return func(yield func(*entry) bool) {
		for group := range slices.Chunk(list, Group) {
			var touched uint64
			for _, e := range group {
				stored := t.at(e.ref)
				touched += uint64(stored[0]) + uint64(stored[min(32, len(stored)-1)])
			}
			runtime.KeepAlive(touched)
			for i := range group {
				if !yield(&group[i]) {
					return
				}
			}
		}
	}
}

func (t *labels) store(budget *ram.Budget, label []byte, code uint32) (ref uint64, err error) {
	if len(label) > record.MaxLabelBytes {
		return 0, fmt.Errorf("the label that starts %q has %d bytes; the limit is %d", label[:32], len(label), record.MaxLabelBytes)
	}
	last, need := len(t.pages)-1, 4+binary.MaxVarintLen32+len(label)
	if last < 0 || cap(t.pages[last])-len(t.pages[last]) < need {
		size := min(max(firstPageBytes, int(t.arenaBytes/8), 4*need), 1<<offsetBits)
		page, err := ram.Make[byte](budget, size)
		if err != nil {
			return 0, err
		}
		t.pages, t.arenaBytes, last = append(t.pages, page[:0]), t.arenaBytes+uint64(size), last+1
	}
	page := t.pages[last]
	t.pages[last] = append(binary.AppendUvarint(le.AppendUint32(page, code), uint64(len(label))), label...)
	return uint64(last)<<offsetBits | uint64(len(page)), nil
}

// reserve makes room for more labels. The arena can rebuild the table, so the
// old one is freed first.
func (t *labels) reserve(budget *ram.Budget, more int) (err error) {
	if 10*(t.count+more) < 7*len(t.slots) {
		return nil
	}
	size := max(2*len(t.slots), (t.count+more)*10/7+2*Group)
	ram.Free(budget, t.slots)
	if t.slots, err = ram.Make[uint64](budget, size); err != nil {
		return err
	}
	var hashes, refs [Group]uint64
	n := 0
	for ref, label := range t.all() {
		hashes[n], refs[n] = maphash.Bytes(seed, label), ref
		if n++; n == Group {
			t.reinsert(hashes[:], refs[:])
			n = 0
		}
	}
	t.reinsert(hashes[:n], refs[:n])
	return nil
}

func (t *labels) reinsert(hashes, refs []uint64) {
	t.touchSlots(hashes)
	for i, hash := range hashes {
		at := place(hash, len(t.slots))
		for t.slots[at] != 0 {
			at = t.after(at)
		}
		t.slots[at] = slotTag(hash) | refs[i]
	}
}

func (t *labels) after(at int) int {
	if at+1 == len(t.slots) {
		return 0
	}
	return at + 1
}

func (t *labels) touchSlots(hashes []uint64) {
	var touched uint64
	for _, hash := range hashes {
		at := place(hash, len(t.slots))
		touched += t.slots[at] + t.slots[min(at+3, len(t.slots)-1)] // a probe may reach the next cache line
	}
	runtime.KeepAlive(touched)
}

// probe returns the first slot from at that is free or has the tag of hash.
func (t *labels) probe(hash uint64, at int) int {
	for t.slots[at] != 0 && t.slots[at]&^refMask != slotTag(hash) {
		at = t.after(at)
	}
	return at
}

// runs is a group of labels, with each run of one label taken once. Most files keep
// the rows of a vertex together.
type runs struct {
	count   int
	starts  [Group + 1]int
	lengths [Group]int
	hashes  [Group]uint64
}

func (r *runs) find(text []byte, group []Span) {
	var last []byte
	n := 0
	for i, span := range group {
		label := text[span.Start:span.End]
		if n == 0 || string(label) != string(last) {
			r.starts[n], r.lengths[n], r.hashes[n] = i, len(label), maphash.Bytes(seed, label)
			n, last = n+1, label
		}
	}
	r.count, r.starts[n] = n, len(group)
}

// locate stores the first slot that could hold each label. It goes in stages, so that
// the cache misses on the table overlap, and then those on the arena.
func (t *labels) locate(r *runs, places []int) {
	t.touchSlots(r.hashes[:r.count])
	var firsts, lasts [Group]*byte
	found := 0
	for i, hash := range r.hashes[:r.count] {
		if places[i] = t.probe(hash, place(hash, len(t.slots))); t.slots[places[i]] != 0 {
			stored := t.at(t.slots[places[i]])
			firsts[found], lasts[found] = &stored[0], &stored[min(4+r.lengths[i], len(stored)-1)]
			found++
		}
	}
	var touched byte
	for i, first := range firsts[:found] {
		touched += *first + *lasts[i]
	}
	runtime.KeepAlive(touched)
}

// intern is like that of integers. Without codeFor it only reads the table.
func (t *labels) intern(budget *ram.Budget, text []byte, group []Span, codes []uint32, codeFor func(i int) uint32) error {
	var r runs
	var places [Group]int
	r.find(text, group)
	t.locate(&r, places[:])
	for i, at := range places[:r.count] {
		first := r.starts[i]
		label := text[group[first].Start:group[first].End]
		for ; t.slots[at] != 0; at = t.probe(r.hashes[i], t.after(at)) {
			if string(label) == string(t.label(t.slots[at])) {
				break
			}
		}
		code := uint32(Unknown)
		switch {
		case t.slots[at] != 0:
			code = t.code(t.slots[at])
		case codeFor != nil:
			code = codeFor(first)
			ref, err := t.store(budget, label, code)
			if err != nil {
				return err
			}
			t.slots[at], t.count = slotTag(r.hashes[i])|ref, t.count+1
		}
		codes[first] = code
		for repeat := first + 1; repeat < r.starts[i+1]; repeat++ {
			codes[repeat] = min(code, UnknownAgain)
		}
	}
	return nil
}

// sort replaces the table with a list in bytewise order.
func (t *labels) sort(budget *ram.Budget) (err error) {
	ram.Free(budget, t.slots)
	t.slots = nil
	if t.sorted, err = ram.Make[entry](budget, t.count); err != nil {
		return err
	}
	list := t.sorted[:0]
	for ref := range t.all() {
		list = append(list, entry{ref: ref})
	}
	t.sortFrom(list, 0)
	return nil
}

// sortFrom sorts labels that agree in their first depth bytes. It sorts by the
// next few bytes, copied into the entries, and then within each tie.
func (t *labels) sortFrom(list []entry, depth int) {
	const keyBytes = 7
	for e := range t.warmed(list) {
		// The last byte puts a label before those that extend it with zeros.
		var key [8]byte
		rest := t.label(e.ref)[depth:]
		copy(key[:], rest)
		key[keyBytes] = byte(min(len(rest), keyBytes+1))
		e.key = binary.BigEndian.Uint64(key[:])
	}
	sortEntries(list)
	for len(list) > 0 {
		tied := 1
		for tied < len(list) && list[tied].key == list[0].key {
			tied++
		}
		if tied > 1 {
			t.sortFrom(list[:tied], depth+keyBytes)
		}
		list = list[tied:]
	}
}
