package tabular

import (
	"bytes"
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/sdfs-big/sdfs-big/internal/fields"
)

// delimiters are those that are found unasked, in the order that settles ties. Hive writes Ctrl-A.
const delimiters = "\x01\t,;| "

var delimiterNames = map[string]string{"\x01": "Ctrl-A", "\t": "tabs", ",": "commas", ";": "semicolons", "|": "pipes", " ": "spaces"}

// DelimiterName is for messages.
func (l *Layout) DelimiterName() string {
	delimiter := string([]byte{l.Delimiter}) + l.DelimiterTail
	return cmp.Or(delimiterNames[delimiter], fmt.Sprintf("%q", delimiter))
}

// TitleRows is how far down a header is looked for.
const TitleRows = 20

// Clues say what a row looks like when it is split rightly.
type Clues struct {
	IsHeader func(cells []string) bool
	HasIDs   func(Row) bool
	// IsSure is set if one such row or header is proof, whatever the other rows are like.
	IsSure bool
	// ByName is the delimiter that the file's name suggests, or 0.
	ByName byte
}

// trial is how well one delimiter splits the first rows.
type trial struct {
	Layout
	rows []Row
	// even counts the rows of the usual width, and ids those that have ids,
	// or would but for an empty field.
	width, even, ids int
	hasHeader        bool
}

func (l *Layout) try(delimiter byte, s Sample, from int, clues Clues) trial {
	const most = 200
	t, gaps := trial{Layout: *l}, 0
	t.Delimiter = delimiter
	t.rows, _ = t.FirstRows(s, from, most)
	if len(t.rows) > 2 && t.rows[1].AfterBlank && len(bytes.Fields(t.rows[0].Text)) > 3 && !bytes.ContainsAny(t.rows[0].Text, "\t,;|") {
		t.rows = t.rows[1:] // a title
	}
	t.width = UsualWidth(t.rows)
	for i, r := range t.rows {
		if len(r.Cells) >= 2 && len(r.Cells) <= t.width && r.Fields >= t.width {
			t.even++
		}
		switch a, b := r.Cell(0), r.Cell(1); {
		case r.Fields >= 2 && clues.HasIDs(r):
			t.ids++
		case len(r.Cells) >= 2 && (a == "" || b == "") && fields.IsInteger(a+b):
			gaps++
		case i < TitleRows && t.ids == 0 && (clues.IsSure || len(r.Cells) == t.width) && !strings.ContainsAny(strings.Join(r.Cells, ""), "\t,;|"):
			t.hasHeader = t.hasHeader || clues.IsHeader(r.Cells)
		}
	}
	t.ids += gaps * min(t.ids, 1)
	return t
}

func (t trial) isEven() bool { return t.width >= 2 && t.even == len(t.rows) }

// longDelimiter matches a row such as MovieLens's 1::2::5. Between labels, as in
// std::vector, the same marks are as often part of an id.
var longDelimiter = regexp.MustCompile(`^\d+(::|\|\||->|=>|--)\d+(::|\|\||$)`)

// FindDelimiter sets the delimiter, by the rows from an offset. It prefers the one that
// gives a header, then the one that gives ids, then the one that gives rows of equal
// width. If two are as good, it sets the first and returns an error.
func (l *Layout) FindDelimiter(s Sample, from int, clues Clues) (err error) {
	var trials []trial
	for _, delimiter := range []byte(delimiters) {
		trials = append(trials, l.try(delimiter, s, from, clues))
	}
	hive, marks, spaced := trials[0], trials[1:len(trials)-1], trials[len(trials)-1]
	withIDs := slices.MaxFunc(trials, func(a, b trial) int { return a.ids - b.ids })
	headed := slices.IndexFunc(trials, func(t trial) bool {
		return t.hasHeader && (clues.IsSure || 2*t.even > len(t.rows) && t.ids == withIDs.ids)
	})
	best := slices.MaxFunc(marks, func(a, b trial) int { return a.even*len(b.rows) - b.even*len(a.rows) })
	switch long := spaced.longDelimiter(); {
	case headed >= 0:
		best = trials[headed]
	case withIDs.ids > 0 && (clues.IsSure || 2*withIDs.ids >= len(withIDs.rows)):
		best = withIDs
	case long != "":
		best.Delimiter, best.DelimiterTail = long[0], long[1:]
	case 2*hive.even > len(hive.rows): // no label holds it
		best = hive
	case best.even == 0, 2*best.even < len(best.rows) && spaced.even >= best.even:
		best = spaced
	case best.Delimiter != '\t':
		best, err = best.against(trials[1:], clues.ByName)
	case spaced.isEven() && !All(best.rows, func(r Row) bool { return r.Fields >= 2 }):
		best = spaced
	}
	l.Dialect = best.Dialect
	return err
}

// longDelimiter returns the one that is in the first cell of every row, and in no second.
func (t trial) longDelimiter() string {
	if len(t.rows) == 0 {
		return ""
	}
	match := longDelimiter.FindStringSubmatch(t.rows[len(t.rows)-1].Cell(0))
	if match == nil || !All(t.rows, func(r Row) bool {
		return strings.Contains(r.Cell(0), match[1]) && !strings.Contains(r.Cell(1), match[1])
	}) {
		return ""
	}
	return match[1]
}

// against deals with text that more than one delimiter splits evenly.
func (t trial) against(rivals []trial, byName byte) (trial, error) {
	dangles := func(r Row) bool {
		return strings.HasSuffix(r.Cell(0), string(t.Delimiter)) || strings.HasSuffix(r.Cell(1), string(t.Delimiter))
	}
	hasValue := func(r Row) bool { return fields.IsNumber(r.Cell(2)) || strings.HasPrefix(r.Cell(2), "{") }
	for _, rival := range rivals {
		switch isBlank := rival.Delimiter == fields.Blank; {
		case rival.Delimiter == t.Delimiter, rival.width < 2:
		case isBlank && All(rival.rows, dangles): // as in a, b
		case isBlank && (All(rival.rows, hasValue) || rival.isEven() && t.even < len(t.rows)-1):
			return rival, nil
		case !rival.isEven(), isBlank && rival.width >= t.width && t.isEven(): // as in Ann Lee,Bo Chen
		case !isBlank && t.isFollowedBySpace() && !rival.isFollowedBySpace():
			return rival, nil // as in Lee, Ann;Chen, Bo
		case t.Delimiter != byName || !isBlank && rival.width >= t.width:
			return t, fmt.Errorf("the fields could be separated by %s or by %s: pass --delimiter", t.DelimiterName(), rival.DelimiterName())
		}
	}
	return t, nil
}

func (t trial) isFollowedBySpace() bool {
	return All(t.rows, func(r Row) bool {
		_, rest, _ := bytes.Cut(r.Text, []byte{t.Delimiter})
		return fields.StartsWithAny(rest, " ")
	})
}

// EvenDelimiter returns the first delimiter, spaces aside, that gives rows of equal width, or 0.
func (l *Layout) EvenDelimiter(s Sample, from int, clues Clues) byte {
	for _, delimiter := range []byte(strings.TrimSuffix(delimiters, " ")) {
		if l.try(delimiter, s, from, clues).isEven() {
			return delimiter
		}
	}
	return 0
}
