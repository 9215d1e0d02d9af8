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
func Ends(sample Columns) (_ Choice, err error) {
	c := &chooser{Columns: sample, Choice: Choice{All: sample.Names, isSettled: true}}
	if c.UsesPartition = c.needsPartition(); c.UsesPartition {
		c.All = c.withPartition(c.Names)
	}
	for i, name := range c.All {
		c.all = append(c.all, newColumn(i, name, c.Rows))
	}
	c.Bound, err = columns.Bind(c.Limits, c.All)
	for _, limit := range c.Bound {
		c.all[limit.Index].meaning = columns.Measure
	}
	if err = cmp.Or(err, c.choose()); err != nil {
		return Choice{}, err
	}
	c.Spaces = columns.Spaces(c.All, c.Index)
	for end, index := range c.Index {
		if found := c.all[index]; len(found.cells) > 0 && found.holdsIDs() {
			c.Sorts[end] = found.form
		}
	}
	return c.Choice, nil
}

type chooser struct {
	Columns
	Choice
	all []*column
	// first and second come after any named index of the rows. fit holds the columns from
	// first on that can hold ends, and later those after second that are no times either.
	first, second *column
	fit, later    []*column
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
	const widest = 48 // columns are compared in pairs
	own := c.all[:min(len(c.Names), widest)]
	if columns.StartsWithIndex(c.Names) {
		own = own[1:]
	}
	c.first, c.second = own[0], own[1]
	for _, p := range columns.Pairs(c.Names) {
		if p.Rank == columns.OfAttributes && slices.Min(p.Index[:]) > c.second.index {
			c.all[p.Index[0]].meaning, c.all[p.Index[1]].meaning = columns.Measure, columns.Measure
		}
	}
	c.fit = slices.DeleteFunc(slices.Clone(own), func(col *column) bool { return col.flaw() != "" })
	c.later = slices.DeleteFunc(slices.Clone(c.fit), func(col *column) bool {
		return col.index <= c.second.index || col.couldBeTimes() && col.spelling != c.first.spelling && col.spelling != c.second.spelling
	})
	c.Index, c.Reason = [2]int{c.first.index, c.second.index}, "they come first"
	if index, ok := columns.Numbered(c.Names); ok && len(c.Names) > 2 && c.all[index[0]].holdsIDs() {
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
		c.byFirstTwo()
	}
	return nil
}

// unfit returns the first or second column if it cannot hold ends. Where nothing could
// take its place, a name is not enough for that, and neither is a form that both have.
func (c *chooser) unfit() *column {
	a, b := c.first, c.second
	isBare := len(c.later) == 0 && a.holdsIDs() && b.holdsIDs() && len(c.fit) == 1
	switch {
	case len(c.Names) == 2, isBare && a.meaning != columns.RowID && a.meaning != columns.Time: // user,type,count
	case a.form == b.form && !a.holdsIDs() && max(a.meaning, b.meaning) < columns.RowID && (len(c.later) < 2 || shared(a, b) > shared(c.later[0], c.later[1])):
		// arXiv's ids look like fractions.
	case a.meaning == columns.RowID && shared(a, b) > 0 && !slices.ContainsFunc(c.later, func(far *column) bool { return far.form == b.form }):
		// In id,parent,name each row is a vertex.
	case a.flaw() != "":
		return a
	case b.flaw() != "" && b.meaning != columns.RowID:
		return b
	}
	return nil
}

// amongTheRest takes the only two columns that can hold ends, or else the two that share
// the most labels. Two that are both further right would be paired attributes.
func (c *chooser) amongTheRest(because string) error {
	most := 1
	for i, a := range c.fit[:min(2, len(c.fit))] {
		for _, b := range c.fit[i+1:] {
			if count := sharedLabels(a, b); count > most || len(c.fit) == 2 {
				most, c.Index = count, [2]int{a.index, b.index}
			}
		}
	}
	if len(c.fit) != 2 && most == 1 {
		return c.stop(because)
	}
	c.Reason = because
	c.warn("since " + because)
	return nil
}

// byThirdColumn finds the ends of "paris in france" and "0,ann,bo". In user,item,referrer
// the header speaks for the first two.
func (c *chooser) byThirdColumn() bool {
	for _, sides := range [][2]*column{{c.first, c.second}, {c.second, c.first}} {
		end, other := sides[0], sides[1]
		meetsOther := func(col *column) bool { return sharedLabels(other, col) > 0 }
		if len(c.later) == 0 || other.meaning == columns.Thing || meetsOther(end) || slices.ContainsFunc(c.later, meetsOther) {
			continue
		}
		third, habit := c.later[0], c.habit(other)
		if habit != "" { // 0,ann,knows,bo
			third = slices.MaxFunc(c.later, func(a, b *column) int { return sharedLabels(end, a) - sharedLabels(end, b) })
		}
		// Among many labels, a few may be in two columns by chance.
		if count := sharedLabels(end, third); count > 0 && 10*count >= min(len(end.distinct), len(third.distinct)) || count > 1 && (habit != "" || other.isHandful()) {
			c.Index, c.Reason = [2]int{end.index, third.index}, "they share ids, and column "+c.title(other.index)+" "+cmp.Or(habit, "shares none")
			c.warn("since " + c.Reason)
			return true
		}
	}
	return false
}

// byFirstTwo warns of any sign. It suggests a rival only if that is the only one, and shares most ids.
func (c *chooser) byFirstTwo() {
	rivals := c.rivals()
	sign := c.sign(rivals)
	if sign == "" {
		return
	}
	c.Reason += ", although " + sign
	c.warn("although " + sign)
	if len(rivals) == 1 && sharesMost(c.all[rivals[0][0]], c.all[rivals[0][1]]) {
		c.Doubt = hint.Errorf("%w: if the ends are %s, pass --columns %d,%d", c.Doubt, c.both(rivals[0]), rivals[0][0]+1, rivals[0][1]+1)
	}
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

// warn shows the first edges, so that the user can tell at a glance.
func (c *chooser) warn(why string) {
	var edges []string
	for _, r := range c.Rows[:min(len(c.Rows), fewRows)] {
		if from, to := c.Index[0], c.Index[1]; max(from, to) < len(r) {
			edges = append(edges, fmt.Sprintf("%.30q to %.30q", r[from], r[to]))
		}
	}
	c.Doubt = hint.Errorf("the ends are taken from %s, %s. The first edges are %s; --columns picks others", c.both(c.Index), why, cmp.Or(strings.Join(edges, ", "), "missing"))
}

func (c *chooser) stop(because string) error {
	const shown = 12
	var titles []string
	for _, col := range c.all[:min(len(c.all), shown)] {
		titles = append(titles, fmt.Sprintf("%s %.30q", c.title(col.index), col.cells[:min(len(col.cells), fewRows)]))
	}
	return hint.Errorf("cannot tell which columns hold the ends of the edges, since %s. They start %s: name two with --columns", because, strings.Join(titles, ", "))
}
