// Package idlist reads the ids that a user gives for the vertices of a graph.
//
// The readers of convert must guess what is a header, a comment or a delimiter. Here
// the graph's ids are known: a line that is one is that vertex, whatever it looks like.
package idlist

import (
	"bufio"
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"

	"github.com/sdfs-big/sdfs-big/binfmt"
	"github.com/sdfs-big/sdfs-big/cmd/sdfs-big/internal/table"
	"github.com/sdfs-big/sdfs-big/internal/fields"
	"github.com/sdfs-big/sdfs-big/internal/parquetcol"
	"github.com/sdfs-big/sdfs-big/internal/unpack"
)

// Memory is the bytes that Read needs for a decompressor and the longest row.
const Memory, longestRow = 32 << 20, 4 << 20

// columnNames are those by which a header marks the column of vertices, the surest first.
var columnNames = []string{"vertex", "id", "node", "vertex_id", "node_id", "name", "label"}

type reader struct {
	ids  *binfmt.IDs
	add  func(v uint32)
	warn func(message string)
	// The first row settles the delimiter, which is 0 until then, and the column.
	splitter fields.Splitter
	column   int
	lines    int
}

// Read calls add with the vertex of each row in the file at path, or in standard input for "-".
func Read(ctx context.Context, path string, ids *binfmt.IDs, add func(v uint32), warn func(message string)) (err error) {
	file := os.Stdin
	if path == "-" {
		path = "standard input"
	} else if file, err = os.Open(path); err != nil {
		return err
	}
	defer file.Close()
	r := reader{ids: ids, add: add, warn: func(message string) { warn(path + ": " + message) }}
	content, _, err := unpack.Reader(unpack.Ahead(ctx, file))
	if err == nil {
		content, _, err = fields.Decode(content, "")
	}
	if err == nil {
		rows := bufio.NewScanner(content)
		rows.Buffer(make([]byte, 64<<10), longestRow)
		for rows.Split(r.takeRow); rows.Scan(); { //nolint:revive // takeRow does the work
		}
		err = rows.Err()
	}
	if err != nil {
		return fmt.Errorf("%s: line %d: %w", path, r.lines+1, err)
	}
	return nil
}

// takeRow is a bufio.SplitFunc, and so asks for more text by taking none.
func (r *reader) takeRow(text []byte, final bool) (length int, row []byte, err error) {
	if r.lines == 0 && (binfmt.Is(text) || parquetcol.Is(text)) {
		return 0, nil, errors.New("a list of vertices is text with an id on each line, and not Parquet or a graph file")
	}
	line, rest := fields.CutLine(text)
	if len(text) == 0 || len(rest) == 0 && !final {
		return 0, nil, nil
	}
	if v, isID := r.ids.Lookup(line); isID && len(line) > 0 && r.column == 0 {
		if r.lines == 0 && slices.Contains(columnNames, string(line)) {
			r.warn(fmt.Sprintf("line 1, %q, is taken for the vertex of that name, and not for a header", line))
		}
		r.add(v)
		r.splitter.Delimiter = cmp.Or(r.splitter.Delimiter, '\t')
	} else if len(bytes.TrimSpace(line)) > 0 && !r.isComment(line) {
		length, err = r.takeCells(text, line, final)
		return length, text[:length], err
	}
	r.lines++
	return len(text) - len(rest), line, nil
}

// isComment allows for a table whose first cell is an id that starts like one.
func (r *reader) isComment(line []byte) bool {
	cell, _, _ := bytes.Cut(line, []byte{cmp.Or(r.splitter.Delimiter, r.delimiterOf(line))})
	_, isID := r.ids.Lookup(cell)
	return fields.StartsWithAny(line, fields.Comments) && !isID
}

// delimiterOf splits at spaces only between integers, since a label may hold some.
func (r *reader) delimiterOf(line []byte) byte {
	for _, delimiter := range []byte("\t,;") {
		if bytes.IndexByte(line, delimiter) >= 0 {
			return delimiter
		}
	}
	if r.ids.Numeric() {
		return fields.Blank
	}
	return '\t'
}

// takeCells takes a row that has quotes or columns, or is wrong.
func (r *reader) takeCells(text, line []byte, final bool) (length int, err error) {
	isFirst := r.splitter.Delimiter == 0
	if isFirst {
		r.splitter.Delimiter = r.delimiterOf(line)
	}
	if length, err = r.splitter.Split(text, final); errors.Is(err, fields.ErrIncomplete) {
		return 0, nil
	} else if err != nil {
		return 0, err
	}
	if cells := r.splitter.Fields; !isFirst || !r.takeHeader(fields.Texts(cells)) {
		if r.column >= len(cells) {
			return 0, fmt.Errorf("%.200q has no column %d", line, r.column+1)
		}
		v, err := Find(r.ids, cells[r.column].Text)
		if err != nil && isFirst {
			return 0, fmt.Errorf(`%w (if this is a header, name the column "vertex")`, err)
		} else if err != nil {
			return 0, err
		}
		r.add(v)
	}
	r.lines += r.splitter.Lines
	return length, nil
}

// takeHeader chooses the column by the first row, and reports whether that is a header.
func (r *reader) takeHeader(cells []string) bool {
	_, unknown := Find(r.ids, []byte(cells[0]))
	for _, name := range columnNames {
		if i := slices.IndexFunc(cells, func(cell string) bool { return strings.EqualFold(cell, name) }); i >= 0 && unknown != nil {
			r.column = i
			return true
		}
	}
	isHeader := r.ids.Numeric() && !fields.IsNumber(cells[0])
	if isHeader {
		r.warn(fmt.Sprintf("line %d is taken for a header, with the vertices under %.200q", r.lines+1, cells[0]))
	} else if len(cells) > 1 && unknown == nil {
		r.warn(fmt.Sprintf(`only the first of its %d columns is read; a header can name another "vertex"`, len(cells)))
	}
	return isHeader
}

// Find is ids.Lookup for an id that may have been through CSV, pandas or R.
func Find(ids *binfmt.IDs, id []byte) (uint32, error) {
	v, ok := ids.Lookup(id)
	if number, spelling := fields.ParseID(id); ids.Numeric() && (spelling == fields.Padded || spelling == fields.Floating) {
		v, ok = ids.LookupUint64(number)
	} else if !ok {
		v, ok = ids.Lookup(table.Unguard(id))
	}
	switch {
	case ok:
		return v, nil
	case ids.Len() == 0:
		return 0, fmt.Errorf("%.200q is unknown: the graph has no vertices", id)
	}
	return 0, fmt.Errorf("%.200q is not a vertex of the graph, whose ids run from %.200q to %.200q", id, ids.Name(0), ids.Name(ids.Len()-1))
}
