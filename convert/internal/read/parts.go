package read

import (
	"fmt"
	"net/url"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/sdfs-big/sdfs-big/convert/internal/columns"
	"github.com/sdfs-big/sdfs-big/convert/internal/sniff"
	"github.com/sdfs-big/sdfs-big/internal/fields"
	"github.com/sdfs-big/sdfs-big/internal/hint"
)

// Files that the user names one by one are the parts of a graph on the user's
// word. A folder or an archive may hold anything, so its files must be alike.

// past is what the earlier files tell about the next. It is replaced, never changed.
type past struct {
	Table *sniff.Past
	// First is the first file of edges in the folder or archive that was read last.
	First part
}

func (r *reader) past() past {
	if r.previous == nil {
		return past{}
	}
	return *r.previous
}

func (r *reader) remember(table *sniff.Past) { r.previous = &past{Table: table, First: r.past().First} }

// checkSides refuses a table whose two columns are those of the last one the other
// way round, if it matters which end is which and nothing says so.
func (f *file) checkSides(c sniff.Choice) error {
	last := f.past().Table
	if !f.opt.Directed && !f.opt.Bipartite || len(f.opt.Columns) > 0 || last == nil ||
		max(last.Ends[0], last.Ends[1]) >= len(last.Names) || max(c.Index[0], c.Index[1]) >= len(c.All) {
		return nil
	}
	first, second := last.Names[last.Ends[0]], last.Names[last.Ends[1]]
	if strings.EqualFold(first, second) || !strings.EqualFold(first, c.All[c.Index[1]]) || !strings.EqualFold(second, c.All[c.Index[0]]) {
		return nil
	}
	return hint.Errorf("the file before has the column %q before %q, and this one after it: name them with --columns", first, second)
}

// part is the shape of one file in a folder or an archive.
type part struct {
	Container, Path string
	// Format is for people. The rest is set for tables.
	Format string
	// Names are those of all columns, and Ends those of two, if names chose them.
	Names []string
	Ends  [2]string
	Sorts [2]string
}

func partOfColumns(format string, c sniff.Choice) part {
	p := part{Format: format, Names: c.All, Sorts: c.Sorts}
	for end, index := range c.Index {
		if c.Named {
			p.Ends[end] = strings.ToLower(c.All[index])
		}
		if c.Named && columns.IsNeo4jID(c.All[index]) {
			p.Ends[end] = "Neo4j's" // each kind of relationship has a file with its own columns
		}
	}
	return p
}

func partOfTable(t sniff.Table) part {
	switch {
	case t.Tuples:
		return partOfColumns("rows of tuples", t.Choice)
	case t.Delimiter == fields.Blank, t.Delimiter == '\t':
		return partOfColumns("a table separated by spaces or tabs", t.Choice)
	}
	return partOfColumns("a table separated by "+t.DelimiterName(), t.Choice)
}

// joinFormat is joinParts for a format without columns. The others call it
// themselves, once they know their columns.
func (f *file) joinFormat(name string) error {
	if slices.Contains([]string{"", formatEdgeList, formatCSV, formatTSV, formatSNAP, formatGraphalytics, formatParquet}, name) {
		return nil
	}
	return f.joinParts(part{Format: name})
}

// joinParts refuses a file that is unlike the first one in its folder or archive.
func (f *file) joinParts(p part) error {
	p.Container, p.Path = f.container, f.path
	first := f.past().First
	if p.Container == "" {
		return nil
	}
	if p.Container != first.Container {
		f.previous = &past{Table: f.past().Table, First: p}
		return nil
	}
	if difference := first.differenceFrom(p); difference != "" {
		return fmt.Errorf("this and %s are not parts of one graph, since %s: name the file of edges itself, or each file if they do belong together", first.Path, difference)
	}
	return nil
}

var (
	// wholeFormats number the vertices anew in each file.
	wholeFormats = []string{"npz", formatMatrixMarket, formatKONECT, formatMETIS, formatDIMACS, formatPACE, formatLigra, formatWebGraph, "graphml", "gml"}
	// aboutVertices matches the names of files such as email-department-labels.txt.
	aboutVertices = regexp.MustCompile(`(?i)(^|[^a-z])(labels?|nodes|node[-_]?list|vertices|names|feat|features?|attr(ibute)?s|communities|cmty|groups?|mapping|\w+2id|degrees?|coords?)([^a-z]|$)`)
	serialNumber  = regexp.MustCompile(`[0-9a-f-]*\d[0-9a-f-]*`)
)

// isSeries reports whether two files are named alike but for a number, as part-0
// and part-1 are.
func isSeries(a, b string) bool {
	return serialNumber.ReplaceAllString(baseName(a), "") == serialNumber.ReplaceAllString(baseName(b), "")
}

// differenceFrom says how a later file differs from this first one, or returns "".
func (p part) differenceFrom(later part) string {
	a, b := baseName(p.Path), baseName(later.Path)
	isHeaded := strings.Join(p.Names, "") != "" || strings.Join(later.Names, "") != ""
	switch {
	case p.Format != later.Format && (p.Ends[0] != "Neo4j's" || p.Ends != later.Ends):
		return fmt.Sprintf("this is %s and that is %s", later.Format, p.Format)
	case slices.Contains(wholeFormats, p.Format), p.Format == "npy" && !isSeries(a, b):
		return fmt.Sprintf("each %s file is a graph of its own", p.Format)
	case p.Ends == later.Ends && p.Ends[0] != "":
	case isHeaded && !slices.EqualFunc(p.Names, later.Names, strings.EqualFold):
		return fmt.Sprintf("this has %s and that has %s", later.columns(), p.columns())
	case len(p.Names) != len(later.Names):
		return fmt.Sprintf("this has %d columns and that has %d", len(later.Names), len(p.Names))
	case isHeaded, isSeries(a, b):
	case aboutVertices.MatchString(a) != aboutVertices.MatchString(b):
		return "the name of one says that it describes vertices"
	case p.Sorts != later.Sorts && !slices.Contains(append(p.Sorts[:], later.Sorts[:]...), ""):
		return fmt.Sprintf("this joins %s to %s, and that %s to %s", later.Sorts[0], later.Sorts[1], p.Sorts[0], p.Sorts[1])
	}
	return ""
}

func (p part) columns() string {
	const shown = 8
	if strings.Join(p.Names, "") == "" {
		return "no header"
	}
	return fmt.Sprintf("the columns %.30q", p.Names[:min(len(p.Names), shown)])
}

// baseName also takes the path of a member, such as a.tar:edges.txt.
func baseName(name string) string {
	name = bareName(name)
	return name[strings.LastIndexAny(name, `/\:`)+1:]
}

// partition returns the columns in the folders of a path, as in src=7/part-0.
func (s source) partition() (constants []sniff.Constant) {
	name := s.path
	if s.member != "" {
		name = s.member
	}
	for folder := range strings.SplitSeq(path.Dir(filepath.ToSlash(name)), "/") {
		key, value, found := strings.Cut(folder, "=")
		if !found || key == "" {
			continue
		}
		if plain, err := url.PathUnescape(value); err == nil {
			value = plain
		}
		if value == "__HIVE_DEFAULT_PARTITION__" {
			value = "" // a null
		}
		constants = append(constants, sniff.Constant{Name: key, Value: value})
	}
	return constants
}
