package builder

import "bufio"

// SaveIDs writes the ids. With the Tally and the sorter's runs, they are all the
// state of a Builder that has just been flushed. The caller flushes w.
func (b *Builder) SaveIDs(w *bufio.Writer) {
	b.bitmap.Save(w)
	b.table.Save(w)
}

// Restore gives a new Builder a Tally, and the ids that SaveIDs wrote.
func (b *Builder) Restore(tally Tally, vertices uint64, ids *bufio.Reader) error {
	b.tally, b.expected = tally, vertices
	if err := b.bitmap.Load(ids); err != nil {
		return err
	}
	if err := b.table.Load(ids); err != nil {
		return err
	}
	return b.checkSize()
}
