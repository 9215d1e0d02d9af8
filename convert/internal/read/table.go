package read

import (
	"bytes"
	"regexp"
	"slices"
	"strings"

	"github.com/sdfs-big/sdfs-big/convert/internal/columns"
	"github.com/sdfs-big/sdfs-big/internal/fields"
)

// evidenceRows is how many rows of the sample are kept to decide a layout.
const evidenceRows = 1000

// table is an edge list, or CSV or TSV, whose layout is worked out from a sample.
type table struct {
	*file
	*layout
	sample  sample
	rows    []row
	comment row
	// names is nil without a header.
	names []string
	// headerFields also counts the unnamed columns at the header's end.
	headerFields    int
	hasOtherColumns bool
	// isHeadless is set for formats that have no header row.
	isHeadless bool
	// isNamed is set if the columns were picked by their names.
	isNamed bool
}

// separatorLine is the first line with which a file tells Excel its delimiter.
var separatorLine = regexp.MustCompile(`^"?sep=([^\w"\r\n])"?[,;\t ]*[\r\n]`)

// newTable settles how the rows are split.
func (f *file) newTable(s sample, format string) (*table, error) {
	t := &table{file: f, layout: integerLayout("#%"), sample: s}
	t.noQuotes, t.sureComments = f.opt.NoQuotes, f.opt.Comments != ""
	t.anyBytes, t.transcoded = strings.EqualFold(f.opt.Encoding, fields.RawBytes), f.encoding != ""
	if t.sureComments {
		t.comments = strings.TrimPrefix(f.opt.Comments, "none")
	}
	var err error
	if t.delimiter, err = f.opt.delimiter(); err != nil {
		return nil, err
	}
	if match := separatorLine.FindSubmatch(s.lines[:min(len(s.lines), 256)]); match != nil && len(match[1]) == 1 {
		if _, err := f.text.nextLine(); err != nil {
			return nil, err
		}
		if t.delimiter == 0 {
			t.delimiter = match[1][0]
		}
		if t.sample, err = f.text.sample(); err != nil {
			return nil, err
		}
	}
	if t.delimiter == 0 && format == formatTSV {
		t.delimiter = '\t'
	}
	if t.delimiter == 0 && format == formatVertices {
		t.delimiter = t.vertexDelimiter()
	}
	if t.delimiter == 0 {
		var hint byte
		if format == formatCSV || f.extension() == ".csv" {
			hint = ','
		}
		if t.delimiter, err = detectDelimiter(*t.layout, t.sample, hint); err != nil {
			return nil, err
		}
	}
	return t, nil
}

// split reads the evidence. Labels that start with # or % show in other columns.
func (t *table) split() {
	t.markedLabels = t.previous != nil && t.previous.markedLabels
	t.rows, t.comment = t.firstRows(t.sample, evidenceRows)
	isMarked := func(r row) bool {
		id := r.cell(1)
		return len(id) > 1 && startsWithAny([]byte(id), t.comments) && !fields.IsMissing(id) && !r.quoted[1]
	}
	width := usualWidth(t.rows)
	t.comment = t.uncommented(t.comment, width)
	if !t.sureComments && !t.markedLabels && !t.hasCommentHeader() {
		marked := *t.layout
		marked.markedLabels = true
		rows, _ := marked.firstRows(t.sample, evidenceRows)
		if t.markedLabels = slices.ContainsFunc(rows, func(r row) bool { return isMarked(r) && !hasKnownNames(r) }); t.markedLabels {
			t.rows = rows
		}
	}
	t.width = max(usualWidth(t.rows), 2)
}

func hasKnownNames(r row) bool {
	_, known := columns.Known(r.cells)
	return known
}

// readTable reads a file that is none of the formats with a header of their own.
// format is empty, or one that was asked for.
func (f *file) readTable(s sample, format string) error {
	t, err := f.newTable(s, format)
	if err != nil {
		return err
	}
	t.isHeadless = format != "" && format != formatCSV && format != formatTSV ||
		slices.Contains([]string{".el", ".wel", ".e", ".edges", ".edgelist", ".ncol"}, f.extension())
	t.split()
	top, hasHeader, err := t.findTop()
	if err != nil {
		return err
	}
	if hasHeader && columns.IsVertexTable(t.rows[top].cells) && len(f.opt.Columns) == 0 {
		if !slices.ContainsFunc(t.rows[top].cells, columns.IsNeo4jID) {
			return t.rows[top].errorf("this is the header of a table of vertices: give the file to --vertices, or pass --columns")
		}
		return f.readVertices(t.sample)
	}
	body, err := t.settle(top, hasHeader)
	if err != nil {
		return err
	}
	if format == "" && len(f.opt.Columns) == 0 {
		if err := t.checkIsEdgeList(body); err != nil {
			return err
		}
	}
	if err := t.checkFirstRow(body); err != nil {
		return err
	}
	t.describe(format, body)
	t.direction = t.statedDirection()
	stated := t.statedEdges(body)
	t.chooseIDRule(body)
	if err := t.checkNotAllComments(body); err != nil {
		return err
	}
	count, err := f.readRows(t.layout)
	if err != nil {
		return err
	}
	stated(count.edges + count.skipped)
	f.previous = &pastTable{
		names: t.names, delimiter: t.delimiter, markedLabels: t.markedLabels,
		isEmpty: count.edges == 0, hasHeader: hasHeader,
	}
	return nil
}

// pastTable is what one part of a graph tells about the next.
type pastTable struct {
	names                            []string
	delimiter                        byte
	markedLabels, isEmpty, hasHeader bool
}

// settle picks the columns, passes the titles and the header, and returns the
// rows that are left.
func (t *table) settle(top int, hasHeader bool) (body []row, err error) {
	if len(t.rows) == 0 {
		return nil, nil
	}
	first := t.rows[top]
	if top > 0 {
		t.warn("the text above line %d, from %.60q, is taken for a title", first.line, bytes.TrimSpace(t.rows[0].text))
	}
	body = t.rows[top:]
	switch {
	case hasHeader:
		body = body[1:]
		t.names = first.cells
		t.text.skipLines(first.end)
	case t.hasCommentHeader():
		t.names = t.comment.cells
		t.text.skipLines(first.start)
	default:
		if p := t.previous; p != nil && p.delimiter == t.delimiter && len(p.names) >= t.width && len(p.names) <= first.fields {
			t.names = p.names
		}
		if top > 0 {
			t.text.skipLines(first.start)
		}
	}
	return body, t.pickColumns(first, body, hasHeader)
}

func (t *table) pickColumns(first row, body []row, hasHeader bool) error {
	names := t.names
	if hasHeader {
		t.headerFields = first.fields
		shifted, err := t.hasRowNames(first, body)
		if err != nil {
			return err
		}
		if shifted {
			names = append([]string{""}, names...)
		}
	}
	if t.width = usualWidth(body); t.delimiter != fields.Blank && len(body) > 0 {
		t.width = max(t.width, first.fields)
	}
	if t.delimiter == fields.Blank && len(body) > 0 && len(names) > t.width {
		names = nil // names with spaces in them do not line up with the columns
	}
	t.width = max(t.width, len(names), 2)
	padded := append(slices.Clone(names), make([]string, t.width-len(names))...)
	choice, err := columns.Pick(padded, t.opt.Columns)
	if err != nil {
		return err
	}
	t.columns, t.spaces, t.isNamed = choice.Index, choice.Spaces, choice.Named
	if t.opt.Bipartite && t.spaces == [2]string{} {
		t.spaces = leftAndRight
	}
	if names != nil {
		t.header = padded
		t.header[0] = strings.TrimLeft(t.header[0], "#%")
		if fields.IsInteger(t.header[t.columns[0]]) || t.header[t.columns[0]] == "" {
			t.header = nil
		}
	}
	t.hasOtherColumns = t.width > 2
	a, b := t.columns[0], t.columns[1]
	if len(names) > max(a, b)+1 && !choice.Named && !columns.Twins(names[a], names[b]) && t.previous == nil {
		t.warn("no column is called source or target, so the ends are taken from %.40q and %.40q; --columns picks others", names[a], names[b])
	}
	t.width = t.strictWidth(names, body)
	return nil
}

// strictWidth returns the width beyond which a row of labels is suspect: that of
// the narrowest row, since an unquoted delimiter in a label only adds fields.
func (t *table) strictWidth(names []string, body []row) int {
	isHeaded := names != nil && t.delimiter != fields.Blank
	if len(t.opt.Columns) > 0 && !isHeaded {
		return 0
	}
	narrowest := t.width
	for _, r := range body {
		if r.fields >= 2 {
			narrowest = min(narrowest, r.fields)
		}
	}
	if isHeaded && !allCells(body, len(names), fields.IsNumber) && t.width > len(names) {
		return max(len(names), t.headerFields)
	}
	return max(narrowest, len(names))
}

// hasRowNames recognises R's write.table, whose header has no cell above them.
func (t *table) hasRowNames(header row, body []row) (bool, error) {
	if len(body) == 0 || len(header.cells) < 2 || slices.ContainsFunc(body, func(r row) bool { return r.fields != header.fields+1 }) {
		return false, nil
	}
	var firsts []string
	for _, r := range body {
		firsts = append(firsts, r.cell(0))
	}
	if header.quoted[0] && body[0].quoted[0] && allCells(body, 0, fields.IsInteger) {
		return true, nil
	}
	if len(t.opt.Columns) == 0 && len(body[0].cells) > header.fields && countsFrom(firsts, 1) && !slices.ContainsFunc(body, func(r row) bool { return fields.IsFraction(r.cell(2)) }) {
		return false, header.errorf("the rows have one field more than this header, so the first could be a row number: pass --columns 1,2 or --columns 2,3")
	}
	return false, nil
}

// chooseIDRule takes ids as written if the sample or an earlier part has a label.
func (t *table) chooseIDRule(body []row) {
	isLabel := func(id string) bool {
		_, how := fields.ParseID([]byte(id))
		return (how == fields.NotInteger || how == fields.Padded) && !fields.IsMissing(id) && !fields.HasThousands([]byte(id)) && !slices.Contains(t.header, id)
	}
	whole := slices.DeleteFunc(slices.Clone(body), func(r row) bool {
		return len(r.cells) <= max(t.columns[0], t.columns[1]) || t.width > 0 && len(r.cells) > t.width
	})
	switch {
	case t.opt.IDs == "integer":
		t.ids, t.trustRounded = onlyIntegers, true
	case t.opt.IDs == "text", t.sink.labelledEdges > 0, anyCell(whole, t.columns, isLabel):
		t.ids = asWritten
	default:
		t.ids = integersSoFar
	}
	t.trustLabels = t.opt.IDs == "text"
	if t.ids == onlyIntegers {
		t.sureComments = true
	}
}
