package numbering

import (
	"bytes"
	"encoding/binary"
	"iter"
	"slices"

	"github.com/cespare/xxhash/v2"

	"github.com/sdfs-big/sdfs-big/convert/internal/ram"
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

var le = binary.LittleEndian

// labels maps text ids to codes.
type labels struct {
	pages      [][]byte
	arenaBytes uint64
	slots      []uint64
	count      int
	sorted     []entry // replaces slots at the end
	touched    uint64  // see integers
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
				record := t.at(e.ref)
				touched += uint64(record[0]) + uint64(record[min(32, len(record)-1)])
			}
			t.touched += touched
			for i := range group {
				if !yield(&group[i]) {
					return
				}
			}
		}
	}
}

func (t *labels) store(budget *ram.Budget, label []byte, code uint32) (ref uint64, err error) {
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
		hashes[n], refs[n] = xxhash.Sum64(label), ref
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
		touched += t.slots[place(hash, len(t.slots))]
	}
	t.touched += touched
}

// probe returns the first slot from at that is free or has the tag of hash.
func (t *labels) probe(hash uint64, at int) int {
	for t.slots[at] != 0 && t.slots[at]&^refMask != slotTag(hash) {
		at = t.after(at)
	}
	return at
}

// intern is like that of integers. It goes over the group in stages, so that the
// cache misses on the table overlap, and then those on the arena.
func (t *labels) intern(budget *ram.Budget, group [][]byte, codes []uint32, codeFor func(i int) uint32) error {
	var hashes [Group]uint64
	var places [Group]int
	for i, label := range group {
		hashes[i] = xxhash.Sum64(label)
	}
	t.touchSlots(hashes[:len(group)])
	for i, hash := range hashes[:len(group)] {
		places[i] = t.probe(hash, place(hash, len(t.slots)))
	}
	var touched uint64
	for i, label := range group {
		if slot := t.slots[places[i]]; slot != 0 {
			record := t.at(slot)
			touched += uint64(record[0]) + uint64(record[min(4+len(label), len(record)-1)])
		}
	}
	t.touched += touched
	for i, label := range group {
		at := places[i]
		for t.slots[at] != 0 && !bytes.Equal(t.label(t.slots[at]), label) {
			at = t.probe(hashes[i], t.after(at))
		}
		if t.slots[at] == 0 {
			ref, err := t.store(budget, label, codeFor(i))
			if err != nil {
				return err
			}
			t.slots[at] = slotTag(hashes[i]) | ref
			t.count++
		}
		codes[i] = t.code(t.slots[at])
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
