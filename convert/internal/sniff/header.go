package sniff

import (
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/sdfs-big/sdfs-big/convert/internal/columns"
	"github.com/sdfs-big/sdfs-big/internal/fields"
)

// Above integers, a row of text is plainly a header. Above labels it may as well
// be an edge, and a wrong guess adds or loses one without a trace. So the first
// row is weighed against the rows below it, and where the evidence is missing or
// divided the user is asked.

// verdict is what the first row of a table is.
type verdict uint8

const (
	undecided verdict = iota
	isEdge
	likelyEdge
	isHeader
	likelyHeader
)

// evidence compares one row with the rows below it.
type evidence struct {
	row
	body []row
	ids  [2]int
	// recurs is set if one of the row's ids is an id further down.
	recurs bool
	// isPaired is set if two cells read like the names of the ends.
	isPaired bool
	// isSpaced is set for fields between spaces, which seldom have a header, and
	// isWhole if body is all the rest of the file.
	isSpaced, isWhole bool
}

func (t *table) weigh(at int) evidence {
	e := evidence{row: t.rows[at], isSpaced: t.Delimiter == fields.Blank}
	e.isWhole = t.sample.Complete && len(t.rows) < EvidenceRows
	for _, r := range t.rows[at+1:] {
		if !slices.Equal(r.cells, e.cells) {
			e.body = append(e.body, r)
		}
	}
	e.ids = t.likelyEnds(e.row, e.body)
	e.recurs, e.isPaired = t.recurs(e.row, e.ids), t.hasPairedNames(e.cells, e.body)
	return e
}

// likelyEnds returns the columns in which a row is compared with those below: the
// ends by the flags, by the row as a header, or by the other rows alone.
func (t *table) likelyEnds(r row, body []row) [2]int {
	if len(t.opt.Columns) > 0 {
		if index, err := columns.Pick(r.cells, t.opt.Columns); err == nil {
			return index
		}
	} else if index, ok := columns.Known(r.cells); ok {
		return index
	}
	if index, ok := columns.Numbered(r.cells); ok {
		return index
	}
	if len(r.cells) > 1 && columns.IsColumnWord(r.cells[0]) && columns.IsColumnWord(r.cells[1]) {
		return [2]int{0, 1}
	}
	below := Columns{Wanted: Wanted{Previous: t.opt.Previous}, Names: make([]string, len(r.cells))}
	for _, other := range body {
		below.Rows = append(below.Rows, t.values(other))
	}
	if choice, err := Ends(below); err == nil {
		return choice.Index
	}
	return [2]int{0, 1}
}

// recurs searches the whole sample, not only the rows that were kept.
func (t *table) recurs(r row, ids [2]int) bool {
	a, b := r.cell(ids[0]), r.cell(ids[1])
	splitter := t.Splitter()
	for rest := t.sample.Lines[r.end:]; len(rest) > 0; {
		kind, n, err := t.Next(&splitter, rest, true)
		rest = rest[n:]
		if kind != DataRow || err != nil || len(splitter.Fields) <= max(ids[0], ids[1]) {
			continue
		}
		x, y := splitter.Fields[ids[0]].Text, splitter.Fields[ids[1]].Text
		if string(x) == a && string(y) == b || len(x) == 0 || len(y) == 0 {
			continue
		}
		if string(x) == a || string(x) == b || string(y) == a || string(y) == b {
			return true
		}
	}
	return false
}

func (e evidence) verdict() verdict {
	a, b := e.cell(e.ids[0]), e.cell(e.ids[1])
	_, known := columns.Known(e.cells)
	words := columns.IsColumnWord(a) && columns.IsColumnWord(b)
	contrasts, otherContrast, otherNumber := e.contrasts()
	switch {
	case e.isPandasHeader():
		return isHeader
	case fields.IsNumber(a) || fields.IsNumber(b):
		return isEdge
	case (known || words) && e.recurs && !otherContrast, known && len(e.body) > 0 && hasKnownNames(e.body[0]) && !otherContrast:
		return undecided
	case (known || words) && otherNumber:
		return likelyHeader
	case known, words:
		return isHeader
	case otherContrast && !e.recurs && !otherNumber:
		if columns.Twins(a, b) || columns.IsColumnWord(e.cell(2)) || len(columns.Pairs(e.cells)) > 0 {
			return isHeader
		}
		return likelyHeader
	case otherContrast && e.recurs != otherNumber:
		return undecided
	case e.recurs, otherNumber && !columns.IsColumnWord(a) && !columns.IsColumnWord(b):
		return isEdge
	case e.isPaired && slices.ContainsFunc(e.cells, columns.IsColumnWord):
		return isHeader
	case e.isPaired && len(e.body) > 0:
		return likelyHeader
	case contrasts == 2 && columns.Twins(a, b), contrasts > 0 && (columns.IsColumnWord(a) || columns.IsColumnWord(b)):
		return isHeader
	case contrasts == 2, contrasts == 1 && len(e.body) >= 5, e.bodyIsQuoted():
		return likelyHeader
	}
	return e.byShape(a, b)
}

// byShape compares the spelling of the row's ids with that of the ids below.
func (e evidence) byShape(a, b string) verdict {
	sameStem := func(id string) bool {
		return id != stem(id) && len(a) > 1 && (stem(id) == stem(a) || stem(id) == stem(b))
	}
	samePrefix := func(id string) bool { return strings.HasPrefix(id, a[:len(a)-1]) }
	otherLength := func(id string) bool { return len(id) != len(a) }
	coded := func(id string) bool { return strings.ContainsAny(id, "0123456789/@") }
	sameLength := len(e.body) > 0 && len(a) == len(b) && !anyCell(e.body, e.ids, otherLength)
	isNameOrRole := func(id string) bool { return columns.IsColumnWord(id) || columns.IsRole(id) }
	twins := columns.Twins(a, b)
	switch {
	case twins && anyCell(e.body, e.ids, sameStem), twins && sameLength && (strings.EqualFold(a, "a") || len(a) > 1 && anyCell(e.body, e.ids, samePrefix)):
		return likelyEdge
	case twins && sameLength:
		return undecided
	case twins && len(e.body) > 0 && len(a) > 1, twins && columns.IsColumnWord(stem(a)):
		return likelyHeader
	case twins && len(e.body) > 0 && !anyCell(e.body, e.ids, func(id string) bool { return len(id) == 1 }):
		return likelyHeader
	case !twins && !e.isSpaced && isNameOrRole(a) && isNameOrRole(b):
		return likelyHeader
	case twins && len(e.body) > 0, columns.IsColumnWord(a), columns.IsColumnWord(b):
		return undecided
	case coded(a) && coded(b), sameLength && len(e.body) >= 20:
		return isEdge
	case sameLength, len(e.body) == 0, (coded(a) || coded(b)) && anyCell(e.body, e.ids, coded):
		return likelyEdge
	}
	return e.byCompany(a, b)
}

// byCompany judges two plain words that are found nowhere else. As an edge they
// would be a component of their own, which is usual in some graphs only.
func (e evidence) byCompany(a, b string) verdict {
	const manyRows = 30
	oddA, oddB := e.isOddlySpelled(a), e.isOddlySpelled(b)
	lone := e.loneRows()
	aboveNumbers, _, _ := e.contrasts()
	switch {
	case oddA && oddB && len(e.body) >= 2, len(e.body) >= manyRows && lone*manyRows < len(e.body) && !e.isSpaced:
		return likelyHeader
	case oddA, oddB, aboveNumbers > 0, columns.IsRole(a), columns.IsRole(b):
		return undecided
	case e.isSpaced && (len(e.body) < manyRows || lone > 0), e.isWhole && 2*lone >= len(e.body):
		return likelyEdge
	}
	return undecided
}

// isOddlySpelled reports whether the ids below all have one style, and id another.
func (e evidence) isOddlySpelled(id string) bool {
	usual := styleOf(e.body[0].cell(e.ids[0]))
	return styleOf(id) != usual && !anyCell(e.body, e.ids, func(other string) bool { return styleOf(other) != usual })
}

// style tells alice, Alice, ALICE and a1 apart.
type style struct{ startsUpper, hasLower, hasDigit bool }

func styleOf(id string) style {
	first, _ := utf8.DecodeRuneInString(id)
	if strings.ContainsFunc(id, unicode.IsDigit) {
		return style{hasDigit: true}
	}
	return style{startsUpper: unicode.IsUpper(first), hasLower: strings.ContainsFunc(id, unicode.IsLower)}
}

// loneRows counts the rows below that share no id with another.
func (e evidence) loneRows() (n int) {
	uses := map[string]int{}
	for _, r := range e.body {
		uses[r.cell(e.ids[0])]++
		uses[r.cell(e.ids[1])]++
	}
	for _, r := range e.body {
		if uses[r.cell(e.ids[0])] == 1 && uses[r.cell(e.ids[1])] == 1 {
			n++
		}
	}
	return n
}

// contrasts finds the columns that have text in the row and numbers below it.
func (e evidence) contrasts() (ids int, other, otherNumber bool) {
	for i, cell := range e.cells {
		isID := i == e.ids[0] || i == e.ids[1]
		switch {
		case fields.IsMissing(cell):
		case fields.IsNumber(cell):
			otherNumber = otherNumber || !isID
		case !allCells(e.body, i, fields.IsNumber):
		case isID:
			ids++
		default:
			other = true
		}
	}
	return ids, other, otherNumber
}

// isPandasHeader recognises the unnamed index column of pandas and R, and the
// default names 0, 1, 2 above labels.
func (e evidence) isPandasHeader() bool {
	if len(e.body) == 0 {
		return false
	}
	if e.cell(0) == "" && len(e.cells) >= 3 {
		return allCells(e.body, 0, func(string) bool { return true }) && (!fields.IsNumber(e.cells[1]) || fields.CountsFrom(e.cells[1:], 0))
	}
	return fields.CountsFrom(e.cells, 0) && len(e.body) >= 3 && !anyCell(e.body, e.ids, fields.IsNumber)
}

// bodyIsQuoted reports whether the writer quoted all ids but those of this row.
func (e evidence) bodyIsQuoted() bool {
	quotes := func(r row) (n int) {
		for _, i := range e.ids {
			if i < len(r.quoted) && r.quoted[i] {
				n++
			}
		}
		return n
	}
	needless := func(id string) bool { return !strings.ContainsAny(id, " \t\r\n,;|\"") }
	return len(e.body) >= 2 && quotes(e.row) == 0 && anyCell(e.body, e.ids, needless) &&
		!slices.ContainsFunc(e.body, func(r row) bool { return quotes(r) < 2 })
}
