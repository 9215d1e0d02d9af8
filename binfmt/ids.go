package binfmt

import (
	"bytes"
	"context"
	"slices"
	"sort"
	"strconv"

	"github.com/sdfs-big/sdfs-big/internal/bigmem"
)

// IDs maps vertices to the user's ids and back. In a graph with more than one
// id space, every id is spelled SPACE:ID. It is safe for concurrent use.
type IDs struct {
	tables   []idTable
	vertices uint32
}

// idTable holds the ids of one space.
type idTable struct {
	Space
	start    uint32 // the vertex of the lowest id
	prefix   []byte
	integers []uint64
	text     []byte   // the labels, back to back
	ends     []uint64 // label i is text[ends[i]:ends[i+1]]
	index    hashIndex
}

// IDMemory returns the bytes that IDs allocates: nothing for consecutive ids,
// and 8 per vertex, plus its label, for the others.
func (f *File) IDMemory() uint64 {
	labels := f.blocksOf(kindLabels)
	return 8*(countItems(f.blocksOf(kindIntegers))+countItems(labels)) + countText(labels)
}

// LookupMemory returns the further bytes that IDs takes once it has been asked
// to look up more than a few ids: 6 per id that is not consecutive.
func (f *File) LookupMemory() uint64 {
	return 4 * indexSlots(countItems(f.blocksOf(kindIntegers))+countItems(f.blocksOf(kindLabels)))
}

func countText(blocks []Block) (size uint64) {
	for i := range blocks {
		size += uint64(blocks[i].text)
	}
	return size
}

// IDs loads the table of ids.
func (f *File) IDs() (*IDs, error) {
	ctx := context.Background()
	// Ids can compress very well, so a large claim is proved, not refused.
	var stored uint64
	for _, b := range slices.Concat(f.blocksOf(kindIntegers), f.blocksOf(kindLabels)) {
		stored += uint64(b.size)
	}
	if f.IDMemory() > 64*stored {
		if err := f.checkIDs(ctx); err != nil {
			return nil, err
		}
	}
	ids := &IDs{tables: make([]idTable, len(f.spaces))}
	decoder := f.NewDecoder(f.r)
	bySpace, _ := f.idBlocks()
	for i, s := range f.spaces {
		t := &ids.tables[i]
		t.Space, t.start = s, ids.vertices
		ids.vertices += s.Count
		if len(f.spaces) > 1 {
			t.prefix = []byte(s.Name + ":")
		}
		if err := t.load(ctx, decoder, bySpace[i]); err != nil {
			return nil, err
		}
	}
	return ids, nil
}

func (t *idTable) load(ctx context.Context, decoder *Decoder, blocks []Block) error {
	switch t.Kind {
	case Integers:
		t.integers = bigmem.Make[uint64](int(t.Count))[:0]
		return decoder.eachInteger(ctx, blocks, func(id uint64) { t.integers = append(t.integers, id) })
	case Labels:
		t.text = bigmem.Make[byte](int(countText(blocks)))[:0]
		t.ends = bigmem.Make[uint64](int(t.Count) + 1)[:1]
		return decoder.eachLabel(ctx, blocks, func(label []byte) {
			t.text = append(t.text, label...)
			t.ends = append(t.ends, uint64(len(t.text)))
		})
	default:
		return nil
	}
}

// Len returns the number of vertices.
func (ids *IDs) Len() uint32 { return ids.vertices }

// Numeric reports whether every id is spelled as a plain integer, that is,
// whether the graph has one id space and no labels.
func (ids *IDs) Numeric() bool { return len(ids.tables) == 1 && ids.tables[0].Kind != Labels }

// Uint64 returns the id of vertex v. The ids must be Numeric.
func (ids *IDs) Uint64(v uint32) uint64 { return ids.tables[0].integer(v) }

// LookupUint64 returns the vertex whose id is spelled as this integer.
func (ids *IDs) LookupUint64(id uint64) (v uint32, ok bool) {
	if ids.Numeric() {
		return ids.tables[0].findInteger(id)
	}
	var digits [20]byte
	return ids.Lookup(strconv.AppendUint(digits[:0], id, 10))
}

// Append appends the id of vertex v to dst, unquoted.
func (ids *IDs) Append(dst []byte, v uint32) []byte {
	t := &ids.tables[0]
	if len(ids.tables) > 1 {
		t = &ids.tables[sort.Search(len(ids.tables), func(i int) bool { return ids.tables[i].start > v })-1]
		dst = append(dst, t.prefix...)
	}
	if t.Kind == Labels {
		return append(dst, t.label(v-t.start)...)
	}
	return strconv.AppendUint(dst, t.integer(v-t.start), 10)
}

// Name returns the id of vertex v.
func (ids *IDs) Name(v uint32) string { return string(ids.Append(nil, v)) }

// Lookup returns the vertex whose id Append spells as text.
func (ids *IDs) Lookup(text []byte) (v uint32, ok bool) {
	for i := range ids.tables {
		t := &ids.tables[i]
		id, inSpace := bytes.CutPrefix(text, t.prefix)
		if !inSpace {
			continue
		}
		if t.Kind == Labels {
			v, ok = t.findLabel(id)
		} else if number, plain := parseDecimal(id); plain {
			v, ok = t.findInteger(number)
		}
		return t.start + v, ok
	}
	return 0, false
}

func (t *idTable) integer(i uint32) uint64 {
	if t.Kind == Consecutive {
		return t.First + uint64(i)
	}
	return t.integers[i]
}

func (t *idTable) label(i uint32) []byte { return t.text[t.ends[i]:t.ends[i+1]] }

// parseDecimal accepts only what strconv.AppendUint writes.
func parseDecimal(text []byte) (value uint64, ok bool) {
	value, err := strconv.ParseUint(string(text), 10, 64)
	return value, err == nil && (len(text) == 1 || text[0] != '0')
}
