package read

import (
	"bytes"
	"fmt"
	"regexp"
	"strconv"
	"strings"

	"github.com/sdfs-big/sdfs-big/convert/internal/record"
	"github.com/sdfs-big/sdfs-big/convert/internal/sniff"
	"github.com/sdfs-big/sdfs-big/internal/fields"
)

// describe reports what kind of table was recognised.
func (f *file) describe(t sniff.Table, format string, isSNAP bool) {
	title, details := "edge list", []string{"separated by " + t.DelimiterName(), "no header", ""}
	switch {
	case t.Tuples:
		format, title, details[0] = formatEdgeList, "rows of tuples", ""
	case format == formatGraphalytics || f.extension() == ".e":
		format, title = formatGraphalytics, "Graphalytics edges"
	case format == formatSNAP || isSNAP:
		format, title = formatSNAP, "SNAP edge list"
	case t.Delimiter == fields.Blank || t.Delimiter == '\t' && t.Names == nil && format != formatTSV:
		format = formatEdgeList
	case t.Delimiter == '\t':
		format, title = formatTSV, "TSV"
	default:
		format, title = formatCSV, "CSV"
	}
	if t.Names != nil {
		details[1] = "header"
	}
	if t.Header != nil || len(t.All) > 2 || t.Index == [2]int{1, 0} {
		details[2] = describeEnds(t.Choice, t.Header != nil || t.UsesPartition)
	}
	f.recognised(format, title, details...)
	f.explain(t.Choice)
}

func describeEnds(c sniff.Choice, byName bool) string {
	if from, to := c.Index[0], c.Index[1]; byName {
		return fmt.Sprintf("columns %.40q and %.40q", strings.TrimLeft(c.All[from], "#%"), c.All[to])
	}
	return fmt.Sprintf("columns %d and %d", c.Index[0]+1, c.Index[1]+1)
}

// explain adds the columns, and the reason for their choice, to the file just recognised.
func (f *file) explain(c sniff.Choice) {
	if len(c.All) > 0 {
		isNamed := c.All[c.Index[0]] != "" && c.All[c.Index[1]] != ""
		f.report.Inputs[len(f.report.Inputs)-1].Reason = fmt.Sprintf("%s of %d, because %s", describeEnds(c, isNamed), len(c.All), c.Reason)
	}
}

// SNAP's files start with "# Directed graph: NAME" and "# Nodes: 4 Edges: 3".
var (
	snapDirection = regexp.MustCompile(`(?i)^#\s*(un)?directed graph\b`)
	snapCounts    = regexp.MustCompile(`(?m)^#\s*Nodes:\s*\d+\s+Edges:\s*(\d+)`)
)

func statedDirection(s sample) record.Direction {
	if match := snapDirection.FindSubmatch(s.lines); match != nil {
		return directedIf(len(match[1]) == 0)
	}
	return record.Unstated
}

// snapEdges returns the number of edges that a comment above the rows states.
func snapEdges(s sample, t sniff.Table) (stated uint64, found bool) {
	match := snapCounts.FindSubmatch(bytes.ReplaceAll(s.lines[:max(0, t.FirstRow)], []byte{'\r'}, []byte{'\n'}))
	if match != nil {
		stated, _ = strconv.ParseUint(string(match[1]), 10, 64)
	}
	return stated, match != nil
}

// compareCounts checks the counts that an edge list states without being bound by
// them: SNAP's comment, and a first line that may be "n m".
func (f *file) compareCounts(t sniff.Table, stated, rows uint64) {
	const manyRows = 10 // among fewer, an edge is often half their number by chance
	switch {
	case rows < stated:
		f.warn("a comment states %d edges, but the file has %d; is it cut off?", stated, rows)
	case stated == 0 && t.Counts != nil && (rows-1 == t.Counts[1] || rows-1 == 2*t.Counts[1] && rows > manyRows):
		flags := "--header"
		if !t.HasLabels {
			flags += fmt.Sprint(" --vertices ", t.Counts[0])
		}
		f.warn("line %d is taken for an edge; if it counts the vertices and edges, pass %s", t.CountsLine, flags)
	}
}
