package read

import (
	"bytes"
	"fmt"
	"regexp"
	"strconv"

	"github.com/sdfs-big/sdfs-big/convert/internal/record"
	"github.com/sdfs-big/sdfs-big/internal/fields"
)

var snapCounts = regexp.MustCompile(`(?m)^#\s*Nodes:\s*\d+\s+Edges:\s*(\d+)`)

// describe reports what kind of table was recognised.
func (t *table) describe(format string, body []row) {
	title := "edge list"
	switch {
	case format == formatGraphalytics || t.extension() == ".e":
		format, title = formatGraphalytics, "Graphalytics edges"
	case format == formatSNAP || t.snapCounts(body) != nil:
		format, title = formatSNAP, "SNAP edge list"
	case t.delimiter == fields.Blank || t.delimiter == '\t' && t.names == nil && format != formatTSV:
		format = formatEdgeList
	case t.delimiter == '\t':
		format, title = formatTSV, "TSV"
	default:
		format, title = formatCSV, "CSV"
	}
	details := []string{"separated by " + delimiterName(t.delimiter), "no header"}
	if t.names != nil {
		details[1] = "header"
	}
	if t.header != nil {
		details = append(details, fmt.Sprintf("columns %.40q and %.40q", t.header[t.columns[0]], t.header[t.columns[1]]))
	} else if t.hasOtherColumns {
		details = append(details, fmt.Sprintf("columns %d and %d", t.columns[0]+1, t.columns[1]+1))
	}
	t.recognised(format, title, details...)
}

// snapDirection starts the first comment of SNAP's files.
var snapDirection = regexp.MustCompile(`(?i)^#\s*(un)?directed graph\b`)

func (t *table) statedDirection() record.Direction {
	if match := snapDirection.FindSubmatch(t.sample.lines); match != nil {
		return directedIf(len(match[1]) == 0)
	}
	return record.Unstated
}

func (t *table) snapCounts(body []row) [][]byte {
	if len(body) == 0 {
		return nil
	}
	return snapCounts.FindSubmatch(bytes.ReplaceAll(t.sample.lines[:body[0].start], []byte{'\r'}, []byte{'\n'}))
}

// statedEdges returns a check of counts that an edge list states without being
// bound by them: SNAP's comment, and a first line that may be "n m".
func (t *table) statedEdges(body []row) func(rows uint64) {
	if match := t.snapCounts(body); match != nil {
		stated, _ := strconv.ParseUint(string(match[1]), 10, 64)
		return func(rows uint64) {
			if rows < stated {
				t.warn("a comment states %d edges, but the file has %d; is it cut off?", stated, rows)
			}
		}
	}
	if len(body) < 3 || t.names != nil || t.opt.Header == NoHeader {
		return func(uint64) {}
	}
	line, counts := body[0].line, fields.Integers(body[0].cells)
	isAbove := func(id string) bool { value, _ := fields.ParseID([]byte(id)); return value > counts[0] }
	plausible := len(counts) == 2 && !anyCell(body[1:], t.columns, isAbove)
	return func(rows uint64) {
		if plausible && rows-1 == counts[1] {
			t.warn("line %d is taken for an edge; if it counts the vertices and edges, pass --header", line)
		}
	}
}
