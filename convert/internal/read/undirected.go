package read

import (
	"slices"

	"github.com/sdfs-big/sdfs-big/convert/internal/columns"
	"github.com/sdfs-big/sdfs-big/convert/internal/record"
	"github.com/sdfs-big/sdfs-big/convert/internal/sniff"
	"github.com/sdfs-big/sdfs-big/internal/fields"
)

// In some formats each row says whether it is an arc or an undirected edge: by its
// first letter in DIMACS, and by the column Type in Gephi's tables. Only --directed
// needs to know. Such a row is read as listed, and its reverse follows its chunk.

// directByTag makes a layout take "e" lines for edges and "a" lines for arcs. hasArcs
// is what the top of the file suggests, which is enough for a note.
func (f *file) directByTag(l *layout, hasArcs bool) {
	if f.opt.Directed {
		l.undirectedTags = "eE"
	} else {
		l.direction = directedIf(hasArcs)
	}
}

// directByType makes a layout heed a table's column Type.
func (f *file) directByType(l *layout, t sniff.Table) {
	switch {
	case !f.opt.Directed, l.direction == record.Symmetric:
	case f.isUndirectedPartition():
		l.direction = record.Symmetric
	default:
		for _, index := range columns.Types(t.All[:len(t.All)-len(t.Constants)], t.Index) {
			l.typeColumns = append(l.typeColumns, len(t.Constants)+index)
		}
	}
}

// isUndirectedPartition reports whether the file is in a folder such as Type=Undirected.
func (f *file) isUndirectedPartition() bool {
	return slices.ContainsFunc(f.partition(), func(c sniff.Constant) bool {
		return columns.IsType(c.Name) && columns.MeansUndirected([]byte(c.Value))
	})
}

func (l *layout) hasUndirectedType(row []fields.Field) bool {
	return slices.ContainsFunc(l.typeColumns, func(i int) bool { return i < len(row) && columns.MeansUndirected(row[i].Text) })
}
