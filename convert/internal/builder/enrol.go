package builder

import (
	"slices"

	"github.com/sdfs-big/sdfs-big/convert/internal/numbering"
	"github.com/sdfs-big/sdfs-big/convert/internal/ram"
	"github.com/sdfs-big/sdfs-big/convert/internal/record"
)

// A graph file has numbered its vertices already. Its ids are looked up once each,
// and its edges then take their codes from an array.

// enrol looks up the vertices that a batch declares.
func (b *Builder) enrol(batch *record.Batch) (err error) {
	if err := b.startCoding(); err != nil {
		return err
	}
	if batch.Enrol.First == 0 {
		b.forgetEnrolled()
		if b.enrolled, err = ram.Make[uint32](b.budget, int(batch.Enrol.Total)); err != nil {
			return err
		}
	}
	g, space, codes := &b.group, b.table.Space(batch.Spaces[0]), b.enrolled[batch.Enrol.First:]
	for pairs := range slices.Chunk(batch.Pairs, numbering.Group) {
		for i, p := range pairs {
			g.ids[0][i] = p.A
		}
		if err := space.CodeIntegers(g.ids[0][:len(pairs)], codes); err != nil {
			return err
		}
		codes = codes[len(pairs):]
	}
	for ends := range slices.Chunk(batch.Ends, 2*numbering.Group) {
		for i := range len(ends) / 2 {
			g.labels[0][i] = batch.Text[ends[2*i]:ends[2*i+1]]
		}
		if err := space.CodeLabels(g.labels[0][:len(ends)/2], codes); err != nil {
			return err
		}
		codes = codes[len(ends)/2:]
	}
	return b.checkSize()
}

func (b *Builder) forgetEnrolled() {
	ram.Free(b.budget, b.enrolled)
	b.enrolled = nil
}

// addByNumber adds edges between enrolled vertices.
func (b *Builder) addByNumber(pairs []record.Pair) error {
	for part := range slices.Chunk(pairs, numbering.Group) {
		err := b.addGroup(len(part), func(side int) error {
			for i, p := range part {
				b.group.codes[side][i] = b.enrolled[[2]uint64{p.A, p.B}[side]]
			}
			return nil
		})
		if err != nil {
			return err
		}
	}
	return nil
}
