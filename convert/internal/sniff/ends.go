package sniff

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/sdfs-big/sdfs-big/convert/internal/columns"
	"github.com/sdfs-big/sdfs-big/internal/hint"
)

// Columns is a sample of a table of any format.
type Columns struct {
	Wanted
	// Names has an entry for each column of the file, empty without a header.
	Names []string
	Rows  [][]string
	// TrustsOrder takes the first two columns, unless the names are beyond doubt.
	TrustsOrder bool
}

// Choice says which columns hold the ends of the edges, and why.
type Choice struct {
	// Index holds the two positions, from 0, and Spaces any id spaces of Neo4j.
	Index  [2]int
	Spaces [2]string
	// Named is set if the flags or the names chose the columns.
	Named  bool
	Reason string
	// Doubt is nil, or what the user should be warned of.
	Doubt error
	// Bound holds the limits that were wanted, with the positions of their columns.
	Bound []columns.Limit
	// All names the columns that the positions count: the file's own, and if
	// UsesPartition is set, then those from its path.
	All           []string
	UsesPartition bool
	// Sorts says whether each end holds integers or labels, or is empty if unknown.
	Sorts     [2]string
	isSettled bool
}

// Past is for Wanted.Previous of the next part.
func (c Choice) Past() *Past {
	return &Past{Names: c.All, Width: len(c.All), Ends: c.Index, IsSettled: c.isSettled}
}

// NeedsRows reports whether Ends would look at the rows, which may be dear to get.
func (c Columns) NeedsRows() bool {
	if p := c.Previous; len(c.Columns) > 0 || len(c.Names) <= 2 || p != nil && p.IsSettled && slices.Equal(p.Names, c.Names) {
		return false
	}
	index, known := columns.Known(c.Names)
	return !known || strings.EqualFold(c.Names[index[0]], "from")
}

// Ends chooses the two columns that hold the ends of the edges. Values cannot settle
// that: "0 14 17" is a row number and an edge in one file, and an edge and a weight in
// the next. So the rule is one that a user can predict. The first step that applies decides:
//
//  1. --columns names them.
//  2. Two names can only mean ends: source and target.
//  3. The first or second column cannot hold ends, so they are among the rest.
//  4. The third column shares labels with one of the first two, and the other shares none.
//  5. They are the first two, with a warning if there is a sign against them.
//
// A later part of a graph follows the part before.
func Ends(sample Columns) (Choice, error) {
	c := &chooser{Columns: sample, Choice: Choice{All: sample.Names, isSettled: true}, seen: map[int]*column{}}
	if c.UsesPartition = c.needsPartition(); c.UsesPartition {
		c.All = c.withPartition(c.Names)
	}
	var err error
	if c.Bound, err = columns.Bind(c.Limits, c.All); err != nil {
		return Choice{}, err
	}
	if err := c.choose(); err != nil {
		return Choice{}, err
	}
	c.Spaces = columns.Spaces(c.All, c.Index)
	for end, index := range c.Index {
		if found := c.column(index); len(found.cells) > 0 && found.holdsIDs() {
			c.Sorts[end] = string(found.form)
		}
	}
	return c.Choice, nil
}

type chooser struct {
	Columns
	Choice
	// first and second come after any named index of the rows.
	first, second *column
	// seen holds the columns that were looked at, since most tables need few.
	seen map[int]*column
}

func (c *chooser) column(index int) *column {
	if c.seen[index] == nil {
		c.seen[index] = newColumn(index, c.All[index], c.Rows)
		if slices.ContainsFunc(c.Bound, func(l columns.Limit) bool { return l.Index == index }) {
			c.seen[index].meaning = columns.Measure
		}
	}
	return c.seen[index]
}

// candidates returns the columns, from a position on, that can hold ends.
func (c *chooser) candidates(from int) (all []*column) {
	const widest = 48
	for i := from; i < min(len(c.Names), widest); i++ {
		if c.column(i).flaw() == "" {
			all = append(all, c.column(i))
		}
	}
	return all
}

func (c *chooser) choose() (err error) {
	if len(c.Wanted.Columns) > 0 {
		c.Index, err = columns.Pick(c.All, c.Wanted.Columns)
		c.Named, c.Reason = true, "they were asked for"
		return err
	}
	if err := columns.CheckNotComposite(c.All); err != nil {
		return err
	}
	if len(c.All) < 2 {
		return fmt.Errorf("an edge needs two columns, and there is only %d", len(c.All))
	}
	if c.byKnownNames() {
		return nil
	}
	p := c.Previous
	isAlike := p != nil && p.Width == len(c.All) && hasSameNames(p.Names, c.All)
	if isAlike && p.IsSettled {
		c.Index, c.Reason = p.Ends, "they were the ends in the part before"
		return nil
	}
	if err := c.byPlace(); err != nil {
		return err
	}
	const manyRows = 20
	c.isSettled = c.Named || len(c.Rows) >= manyRows || len(c.All) == 2
	if isAlike && !p.IsEmpty && p.Ends != c.Index {
		return c.stop("an earlier part had too few rows to show that they are " + c.both(c.Index))
	}
	return nil
}

// hasSameNames ignores the columns without a name at either side.
func hasSameNames(a, b []string) bool {
	named := func(names []string) string { return strings.Trim(strings.Join(names, "\x00"), "\x00") }
	return strings.HasPrefix(named(b), named(a)) && (named(a) == "") == (named(b) == "")
}

// byPlace is for a table whose names may leave the ends open.
func (c *chooser) byPlace() error {
	if done, err := c.byPartition(); done {
		return err
	}
	if c.first, c.second = c.column(0), c.column(1); columns.StartsWithIndex(c.Names) {
		c.first, c.second = c.column(1), c.column(2)
	}
	c.Index, c.Reason = [2]int{c.first.index, c.second.index}, "they come first"
	if index, ok := columns.Numbered(c.Names); ok && len(c.Names) > 2 && c.column(index[0]).holdsIDs() {
		c.takeNamed(index, "their names are a pair")
		return nil
	}
	if c.TrustsOrder || c.byPairedNames() {
		return nil
	}
	if err := c.checkNoLists(); err != nil {
		return err
	}
	if unfit := c.unfit(); unfit != nil {
		return c.amongTheRest("column " + c.title(unfit.index) + " " + unfit.flaw())
	}
	if !c.byThirdColumn() {
		c.warnOfSign()
	}
	return nil
}

// unfit returns the first or second column if it cannot hold ends.
func (c *chooser) unfit() *column {
	a, b, later := c.first, c.second, c.candidates(c.second.index+1)
	switch {
	case len(c.Names) == 2:
		return nil
	case a.form == b.form && !a.holdsIDs() && max(a.meaning, b.meaning) < columns.RowID && (len(later) < 2 || shared(a, b) > 0 && shared(later[0], later[1]) == 0):
		return nil // ids may look like fractions, as arXiv's do, but then both ends do
	case a.meaning == columns.RowID && shared(a, b) > 0 && !slices.ContainsFunc(later, func(other *column) bool { return other.form == b.form }):
		return nil // in id,parent,name each row is a vertex
	case len(later) == 0 && a.holdsIDs() && b.holdsIDs() && a.meaning != columns.RowID && a.meaning != columns.Time && min(a.meaning, b.meaning) < columns.RowID:
		return nil // user,type,count has nothing better
	case a.flaw() != "":
		return a
	case b.flaw() != "" && b.meaning != columns.RowID:
		return b
	}
	return nil
}

// amongTheRest takes the only two columns that can hold ends, or else the two that share
// the most labels. Further right, those would be paired attributes.
func (c *chooser) amongTheRest(because string) error {
	rest, most := c.candidates(c.first.index), 1
	for i, a := range rest[:min(2, len(rest))] {
		for _, b := range rest[i+1:] {
			if count := sharedLabels(a, b); count > most || len(rest) == 2 {
				most, c.Index = count, [2]int{a.index, b.index}
			}
		}
	}
	if len(rest) != 2 && most == 1 {
		return c.stop(because)
	}
	c.Reason = because
	c.warn("since "+because, nil)
	return nil
}

// byThirdColumn finds the ends of "paris in france" and "0,ann,bo".
func (c *chooser) byThirdColumn() bool {
	later := c.candidates(c.second.index + 1)
	if len(later) == 0 {
		return false
	}
	for _, sides := range [][2]*column{{c.first, c.second}, {c.second, c.first}} {
		end, other, third := sides[0], sides[1], later[0]
		// Among many labels, a few may be in two columns by chance.
		count := sharedLabels(end, third)
		isShared := count > 0 && sharesMany(end, third) || count > 1 && (c.habit(other) != "" || other.isHandful())
		// In user,item,referrer the header speaks for the first two.
		isApart := other.meaning != columns.Thing && !slices.ContainsFunc(append(later, end), func(col *column) bool { return sharedLabels(other, col) > 0 })
		if isShared && isApart {
			c.Index, c.Reason = [2]int{end.index, third.index}, "they share ids, and column "+c.title(other.index)+" "+cmp.Or(c.habit(other), "shares none")
			c.warn("since "+c.Reason, nil)
			return true
		}
	}
	return false
}

// title is how messages call a column.
func (c *chooser) title(index int) string {
	if c.All[index] == "" {
		return fmt.Sprint(index + 1)
	}
	return fmt.Sprintf("%.40q", c.All[index])
}

func (c *chooser) both(index [2]int) string {
	return "columns " + c.title(index[0]) + " and " + c.title(index[1])
}

// shownRows is how many rows a message shows.
const shownRows = 3

// warn shows the first edges. rival is nil unless there is a reason to suggest it.
func (c *chooser) warn(why string, rival *[2]int) {
	var edges []string
	for _, r := range c.Rows[:min(len(c.Rows), shownRows)] {
		if from, to := c.Index[0], c.Index[1]; max(from, to) < len(r) {
			edges = append(edges, fmt.Sprintf("%.30q to %.30q", r[from], r[to]))
		}
	}
	const taken = "the ends are taken from %s, %s. The first edges are %s; "
	shown := cmp.Or(strings.Join(edges, ", "), "missing")
	if c.Doubt = hint.Errorf(taken+"--columns picks others", c.both(c.Index), why, shown); rival != nil {
		c.Doubt = hint.Errorf(taken+"if the ends are %s, pass --columns %d,%d", c.both(c.Index), why, shown, c.both(*rival), rival[0]+1, rival[1]+1)
	}
}

func (c *chooser) stop(because string) error {
	return hint.Errorf("cannot tell which columns hold the ends of the edges, since %s. The table starts %s: name two with --columns", because, c.firstRows())
}

func (c *chooser) firstRows() string {
	const shownCells = 12
	var shown []string
	for _, r := range slices.Concat([][]string{c.Names}, c.Rows[:min(len(c.Rows), shownRows)]) {
		if len(r) > shownCells {
			r = append(r[:shownCells:shownCells], "...")
		}
		if strings.Join(r, "") != "" {
			shown = append(shown, fmt.Sprintf("%.30q", r))
		}
	}
	return strings.Join(shown, ", ")
}
