package sniff

import (
	"regexp"
	"slices"
	"strings"

	"github.com/sdfs-big/sdfs-big/convert/internal/columns"
	"github.com/sdfs-big/sdfs-big/internal/fields"
)

// form is what the cells of a column hold. Only the first two are forms of ids.
type form string

const (
	labels    form = "labels"
	integers  form = "integers"
	fractions form = "fractions"
	dates     form = "dates or times"
	marks     form = "marks of the edge's kind"
	nothing   form = "nothing"
)

var (
	// Parquet's sample spells a time with the name of its type.
	dateOrTime = regexp.MustCompile(`^((19|20)\d\d[-/]\d\d?[-/]\d\d?|\d\d?[-/.]\d\d?[-/.](19|20)\d\d|\d\d?:\d\d:\d\d)([ T.Z+-][\d:.+\- APMUTCZ]*)?$|^(TIMESTAMP|INT96) `)
	edgeMark   = regexp.MustCompile(`^([-<>=+|→]+|(?i:(boolean )?(true|false)))$`)
)

// column is one column of a sample.
type column struct {
	index int
	name  string
	// meaning is what the name says of the cells.
	meaning columns.Meaning
	form    form
	// cells lacks the missing values, and numbers holds them if they are all ids that are integers.
	cells    []string
	numbers  []uint64
	distinct map[string]bool
}

func newColumn(index int, name string, rows [][]string) *column {
	c := &column{index: index, name: name, meaning: columns.MeaningOf(name), form: labels, distinct: map[string]bool{}}
	for _, r := range rows {
		if index < len(r) && (!fields.IsMissing(r[index]) || r[index] == "-") {
			c.cells = append(c.cells, r[index])
			c.distinct[r[index]] = true
		}
	}
	switch {
	case len(rows) == 0:
	case len(c.cells) == 0:
		c.form = nothing
	case c.mostly(dateOrTime.MatchString):
		c.form = dates
	case c.mostly(fields.IsNumber) && slices.ContainsFunc(c.cells, isFraction):
		c.form = fractions
	case c.mostly(isWhole):
		c.form, c.numbers = integers, fields.Integers(c.cells)
	case c.mostly(edgeMark.MatchString):
		c.form = marks
	}
	return c
}

func isWhole(cell string) bool { return fields.IsInteger(strings.TrimPrefix(cell, "-")) }

// isFraction also takes a decimal comma, unless it could set off thousands.
func isFraction(cell string) bool {
	if !fields.HasThousands([]byte(cell)) {
		cell = strings.Replace(cell, ",", ".", 1)
	}
	return strings.ContainsAny(cell, ".-") && !isWhole(cell) && fields.IsFraction(cell)
}

// mostly allows for a stray row, such as a repeated header.
func (c *column) mostly(holds func(string) bool) bool {
	allowed := len(c.cells) / 10
	for i := 0; i < len(c.cells) && allowed >= 0; i++ {
		if !holds(c.cells[i]) {
			allowed--
		}
	}
	return allowed >= 0 && len(c.cells) > 0
}

func (c *column) holdsIDs() bool { return c.form == labels || c.form == integers }

// flaw says why a column cannot hold ends, or is empty if it can.
func (c *column) flaw() string {
	switch {
	case c.meaning >= columns.RowID:
		return "is named like " + c.meaning.String()
	case c.holdsIDs(), c.form == fractions && c.meaning == columns.Thing: // arXiv's 0704.0001 under paper_id
		return ""
	}
	return "holds " + string(c.form)
}

// shared counts the values that two columns both have.
func shared(a, b *column) (count int) {
	for value := range a.distinct {
		if b.distinct[value] {
			count++
		}
	}
	return count
}

// loops counts the rows with one value in both columns.
func loops(a, b *column) (count int) {
	for i := range min(len(a.cells), len(b.cells)) {
		if a.cells[i] == b.cells[i] {
			count++
		}
	}
	return count
}

// sharedLabels is shared, but for labels only: small integers meet by chance. It is
// also 0 where one column mostly copies the other, as a name may copy an id.
func sharedLabels(a, b *column) int {
	if a.form != labels || b.form != labels || 2*loops(a, b) > len(a.cells) {
		return 0
	}
	return shared(a, b)
}

// sharesMost reports whether more than half of each column's values are in the other.
func sharesMost(a, b *column) bool { return 2*shared(a, b) > max(len(a.distinct), len(b.distinct)) }

// sharesMany reports whether a tenth of the values of the poorer column are in the other.
func sharesMany(a, b *column) bool {
	return a.form == b.form && 10*shared(a, b) >= max(1, min(len(a.distinct), len(b.distinct)))
}
