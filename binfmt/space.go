package binfmt

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/sdfs-big/sdfs-big/binfmt/internal/column"
)

// IDKind says how the ids of a space are stored.
type IDKind uint8

const (
	// Consecutive ids are the integers from Space.First up, and take no room.
	Consecutive IDKind = iota
	// Integers are any uint64 values, ascending.
	Integers
	// Labels are any byte strings, ascending bytewise.
	Labels
)

func (k IDKind) String() string {
	switch k {
	case Consecutive:
		return "consecutive integers"
	case Integers:
		return "integers"
	case Labels:
		return "labels"
	}
	return fmt.Sprintf("id kind %d", uint8(k))
}

// Space is a set of distinct ids. Vertices are numbered space after space, and
// within a space in the order of their ids.
type Space struct {
	Name  string
	Kind  IDKind
	Count uint32
	First uint64 // the lowest id if Kind is Consecutive, or else 0
}

// validateSpaces checks that the spaces give every vertex one spelling.
func validateSpaces(spaces []Space, vertices uint32) error {
	var total uint64
	prefixes := make([]string, len(spaces))
	for i, s := range spaces {
		if s.Kind > Labels || len(s.Name) > maxName || s.Count > 0 && s.First > math.MaxUint64-uint64(s.Count-1) {
			return fmt.Errorf("id space %.100q has an impossible kind, name or range", s.Name)
		}
		total += uint64(s.Count)
		prefixes[i] = s.Name + ":"
	}
	if len(spaces) == 0 || len(spaces) > maxSpaces {
		return fmt.Errorf("%d id spaces; a graph has 1 to %d", len(spaces), maxSpaces)
	}
	if total != uint64(vertices) {
		return fmt.Errorf("%d ids for %d vertices", total, vertices)
	}
	slices.Sort(prefixes)
	for i := 1; i < len(prefixes); i++ {
		if strings.HasPrefix(prefixes[i], prefixes[i-1]) {
			return fmt.Errorf("ids that start with %.100q and with %.100q cannot be told apart", prefixes[i-1], prefixes[i])
		}
	}
	return nil
}

// idBlocks deals the blocks of ids out to the spaces, in order. ok is false if
// they do not come out even.
func (f *File) idBlocks() (bySpace [][]Block, ok bool) {
	left := [...][]Block{Integers: f.blocksOf(kindIntegers), Labels: f.blocksOf(kindLabels)}
	bySpace = make([][]Block, len(f.spaces))
	for i, s := range f.spaces {
		if s.Kind == Consecutive {
			continue
		}
		blocks, taken, ids := left[s.Kind], 0, uint64(0)
		for ; ids < uint64(s.Count) && taken < len(blocks); taken++ {
			ids += uint64(blocks[taken].count)
		}
		if ids != uint64(s.Count) {
			return nil, false
		}
		bySpace[i], left[s.Kind] = blocks[:taken], blocks[taken:]
	}
	return bySpace, len(left[Integers])+len(left[Labels]) == 0
}

func (f *File) validateIDs() error {
	if err := validateSpaces(f.spaces, f.vertices); err != nil {
		return err
	}
	if _, ok := f.idBlocks(); !ok {
		return errors.New("the blocks of ids do not match the id spaces")
	}
	return nil
}

// checkIDs reads all ids and keeps none.
func (f *File) checkIDs(ctx context.Context) error {
	decoder := f.NewDecoder(f.r)
	bySpace, _ := f.idBlocks()
	for i, blocks := range bySpace {
		var err error
		if f.spaces[i].Kind == Labels {
			err = decoder.eachLabel(ctx, blocks, func([]byte) {})
		} else {
			err = decoder.eachInteger(ctx, blocks, func(uint64) {})
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// eachInteger visits the ids in the blocks of one space.
func (d *Decoder) eachInteger(ctx context.Context, blocks []Block, visit func(id uint64)) error {
	var low, high []uint32
	for i := range blocks {
		if err := ctx.Err(); err != nil {
			return err
		}
		b := &blocks[i]
		low, high = column.Resize(low, int(b.count-1)), column.Resize(high, int(b.count-1))
		if err := d.columns(b, low, high); err != nil {
			return err
		}
		id := b.first
		ascending := i == 0 || id > blocks[i-1].last
		visit(id)
		for j := range low {
			next := id + 1 + (uint64(high[j])<<32 | uint64(low[j]))
			ascending = ascending && next > id
			id = next
			visit(id)
		}
		if !ascending || id != b.last {
			return corruptf(b.offset, "ids out of order")
		}
	}
	return nil
}

// eachLabel visits the labels in the blocks of one space.
func (d *Decoder) eachLabel(ctx context.Context, blocks []Block, visit func(label []byte)) error {
	var lengths []uint32
	var text, previous []byte
	for i := range blocks {
		if err := ctx.Err(); err != nil {
			return err
		}
		b := &blocks[i]
		lengths, text = column.Resize(lengths, int(b.count)), column.Resize(text, int(b.text))
		if err := d.labels(b, lengths, text); err != nil {
			return err
		}
		rest := text
		for j, length := range lengths {
			label := rest[:length]
			if i+j > 0 && bytes.Compare(previous, label) >= 0 {
				return corruptf(b.offset, "labels out of order")
			}
			visit(label)
			previous, rest = label, rest[length:]
		}
		previous = bytes.Clone(previous)
	}
	return nil
}

func (d *Decoder) labels(b *Block, lengths []uint32, text []byte) error {
	data, err := d.read(b)
	if err != nil {
		return err
	}
	if data, err = d.column.Numbers(lengths, data); err == nil {
		data, err = d.column.Bytes(text, data)
	}
	if err != nil {
		return &CorruptError{b.offset, err}
	}
	var total uint64
	for _, length := range lengths {
		total += uint64(length)
	}
	if len(data) > 0 || total != uint64(len(text)) {
		return &CorruptError{b.offset, errBlockContent}
	}
	return nil
}
