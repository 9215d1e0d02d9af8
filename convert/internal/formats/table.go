package formats

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"strconv"
	"strings"

	"github.com/sdfs-big/sdfs-big/convert/internal/record"
	"github.com/sdfs-big/sdfs-big/convert/internal/sniff"
	"github.com/sdfs-big/sdfs-big/internal/fields"
	"github.com/sdfs-big/sdfs-big/internal/hint"
	"github.com/sdfs-big/sdfs-big/internal/tabular"
)

// A table has no fixed layout, so package sniff works it out from the sample.

const (
	edgeListName, csvName, tsvName, snapName = "edgelist", "csv", "tsv", "snap"
	verticesName                             = "vertices"
	// GraphalyticsName is the format whose vertices are in a file beside its edges.
	GraphalyticsName = "graphalytics"
)

var (
	// anyTable is the format of a text that no other claims.
	anyTable         = tableFormat("", sniff.AnyStyle)
	vertexListFormat = format{read: readVertexList, takes: takesAll, hasColumns: true}
)

func tableFormat(name string, style sniff.Style, aliases ...string) format {
	return format{name: name, aliases: aliases, takes: takesAll, hasColumns: true, read: func(f *File) error { return readTable(f, style) }}
}

// findTable has find work out the layout of the sample, and passes its titles and header.
func findTable(f *File, find func(tabular.Sample, sniff.Options) (sniff.Table, error), style sniff.Style) (sniff.Table, error) {
	t, err := find(f.Start.Sample, sniff.Options{Wanted: wanted(f), Style: style, Extension: f.Extension(), AfterLabels: f.Graph.LabelledEdges > 0})
	if err != nil {
		return t, err
	}
	for _, warning := range t.Warnings {
		f.Graph.Warn("%v", warning)
	}
	f.Text.at += t.Skip
	return t, nil
}

// SNAP's files start with "# Directed graph: NAME" and "# Nodes: 4 Edges: 3".
var (
	snapDirection = regexp.MustCompile(`(?i)^#\s*(un)?directed graph\b`)
	snapCounts    = regexp.MustCompile(`(?m)^#\s*Nodes:\s*\d+\s+Edges:\s*(\d+)`)
)

func readTable(f *File, style sniff.Style) error {
	t, err := findTable(f, sniff.Edges, style)
	switch {
	case err != nil:
		return err
	case t.IsVertexList:
		return readVertexRows(f, t)
	case t.FirstRow < 0 && f.Start.endsInLongList() && style == sniff.AnyStyle:
		return hint.Errorf(sniff.Transposed + ", or pass --format adjlist if each row is a vertex and its neighbours")
	case t.FirstRow >= 0:
		if err := joinColumns(f, kindOfTable(t), t.Choice); err != nil {
			return err
		}
	}
	l := layoutOf(f, t)
	if match := snapDirection.FindSubmatch(f.Start.Lines); match != nil {
		if l.Direction = record.Directed; len(match[1]) > 0 {
			l.Direction = record.Symmetric
		}
	}
	if types, isUndirected := typeColumns(f, t.All[:len(t.All)-len(t.Constants)], t.Index); isUndirected {
		l.Direction = record.Symmetric
	} else if l.Direction != record.Symmetric {
		for _, index := range types {
			l.TypeColumns = append(l.TypeColumns, len(t.Constants)+index)
		}
	}
	var stated uint64
	snap := snapCounts.FindSubmatch(bytes.ReplaceAll(f.Start.Lines[:max(0, t.FirstRow)], []byte{'\r'}, []byte{'\n'}))
	if snap != nil {
		stated, _ = strconv.ParseUint(string(snap[1]), 10, 64)
	}
	describeTable(f, t, snap != nil)
	f.Graph.Past.Table = t.Onward
	count, err := f.Body.Rows(f, l)
	if err == nil {
		compareCounts(f, t, stated, count.Edges+count.Skipped)
	}
	return err
}

// layoutOf adds to a table's layout what the flags and the earlier parts say of its ids.
func layoutOf(f *File, t sniff.Table) *Layout {
	l := integerLayout("")
	l.Layout, l.Spaces, l.Limits, l.IDs = t.Layout, cmp.Or(t.Spaces, f.spaces), t.Bound, IntegersSoFar
	if f.IntegerIDs {
		l.IDs, l.TrustRounded, l.SureComments = OnlyIntegers, true, true
	} else if f.TextIDs || f.Graph.LabelledEdges > 0 || t.HasLabels {
		l.IDs = AsWritten
	}
	return l
}

func kindOfTable(t sniff.Table) string {
	switch {
	case t.Tuples:
		return "rows of tuples"
	case t.Delimiter == fields.Blank, t.Delimiter == '\t':
		return "a table separated by spaces or tabs"
	}
	return "a table separated by " + t.DelimiterName()
}

func describeTable(f *File, t sniff.Table, isSNAP bool) {
	name, title, details := edgeListName, "edge list", []string{"separated by " + t.DelimiterName(), "no header", ""}
	switch {
	case t.Tuples:
		title, details[0] = "rows of tuples", ""
	case f.Format == GraphalyticsName || f.isNamed(".e"):
		name, title = GraphalyticsName, "Graphalytics edges"
	case f.Format == snapName || isSNAP:
		name, title = snapName, "SNAP edge list"
	case t.Delimiter == fields.Blank || t.Delimiter == '\t' && t.Names == nil && f.Format != tsvName:
	case t.Delimiter == '\t':
		name, title = tsvName, "TSV"
	default:
		name, title = csvName, "CSV"
	}
	if t.Names != nil {
		details[1] = "header"
	}
	if t.Header != nil || len(t.All) > 2 || t.Index == [2]int{1, 0} {
		details[2] = describeEnds(t.Choice, t.Header != nil || t.UsesPartition)
	}
	f.describeAs(name, title, details...)
	explainEnds(f, t.Choice)
}

// compareCounts checks the counts that an edge list states without being bound by
// them: SNAP's comment, and a first line that may be "n m".
func compareCounts(f *File, t sniff.Table, stated, rows uint64) {
	const manyRows = 10 // among fewer, an edge is often half their number by chance
	switch {
	case rows < stated:
		f.Graph.Warn("a comment states %d edges, but the file has %d; is it cut off?", stated, rows)
	case stated == 0 && t.Counts != nil && (rows-1 == t.Counts[1] || rows-1 == 2*t.Counts[1] && rows > manyRows):
		flags := "--header"
		if !t.HasLabels {
			flags += fmt.Sprint(" --vertices ", t.Counts[0])
		}
		f.Graph.Warn("line %d is taken for an edge; if it counts the vertices and edges, pass %s", t.CountsLine, flags)
	}
}

// readVertexList reads a file with one vertex in each row.
func readVertexList(f *File) error {
	if f.isOGBCount() {
		counts := fields.Integers(strings.Fields(string(f.Start.Lines)))
		if len(counts) != 1 {
			return errors.New("this does not count the vertices of one graph; in a data set of several, each numbers its own from 0")
		}
		f.describeAs(verticesName, "number of vertices")
		return f.Graph.DeclareRange("", 0, counts[0])
	}
	t, err := findTable(f, sniff.Vertices, sniff.AnyStyle)
	if err != nil {
		return err
	}
	return readVertexRows(f, t)
}

func readVertexRows(f *File, t sniff.Table) error {
	l := layoutOf(f, t)
	if l.Spaces, l.Declare = t.Spaces, true; t.Spaces[0] == "" {
		if l.Spaces = [2]string{f.Graph.Space, f.Graph.Space}; f.Graph.SeveralSpaces {
			return errors.New("the graph has several id spaces, so a file of vertices needs a header that names one, such as :ID(left)")
		}
	}
	header := ""
	if t.Names != nil {
		header = fmt.Sprintf("header, column %.40q", t.Names[t.Columns[0]])
	}
	f.describeAs(verticesName, "list of vertices", cmp.Or(header, "no header"))
	f.Graph.Past.Table = t.Onward
	_, err := f.Body.Rows(f, l)
	return err
}
