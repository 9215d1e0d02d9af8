package sniff

import (
	"slices"
	"strings"
	"unicode"

	"github.com/sdfs-big/sdfs-big/convert/internal/columns"
	"github.com/sdfs-big/sdfs-big/internal/fields"
	"github.com/sdfs-big/sdfs-big/internal/tabular"
)

// verdict is what the first row of a table is. Above integers, a row of text is plainly a
// header. Above labels it may as well be an edge, and a wrong guess adds or loses one. So it
// is compared with the rows below, and where that leaves a doubt, the user is warned or asked.
type verdict uint8

const (
	isEdge verdict = iota
	likelyEdge
	undecided
	likelyHeader
	isHeader
)

// judge goes by the names in a row, by its numbers, and by whether its ids occur again.
func (t *table) judge(at int) verdict {
	r := t.rows[at]
	body := slices.DeleteFunc(slices.Clone(t.rows[at:]), func(other tabular.Row) bool { return slices.Equal(other.Cells, r.Cells) })
	if isPandasHeader(r, body) {
		return isHeader
	}
	ids := t.likelyEnds(r, body)
	a, b := r.Cell(ids[0]), r.Cell(ids[1])
	if fields.IsNumber(a) || fields.IsNumber(b) {
		return isEdge
	}
	known, recurs, isPaired := areKnown(r.Cells), t.recurs(r, ids), t.hasPairedNames(r.Cells, body)
	isNamed, hasWord := known || columns.IsColumnWord(a) && columns.IsColumnWord(b), columns.IsColumnWord(a) || columns.IsColumnWord(b)
	idContrasts, otherContrast, hasNumber := contrasts(r, body, ids)
	switch {
	case isNamed && !otherContrast && (recurs || known && len(body) > 0 && areKnown(body[0].Cells)):
		return undecided
	case isNamed && hasNumber:
		return likelyHeader
	case isNamed, otherContrast && !recurs && !hasNumber && (columns.Twins(a, b) || columns.IsColumnWord(r.Cell(2)) || len(columns.Pairs(r.Cells)) > 0):
		return isHeader
	case otherContrast && !recurs && !hasNumber:
		return likelyHeader
	case otherContrast && recurs != hasNumber:
		return undecided
	case recurs, hasNumber && !hasWord:
		return isEdge
	case isPaired && slices.ContainsFunc(r.Cells, columns.IsColumnWord), idContrasts == 2 && columns.Twins(a, b), idContrasts > 0 && hasWord:
		return isHeader
	case isPaired && len(body) > 0, idContrasts == 2, idContrasts == 1 && len(body) >= 5, isAloneUnquoted(r, body, ids):
		return likelyHeader
	}
	return t.bySpelling(a, b, body, ids)
}

// inContext settles a doubtful verdict by what lies outside the rows: a header
// elsewhere, or a format that has none.
func (t *table) inContext(found verdict, top int) verdict {
	p := t.opt.Previous
	isHeadless := t.opt.Style == EdgeList || slices.Contains([]string{".el", ".wel", ".e", ".edges", ".edgelist", ".ncol"}, t.opt.Extension)
	switch {
	case found == isEdge, found == isHeader, found == likelyHeader && t.isNumeric(top+1):
	case t.opt.IntegerIDs:
		return likelyHeader
	case t.hasCommentHeader(), p != nil && p.IsEmpty && p.HasHeader, found != likelyHeader && (isHeadless || p != nil && p.Names == nil && !p.IsEmpty):
		return isEdge
	case found == undecided && p != nil && p.Names != nil:
		return likelyEdge
	}
	return found
}

// likelyEnds returns the columns in which a row is compared with those below: the
// ends by the flags, by the row as a header, or by the other rows alone.
func (t *table) likelyEnds(r tabular.Row, body []tabular.Row) [2]int {
	if len(t.opt.Columns) > 0 {
		if index, err := columns.Pick(r.Cells, t.opt.Columns); err == nil {
			return index
		}
	} else if index, ok := columns.Known(r.Cells); ok {
		return index
	}
	if index, ok := columns.Numbered(r.Cells); ok {
		return index
	}
	choice, err := Ends(Columns{Wanted: Wanted{Previous: t.opt.Previous}, Names: make([]string, len(r.Cells)), Rows: t.values(body)})
	if err != nil || columns.IsColumnWord(r.Cell(0)) && columns.IsColumnWord(r.Cell(1)) {
		return [2]int{0, 1}
	}
	return choice.Index
}

// recurs reports whether one of a row's ids is in another edge. It searches the whole
// sample, not only the rows that were kept.
func (t *table) recurs(r tabular.Row, ids [2]int) bool {
	a, b, splitter := r.Cell(ids[0]), r.Cell(ids[1]), t.Splitter()
	for rest := t.sample.Lines[r.End:]; len(rest) > 0; {
		kind, n, err := t.Next(&splitter, rest, true)
		if rest = rest[n:]; kind == tabular.DataRow && err == nil && len(splitter.Fields) > max(ids[0], ids[1]) {
			x, y := string(splitter.Fields[ids[0]].Text), string(splitter.Fields[ids[1]].Text)
			if x != "" && y != "" && ((x == a) != (y == b) || x != a && (x == b || y == a)) {
				return true
			}
		}
	}
	return false
}

// contrasts finds the columns that have text in the row and numbers below it, and any
// number in the row beside its ids.
func contrasts(r tabular.Row, body []tabular.Row, ids [2]int) (ofIDs int, ofOthers, hasNumber bool) {
	for i, cell := range r.Cells {
		isID := i == ids[0] || i == ids[1]
		isContrast := !fields.IsMissing(cell) && !fields.IsNumber(cell) && allCells(body, i, fields.IsNumber)
		ofOthers, hasNumber = ofOthers || !isID && isContrast, hasNumber || !isID && fields.IsNumber(cell)
		if isID && isContrast {
			ofIDs++
		}
	}
	return ofIDs, ofOthers, hasNumber
}

// isPandasHeader recognises the unnamed index of pandas and R, and the default names 0, 1, 2 above labels.
func isPandasHeader(r tabular.Row, body []tabular.Row) bool {
	if r.Cell(0) == "" && len(r.Cells) >= 3 {
		return allCells(body, 0, func(string) bool { return true }) && (!fields.IsNumber(r.Cells[1]) || fields.CountsFrom(r.Cells[1:], 0))
	}
	return fields.CountsFrom(r.Cells, 0) && len(body) >= fewRows && !anyCell(body, [2]int{0, 1}, fields.IsNumber)
}

// isAloneUnquoted reports whether the writer quoted all ids, needlessly, but those of this row.
func isAloneUnquoted(r tabular.Row, body []tabular.Row, ids [2]int) bool {
	isQuoted := func(r tabular.Row) bool {
		return r.Cell(ids[0]) != "" && r.Cell(ids[1]) != "" && r.Quoted[ids[0]] && r.Quoted[ids[1]]
	}
	isBare := func(id string) bool { return !strings.ContainsAny(id, " \t\r\n,;|\"") }
	return len(body) >= 2 && !slices.Contains(r.Quoted, true) && tabular.All(body, isQuoted) && anyCell(body, ids, isBare)
}

// bySpelling judges two labels that are found nowhere else. As an edge they would be a
// component of their own, which is usual in some graphs only.
func (t *table) bySpelling(a, b string, body []tabular.Row, ids [2]int) verdict {
	const manyRows = 30
	isSpaced, lone := t.Delimiter == fields.Blank, loneRows(body, ids) // fields between spaces seldom have a header
	isRole := func(id string) bool { return columns.IsColumnWord(id) || columns.IsRole(id) }
	isCoded := func(id string) bool { return strings.ContainsAny(id, "0123456789/@") }
	isOdd := func(id string) bool {
		return anyCell(body[:1], ids, func(usual string) bool {
			return styleOf(id) != styleOf(usual) && !anyCell(body, ids, func(other string) bool { return styleOf(other) != styleOf(usual) })
		})
	}
	hasOneLength := len(a) == len(b) && !anyCell(body, ids, func(id string) bool { return len(id) != len(a) })
	switch twins := columns.Twins(a, b); {
	case twins && !anyCell(body, ids, isKinOf(a)) && (len(body) > 0 || columns.IsColumnWord(a[:len(a)-1])), !twins && !isSpaced && isRole(a) && isRole(b):
		return likelyHeader // u,v above ann,bo
	case twins && len(a) == 1 && len(body) > 0 && !strings.EqualFold(a, "a"), columns.IsColumnWord(a), columns.IsColumnWord(b):
		return undecided
	case twins && len(body) > 0: // n1,n2 above n3,n4
		return likelyEdge
	case isCoded(a) && isCoded(b), hasOneLength && len(body) >= 20:
		return isEdge
	case hasOneLength, len(body) == 0, (isCoded(a) || isCoded(b)) && anyCell(body, ids, isCoded):
		return likelyEdge
	case isOdd(a) && isOdd(b) && len(body) >= 2, len(body) >= manyRows && lone*manyRows < len(body) && !isSpaced:
		return likelyHeader
	case isOdd(a), isOdd(b), isRole(a), isRole(b), allCells(body, ids[0], fields.IsNumber), allCells(body, ids[1], fields.IsNumber):
	case isSpaced && (len(body) < manyRows || lone > 0), t.isWhole() && 2*lone >= len(body):
		return likelyEdge
	}
	return undecided
}

// isKinOf matches the labels that differ from this one only in their number, or their last letter.
func isKinOf(label string) func(string) bool {
	return func(id string) bool {
		return !isWord(id) && spelling(id) == spelling(label) || len(id) == len(label) && strings.HasPrefix(id, label[:len(label)-1])
	}
}

// styleOf tells alice, Alice, ALICE and a1 apart.
func styleOf(id string) [3]bool {
	isPlain := !strings.ContainsFunc(id, unicode.IsDigit)
	return [3]bool{isPlain, isPlain && strings.IndexFunc(id, unicode.IsUpper) == 0, isPlain && strings.ContainsFunc(id, unicode.IsLower)}
}

// loneRows counts the rows that share no id with another.
func loneRows(rows []tabular.Row, ids [2]int) int {
	uses := map[string]int{}
	for _, r := range rows {
		uses[r.Cell(ids[0])]++
		uses[r.Cell(ids[1])]++
	}
	return len(slices.DeleteFunc(slices.Clone(rows), func(r tabular.Row) bool { return uses[r.Cell(ids[0])]+uses[r.Cell(ids[1])] > 2 }))
}
