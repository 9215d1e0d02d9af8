package sniff

import (
	"fmt"
	"slices"
	"strings"

	"github.com/sdfs-big/sdfs-big/convert/internal/columns"
	"github.com/sdfs-big/sdfs-big/internal/hint"
)

const (
	// fewRows can show that values repeat or rise, and manyRows how they are spread.
	fewRows  = 3
	manyRows = 20
	// widestSearch bounds the columns whose values are compared in pairs.
	widestSearch = 48
)

// Columns is a sample of a table of any format.
type Columns struct {
	Wanted
	// Names has an entry for each column of the file, empty without a header.
	Names []string
	Rows  [][]string
	// TrustsOrder takes the first two columns, unless the names are beyond doubt.
	TrustsOrder bool
	// IsSpaced is set if the rows were split at spaces.
	IsSpaced bool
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

// Ends chooses the two columns that hold the ends of the edges. In order:
//
//  1. Those that the user asked for.
//  2. Those whose names can only mean the ends: source and target.
//  3. Those of an earlier part with the same columns.
//  4. Those whose names are a pair, if the values agree: bus0 and bus1 (byNames).
//  5. The first two, unless the values speak against them (byValues).
func Ends(sample Columns) (Choice, error) {
	c := &chooser{Columns: sample}
	c.All = sample.Names
	if c.UsesPartition = c.needsPartition(); c.UsesPartition {
		c.All = c.withPartition(c.Names)
	}
	var err error
	if c.Bound, err = columns.Bind(sample.Limits, c.All); err != nil {
		return Choice{}, err
	}
	if err := c.choose(); err != nil {
		return Choice{}, err
	}
	c.Spaces = columns.Spaces(c.All, c.Index)
	for end, index := range c.Index {
		if p := c.column(index); len(p.cells) > 0 {
			c.Sorts[end] = map[kind]string{integers: "integers", labels: "labels"}[p.kind]
		}
	}
	return c.Choice, nil
}

// NeedsRows reports whether Ends would look at the rows, which may be dear to get.
func (c Columns) NeedsRows() bool {
	index, known := columns.Known(c.Names)
	if p := c.Previous; len(c.Columns) > 0 || len(c.Names) <= 2 || p != nil && p.IsSettled && slices.Equal(p.Names, c.Names) {
		return false
	}
	return !known || strings.EqualFold(c.Names[index[0]], "from")
}

type chooser struct {
	Columns
	Choice
	// profiles are made when first needed, since most tables need few.
	profiles map[int]*profile
}

func (c *chooser) column(index int) *profile {
	if c.profiles == nil {
		c.profiles = map[int]*profile{}
	}
	if c.profiles[index] == nil {
		p := newProfile(index, c.All[index], c.Rows)
		if slices.ContainsFunc(c.Bound, func(l columns.Limit) bool { return l.Index == index }) {
			p.meaning = columns.Measure
		}
		c.profiles[index] = p
	}
	return c.profiles[index]
}

func (c *chooser) pair(index [2]int) pair { return pairOf(c.column(index[0]), c.column(index[1])) }

func (w Wanted) withPartition(names []string) []string {
	all := slices.Clone(names)
	for _, constant := range w.Partition {
		all = append(all, constant.Name)
	}
	return all
}

// needsPartition reports whether a column of the path is asked for, or is an end:
// src=7/ above a file of dst and weight, but not day=3/ above src and dst.
func (c *chooser) needsPartition() bool {
	if len(c.Partition) == 0 {
		return false
	}
	_, unbound := columns.Bind(c.Limits, c.Names)
	if len(c.Wanted.Columns) > 0 {
		_, err := columns.Pick(c.Names, c.Wanted.Columns)
		return err != nil || unbound != nil
	}
	if _, known := columns.Known(c.Names); known {
		return unbound != nil
	}
	_, known := columns.Known(c.withPartition(c.Names))
	return unbound != nil || known || len(c.Names) == 1 ||
		slices.ContainsFunc(columns.Pairs(c.withPartition(c.Names)), func(p columns.Pair) bool { return c.isConstant(p.Index[0]) != c.isConstant(p.Index[1]) })
}

func (c *chooser) isConstant(index int) bool { return index >= len(c.Names) }

func (c *chooser) take(index [2]int, reason string, args ...any) error {
	c.Index, c.Reason = index, fmt.Sprintf(reason, args...)
	return nil
}

func (c *chooser) choose() (err error) {
	c.isSettled = true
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
	// In person,company,from,to the last two are dates.
	if index, known := columns.Known(c.All); known && (len(c.All) == 2 || !c.pair(index).both(dates)) {
		c.Named = true
		return c.take(index, "their names mean the ends of an edge")
	}
	p := c.Previous
	isAlike := p != nil && p.Width == len(c.All) && hasSameNames(p.Names, c.All)
	if isAlike && p.IsSettled {
		return c.take(p.Ends, "as in the part before")
	}
	if err := c.byEvidence(); err != nil {
		return err
	}
	c.isSettled = c.Named || len(c.Rows) >= manyRows || len(c.All) == 2
	if isAlike && !p.IsEmpty && p.Ends != c.Index {
		return c.stop(c.pair(p.Ends), c.pair(c.Index), "an earlier part had too few rows to show that they are "+c.both(c.pair(c.Index)))
	}
	return nil
}

// hasSameNames ignores the columns without a name at either side.
func hasSameNames(a, b []string) bool {
	named := func(names []string) string { return strings.Trim(strings.Join(names, "\x00"), "\x00") }
	return strings.HasPrefix(named(b), named(a)) && (named(a) == "") == (named(b) == "")
}

func (c *chooser) byEvidence() error {
	if c.UsesPartition {
		if done, err := c.byPartition(); done {
			return err
		}
	}
	first := c.pair([2]int{0, 1})
	if columns.StartsWithIndex(c.Names) {
		first = c.pair([2]int{1, 2})
	}
	if index, ok := columns.Numbered(c.Names); ok && len(c.Names) > 2 && c.column(index[0]).kind <= integers {
		c.Named = true
		return c.take(index, "their names are a pair")
	}
	if c.TrustsOrder {
		return c.take(first.index(), "an edge list starts with its ends")
	}
	if done, err := c.byNames(first); done {
		return err
	}
	err := c.byValues(first)
	if err == nil && c.Index == first.index() {
		err = c.checkHandful(first)
	}
	if err != nil || c.Doubt != nil {
		return err
	}
	if i := slices.IndexFunc(c.Partition, func(p Constant) bool { return columns.IsEndWord(p.Name) }); i >= 0 && c.Previous == nil {
		c.Doubt = hint.Errorf("the ends are taken from the file's own columns, not from the partition %.40q; --columns picks others", c.Partition[i].Name)
	} else if last := first.b.index; c.Index == first.index() && last+1 < len(c.Names) && c.Names[last+1] != "" && c.Previous == nil && !columns.Twins(first.a.name, first.b.name) {
		c.Doubt = hint.Errorf("no column is called source or target, so the ends are taken from %.40q and %.40q; --columns picks others", first.a.name, first.b.name)
	}
	return nil
}

// byPartition takes one end from the path. That column has one value in a file,
// so only names can speak for it.
func (c *chooser) byPartition() (done bool, err error) {
	c.Named = true
	for _, p := range columns.Pairs(c.All) {
		if c.isConstant(p.Index[0]) != c.isConstant(p.Index[1]) {
			return true, c.take(p.Index, "their names are a pair")
		}
	}
	switch last := len(c.All) - 1; {
	case len(c.Names) > 1:
		c.Named = false
		return false, nil
	case columns.MeaningOf(c.All[last]) >= columns.RowName || last > 1:
		return true, hint.Errorf("the file has one column, and its path adds %.40q: name the two ends with --columns", c.All[1:])
	case columns.IsSecondEnd(c.All[1]):
		return true, c.take([2]int{0, 1}, "the file has one column, and its path another")
	}
	return true, c.take([2]int{1, 0}, "the file has one column, and its path another")
}

// title is how messages call a column.
func (c *chooser) title(p *profile) string {
	if p.name == "" {
		return fmt.Sprint(p.index + 1)
	}
	return fmt.Sprintf("%.40q", p.name)
}

func (c *chooser) both(p pair) string { return "columns " + c.title(p.a) + " and " + c.title(p.b) }

func positions(p pair) string { return fmt.Sprintf("%d,%d", p.a.index+1, p.b.index+1) }

// stop asks the user to choose between the first two columns and a rival, which
// may be absent.
func (c *chooser) stop(first, rival pair, because string) error {
	const problem = "cannot tell which columns hold the ends of the edges, since %s. The table starts %s: "
	isWords := func(i int) bool { return i < len(c.Names) && c.Names[i] == "" && c.column(i).kind == labels }
	if c.IsSpaced && isWords(0) && isWords(1) && isWords(2) && isWords(3) { // Ann Lee Bo Chan
		return hint.Errorf(problem+"if labels hold spaces, write the file with tabs between them; otherwise name two with --columns", because, c.firstRows())
	}
	if rival.a == nil {
		return hint.Errorf(problem+"name two with --columns", because, c.firstRows())
	}
	return hint.Errorf(problem+"pass --columns %s, or --columns %s if those are the ends after all", because, c.firstRows(), positions(rival), positions(first))
}

// doubt keeps the first two columns, and warns of a rival.
func (c *chooser) doubt(first, rival pair, because string) error {
	c.Doubt = hint.Errorf("the ends are taken from %s, although %s; if they are %s, pass --columns %s", c.both(first), because, c.both(rival), positions(rival))
	return c.take(first.index(), "they come first, although %s", because)
}

func (c *chooser) firstRows() string {
	const shownRows, shownCells = 3, 12
	rows := c.Rows[:min(len(c.Rows), shownRows)]
	if strings.Join(c.Names, "") != "" {
		rows = append([][]string{c.Names}, rows...)
	}
	var shown []string
	for _, r := range rows {
		more := ""
		if len(r) > shownCells {
			r, more = r[:shownCells], "..."
		}
		shown = append(shown, fmt.Sprintf("%.30q%s", r, more))
	}
	return strings.Join(shown, ", ")
}
