package sniff

import (
	"cmp"
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/sdfs-big/sdfs-big/convert/internal/columns"
	"github.com/sdfs-big/sdfs-big/internal/fields"
)

// What the cells of a column hold. Only the first two are forms of ids.
const (
	labels    = "labels"
	integers  = "integers"
	fractions = "fractions"
	dates     = "dates or times"
	marks     = "marks of the edge's kind"
	nothing   = "nothing"
)

// day matches 2024-05-01, 1.5.2024, 5/1/24, 1-May-24 and May 1, 2024.
const day = `(19|20)\d\d[-/]\d\d?[-/]\d\d?|\d\d?[-/.]\d\d?([-/.](19|20)|/)\d\d|(\d\d?[- ])?(Jan|Feb|Mar|Apr|May|Ju[nl]|Aug|Sep|Oct|Nov|Dec)[a-z]*( \d\d?,)?[- ](19|20)?\d\d`

var (
	// Parquet's sample spells a time with the name of its type.
	dateOrTime = regexp.MustCompile(`^(` + day + `|\d\d?:\d\d:\d\d)([ T.Z+-][\d:.+\- APMUTCZ]*)?$|^(TIMESTAMP|INT96) `)
	edgeMark   = regexp.MustCompile(`^([-<>=+|→]+|(?i:(boolean )?(true|false)))$`)
)

// column is one column of a sample.
type column struct {
	index int
	// meaning is what the name says of the cells.
	meaning columns.Meaning
	form    string
	// cells lacks the missing values. numbers holds them too, if all are integers from 0.
	cells    []string
	numbers  []uint64
	distinct map[string]bool
	// spelling is that of a typical cell, among the longer ones.
	spelling string
}

func newColumn(index int, name string, rows [][]string) *column {
	c := &column{index: index, meaning: columns.MeaningOf(name), form: labels, distinct: map[string]bool{}}
	for _, r := range rows {
		if index < len(r) && (!fields.IsMissing(r[index]) || r[index] == "-") {
			c.cells, c.distinct[r[index]] = append(c.cells, r[index]), true
		}
	}
	switch {
	case len(c.cells) == 0 && len(rows) > 0:
		c.form = nothing
	case c.mostly(isWhole):
		c.form, c.numbers = integers, fields.Integers(c.cells)
	case c.mostly(dateOrTime.MatchString):
		c.form = dates
	case c.mostly(edgeMark.MatchString):
		c.form = marks
	}
	if c.mostly(fields.IsNumber) && slices.ContainsFunc(c.cells, isFraction) {
		c.form, c.numbers = fractions, nil
	}
	if sorted := slices.SortedFunc(maps.Keys(c.distinct), func(a, b string) int { return cmp.Or(len(a)-len(b), strings.Compare(a, b)) }); len(sorted) > 0 {
		c.spelling = spelling(sorted[len(sorted)*3/4])
	}
	return c
}

func isWhole(cell string) bool { return fields.IsInteger(strings.TrimPrefix(cell, "-")) }

// isFraction also takes a decimal comma, unless it could set off thousands.
func isFraction(cell string) bool {
	hasComma := !isWhole(cell) && !fields.HasThousands([]byte(cell)) && strings.Count(cell, ",") == 1
	return hasComma || strings.ContainsAny(cell, ".-") && fields.IsFraction(cell)
}

// spelling is what the ids of one set have in common, even if no two are equal: the length
// of an integer or a hash, the Q of Q42, or the /m/ of /m/02x5. It is empty for a word.
func spelling(id string) string {
	const shortestHash = 6
	if isWhole(id) || len(id) >= shortestHash && strings.Trim(id, "0123456789abcdef-") == "" && !isWord(id) {
		return strconv.Itoa(len(id))
	}
	if end := strings.LastIndexAny(id, "/:"); end >= 0 || isWord(id) {
		return id[:end+1]
	}
	return id[:strings.IndexAny(id, "0123456789")] + "#"
}

func isWord(id string) bool { return !strings.ContainsAny(id, "0123456789/:") }

// mostly allows for a stray row, such as a repeated header.
func (c *column) mostly(holds func(string) bool) bool {
	allowed := (len(c.cells) + 5) / 10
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
	return "holds " + c.form
}

// shared counts the values that two columns both have.
func shared(a, b *column) int {
	return len(slices.DeleteFunc(slices.Collect(maps.Keys(a.distinct)), func(value string) bool { return !b.distinct[value] }))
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

// sharedLabels is shared for labels only, since small integers meet by chance. A column
// that mostly copies another, as a name may copy an id, shares nothing with it.
func sharedLabels(a, b *column) int {
	if a.form != labels || b.form != labels || 5*loops(a, b) > 4*len(a.cells) {
		return 0
	}
	return shared(a, b)
}
