package treefile

import (
	"github.com/sdfs-big/sdfs-big/binfmt"
	"github.com/sdfs-big/sdfs-big/internal/fields"
)

// R and pandas start each row with its name, and give that column none:
//
//	"vertex" "parent"      ,0,1
//	"1" 0 NA               0,0,-1
//
// A tree may also be sorted by vertex and end in a column that its header leaves
// out. So the first column is dropped only if R's quotes mark it, or if it counts
// the rows and the next two make a tree's rows.

// withRowNames returns the layout of a text that starts with such a table.
func withRowNames(text []byte, ids *binfmt.IDs) (layout, bool) {
	for _, delimiter := range []byte(fields.Delimiters) {
		l := layout{delimiter: delimiter, vertex: 1, parent: 2}
		rows, headerEnd := firstRows(text, delimiter)
		if len(rows) == 0 {
			continue
		}
		// Without a header there is only R's habit of quoting names and not numbers.
		if first := rows[0]; len(first) > 2 && first[0].Quoted && !first[1].Quoted && ids.Numeric() && countsRows(rows) && l.fits(rows, ids) {
			return l, true
		}
		header, body := rows[0], rows[1:]
		if len(body) == 0 || len(body[0]) < 3 || !isHeader(header, ids) {
			continue
		}
		isShort := len(header) == len(body[0])-1
		if len(header) == len(body[0]) && len(header[0].Text) == 0 {
			header = header[1:]
		} else if !isShort {
			continue
		}
		vertex, parent, isNamed := namedColumns(fields.Texts(header))
		l.vertex, l.parent, l.isNamed, l.start = 1+vertex, 1+parent, isNamed, headerEnd
		isQuoted := isShort && header[0].Quoted && body[0][0].Quoted
		if isQuoted && isNamed || (isQuoted || countsRows(body)) && l.fits(body, ids) {
			return l, true
		}
	}
	return layout{}, false
}

// firstRows splits the first few rows, and returns where the first of them ends.
func firstRows(text []byte, delimiter byte) (rows [][]fields.Field, firstEnd int) {
	const most = 100
	for at := 0; at < len(text) && len(rows) < most; {
		// Each row gets a splitter of its own, since its fields are kept.
		s := fields.Splitter{Delimiter: delimiter}
		length, err := s.Split(text[at:], true)
		if err != nil {
			break
		}
		line, _ := fields.CutLine(text[at:])
		if at += length; isBlank(line) || isComment(line) {
			continue
		}
		if rows = append(rows, s.Fields); len(rows) == 1 {
			firstEnd = at
		}
	}
	return rows, firstEnd
}

// isHeader reports whether cells cannot be the row of a vertex.
func isHeader(cells []fields.Field, ids *binfmt.IDs) bool {
	b := batch{ids: ids}
	_, isVertex := b.key(cells[0].Text)
	return !isVertex
}

// countsRows reports whether the first column counts from 0 or from 1.
func countsRows(rows [][]fields.Field) bool {
	firsts := make([]string, len(rows))
	for i, cells := range rows {
		firsts[i] = string(cells[0].Text)
	}
	return fields.CountsFrom(firsts, 0) || fields.CountsFrom(firsts, 1)
}

// fits reports whether each row has a vertex of its own, and a parent.
func (l layout) fits(rows [][]fields.Field, ids *binfmt.IDs) bool {
	b := l.newBatch(ids)
	for _, cells := range rows {
		if len(cells) <= max(l.vertex, l.parent) || b.err != nil {
			return false
		}
		b.addText(cells[l.vertex].Text, cells[l.parent].Text)
	}
	b.resolve()
	seen := map[uint64]bool{}
	for _, r := range b.rows {
		seen[r.vertex] = true
	}
	return len(seen) == len(rows)
}
