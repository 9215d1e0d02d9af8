package read

import (
	"cmp"
	"slices"
	"strings"

	"github.com/sdfs-big/sdfs-big/convert/internal/columns"
	"github.com/sdfs-big/sdfs-big/convert/internal/sniff"
	"github.com/sdfs-big/sdfs-big/internal/fields"
	"github.com/sdfs-big/sdfs-big/internal/hint"
)

func (s sample) forSniff() sniff.Sample {
	return sniff.Sample{Lines: s.lines, Complete: s.complete, FirstLine: s.firstLine}
}

// wanted returns what is known of a table's columns before it is looked at.
func (f *file) wanted() (sniff.Wanted, error) {
	limits, err := columns.ParseLimits(f.opt.Min, f.opt.Max)
	return sniff.Wanted{Columns: f.opt.Columns, Limits: limits, Partition: f.partition(), Previous: f.past().Table}, err
}

// sniff has find work out the layout of a sample, and passes its titles and header.
func (f *file) sniff(find func(sniff.Sample, sniff.Options) (sniff.Table, error), s sample, style sniff.Style) (sniff.Table, error) {
	wanted, wrongLimit := f.wanted()
	delimiter, wrongDelimiter := f.opt.separator()
	if err := cmp.Or(wrongLimit, wrongDelimiter); err != nil {
		return sniff.Table{}, err
	}
	t, err := find(s.forSniff(), sniff.Options{
		Wanted: wanted, Style: style, Header: f.opt.Header, Delimiter: delimiter, Comments: f.opt.Comments, NoQuotes: f.opt.NoQuotes,
		SkipBadLines: f.opt.SkipBadLines, IDs: f.opt.IDs, Extension: f.extension(), AfterLabels: f.sink.labelledEdges > 0,
	})
	if err != nil {
		return t, err
	}
	for _, warning := range t.Warnings {
		f.warn("%v", warning)
	}
	f.text.skipLines(t.Skip)
	return t, nil
}

// readTable reads a file that is none of the formats with a header of their own.
// format is empty, or one that was asked for.
func (f *file) readTable(s sample, format string) error {
	style, ok := map[string]sniff.Style{"": sniff.AnyStyle, formatCSV: sniff.CSV, formatTSV: sniff.TSV}[format]
	if !ok {
		style = sniff.EdgeList
	}
	t, err := f.sniff(sniff.Edges, s, style)
	switch {
	case err != nil:
		return err
	case t.IsVertexList:
		return f.readVertexRows(t)
	case t.FirstRow < 0 && s.endsInLongList() && style == sniff.AnyStyle:
		return hint.Errorf(sniff.Transposed + ", or pass --format adjlist if each row is a vertex and its neighbours")
	case t.FirstRow >= 0:
		if err := cmp.Or(f.joinParts(partOfTable(t)), f.checkSides(t.Choice)); err != nil {
			return err
		}
	}
	l := f.layoutOf(t)
	l.direction = statedDirection(s)
	f.directByType(l, t)
	stated, isSNAP := snapEdges(s, t)
	f.describe(t, format, isSNAP)
	f.remember(t.Onward)
	count, err := f.readRows(l)
	if err != nil {
		return err
	}
	f.compareCounts(t, stated, count.edges+count.skipped)
	return nil
}

// layoutOf adds to a table's layout what the flags and the earlier parts say of its ids.
func (f *file) layoutOf(t sniff.Table) *layout {
	l := integerLayout("")
	l.Layout, l.spaces, l.limits = t.Layout, f.spaces(t.Choice), t.Bound
	l.anyBytes, l.transcoded = strings.EqualFold(f.opt.Encoding, fields.RawBytes), f.encoding != ""
	switch l.trustLabels = f.opt.IDs == "text"; {
	case f.opt.IDs == "integer":
		l.ids, l.trustRounded, l.SureComments = onlyIntegers, true, true
	case l.trustLabels, f.sink.labelledEdges > 0, t.HasLabels:
		l.ids = asWritten
	default:
		l.ids = integersSoFar
	}
	return l
}

func (f *file) spaces(c sniff.Choice) [2]string {
	if f.opt.Bipartite && c.Spaces == [2]string{} {
		return leftAndRight
	}
	return c.Spaces
}

// warnOfIDsAndRows gives the warnings that need all the files. A table that is all
// header is usual among others, since Spark writes one for an empty partition.
func (r *reader) warnOfIDsAndRows() {
	r.warnOfLabels()
	isTable := func(input Input) bool { return strings.Contains(input.Description, ", header") }
	if t := r.past().Table; t != nil && t.Names != nil && len(r.report.FirstEdges) == 0 && r.report.FilteredEdges == 0 {
		if i := slices.IndexFunc(r.report.Inputs, isTable); i >= 0 {
			r.report.Warnings = append(r.report.Warnings, r.report.Inputs[i].Path+": there is a header, but no rows of edges, so the graph has none")
		}
	}
}
