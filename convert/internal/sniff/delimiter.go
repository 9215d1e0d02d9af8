package sniff

import (
	"bytes"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/sdfs-big/sdfs-big/convert/internal/columns"
	"github.com/sdfs-big/sdfs-big/internal/fields"
)

// DelimiterName is for messages.
func (l *Layout) DelimiterName() string {
	if l.DelimiterTail != "" {
		return fmt.Sprintf("%q", append([]byte{l.Delimiter}, l.DelimiterTail...))
	}
	return delimiterName(l.Delimiter)
}

// longDelimiter matches a row such as MovieLens's 1::2::5. Between labels, as in
// std::vector, the same marks are as often part of an id.
var longDelimiter = regexp.MustCompile(`^\d+(::|\|\||->|=>|--)\d+(::|\|\||$)`)

// findDelimiter settles how rows are split, unless the user has.
func (t *table) findDelimiter() (err error) {
	if (t.Delimiter == 0 || t.Delimiter == ',') && t.opt.Style <= EdgeList && IsTuples(t.sample) {
		t.Delimiter, t.Tuples = ',', true
	}
	if t.Delimiter != 0 {
		return nil
	}
	spaced := t.try(fields.Blank)
	if n := len(spaced.rows); n > 0 {
		match := longDelimiter.FindStringSubmatch(spaced.rows[n-1].cell(0))
		if match != nil && spaced.all(func(r row) bool {
			return strings.Contains(r.cell(0), match[1]) && !strings.Contains(r.cell(1), match[1])
		}) {
			t.Delimiter, t.DelimiterTail = match[1][0], match[1][1:]
			return nil
		}
	}
	var byName byte
	if t.opt.Style == CSV || t.opt.Extension == ".csv" {
		byName = ','
	}
	t.Delimiter, err = t.detectDelimiter(spaced, byName)
	return err
}

func delimiterName(delimiter byte) string {
	switch delimiter {
	case fields.Blank:
		return "spaces"
	case '\t':
		return "tabs"
	case fields.CtrlA:
		return "Ctrl-A"
	case ',':
		return "commas"
	case ';':
		return "semicolons"
	case '|':
		return "pipes"
	}
	return fmt.Sprintf("%q", delimiter)
}

// trial is how well one delimiter splits the first rows.
type trial struct {
	delimiter byte
	rows      []row
	width     int
	// even counts the rows of that width, integers those that start with two
	// integers, and gaps those that would but for an empty field.
	even, integers, gaps int
	knownHeader          bool
}

func (t *table) try(delimiter byte) trial { return newTrial(delimiter, t.trialRows(delimiter)) }

func (t *table) trialRows(delimiter byte) []row {
	const most = 200
	l := t.Layout
	l.Delimiter = delimiter
	rows, _ := l.firstRows(t.sample, t.Skip, most)
	return rows
}

func newTrial(delimiter byte, rows []row) trial {
	t := trial{delimiter: delimiter, rows: rows}
	if len(t.rows) > 2 && t.rows[1].afterBlank && isProse(t.rows[0].text) {
		t.rows = t.rows[1:]
	}
	t.width = usualWidth(t.rows)
	for i, r := range t.rows {
		if len(r.cells) < 2 {
			continue
		}
		if len(r.cells) <= t.width && r.fields >= t.width {
			t.even++
		}
		switch a, b := r.cells[0], r.cells[1]; {
		case fields.IsInteger(a) && fields.IsInteger(b):
			t.integers++
		case a == "" && fields.IsInteger(b), fields.IsInteger(a) && b == "":
			t.gaps++
		case i < titleRows && len(r.cells) == t.width && t.integers == 0 && !strings.ContainsAny(strings.Join(r.cells, ""), "\t,;|"):
			_, known := columns.Known(r.cells)
			t.knownHeader = t.knownHeader || known
		}
	}
	return t
}

// isProse reports whether a line can only be a title, or a row split at spaces.
func isProse(line []byte) bool {
	return len(bytes.Fields(line)) > 3 && !bytes.ContainsAny(line, "\t,;|")
}

func (t trial) isEven() bool { return t.width >= 2 && t.even == len(t.rows) }

// detectDelimiter prefers the delimiter that gives a known header, then the one
// that gives integer ids, then the one that gives rows of equal width.
func (t *table) detectDelimiter(spaced trial, hint byte) (byte, error) {
	var trials []trial
	var absent []row // delimiters that do not occur all give these rows
	for _, delimiter := range []byte(fields.Delimiters) {
		switch {
		case delimiter == fields.Blank:
			trials = append(trials, spaced)
		case bytes.IndexByte(t.sample.Lines, delimiter) >= 0:
			trials = append(trials, t.try(delimiter))
		default:
			if absent == nil {
				absent = t.trialRows(delimiter)
			}
			trials = append(trials, newTrial(delimiter, absent))
		}
	}
	return bestDelimiter(trials, hint)
}

func bestDelimiter(trials []trial, hint byte) (byte, error) {
	if hive := trials[0]; 2*hive.even > len(hive.rows) {
		return fields.CtrlA, nil // no label holds it
	}
	trials = trials[1:]
	blank := trials[len(trials)-1]
	numeric := slices.MaxFunc(trials, func(a, b trial) int {
		return min(a.integers, 1)*(a.integers+a.gaps) - min(b.integers, 1)*(b.integers+b.gaps)
	})
	for _, t := range trials {
		if t.knownHeader && 2*t.even > len(t.rows) && (t.integers > 0 || numeric.integers == 0) && t.integers+t.gaps >= numeric.integers {
			return t.delimiter, nil
		}
	}
	if numeric.integers > 0 && 2*(numeric.integers+numeric.gaps) >= len(numeric.rows) {
		return numeric.delimiter, nil
	}
	marks := trials[:len(trials)-1]
	best := slices.MaxFunc(marks, func(a, b trial) int { return a.even*len(b.rows) - b.even*len(a.rows) })
	if best.even == 0 || 2*best.even < len(best.rows) && blank.even >= best.even {
		return fields.Blank, nil
	}
	if best.delimiter == '\t' {
		if blank.isEven() && !best.all(func(r row) bool { return r.fields >= 2 }) {
			return fields.Blank, nil
		}
		return '\t', nil
	}
	return settleRivals(best, trials, hint)
}

// settleRivals deals with text that more than one delimiter splits evenly.
func settleRivals(best trial, trials []trial, hint byte) (byte, error) {
	for _, rival := range trials {
		if rival.delimiter == best.delimiter || rival.width < 2 {
			continue
		}
		if rival.delimiter == fields.Blank {
			switch {
			case rival.hasCellEndingIn(best.delimiter):
				continue
			case rival.all(func(r row) bool { return fields.IsNumber(r.cell(2)) || strings.HasPrefix(r.cell(2), "{") }),
				rival.isEven() && !best.isEven() && best.even < len(best.rows)-1:
				return fields.Blank, nil
			case rival.width >= best.width && best.isEven():
				continue // as in Ann Lee,Bo Chen
			}
		}
		switch {
		case !rival.isEven():
		case rival.delimiter != fields.Blank && best.all(func(r row) bool { return r.spacedDelimiter }) &&
			!rival.all(func(r row) bool { return r.spacedDelimiter }):
			return rival.delimiter, nil // as in Lee, Ann;Chen, Bo
		case best.delimiter == hint && (rival.delimiter == fields.Blank || rival.width < best.width):
		default:
			return 0, fmt.Errorf("the fields could be separated by %s or by %s: pass --delimiter",
				delimiterName(best.delimiter), delimiterName(rival.delimiter))
		}
	}
	return best.delimiter, nil
}

func (t trial) all(holds func(row) bool) bool {
	return !slices.ContainsFunc(t.rows, func(r row) bool { return !holds(r) })
}

// hasCellEndingIn reports whether the trial leaves another delimiter dangling in
// the first two cells of every row, as splitting "a, b" at spaces does.
func (t trial) hasCellEndingIn(delimiter byte) bool {
	return t.all(func(r row) bool {
		return strings.HasSuffix(r.cell(0), string(delimiter)) || strings.HasSuffix(r.cell(1), string(delimiter))
	})
}
