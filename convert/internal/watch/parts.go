package watch

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/sdfs-big/sdfs-big/convert/internal/sniff"
	"github.com/sdfs-big/sdfs-big/internal/unpack"
)

// Files that the user names one by one are the parts of a graph on the user's
// word. A folder or an archive may hold anything, so its files must be alike.

// Past is what the earlier files tell about the next. Its values are replaced, never changed.
type Past struct {
	Table *sniff.Past
	// First is the first file of edges in the folder or archive that was read last.
	First Part
}

// Part is the shape of one file in a folder or an archive.
type Part struct {
	Container, Path string
	// Format is for people.
	Format  string
	Sharing Sharing
	// The rest is set for tables. Names are those of all columns, and Ends those of
	// two, if names chose them.
	Names       []string
	Ends, Sorts [2]string
}

// Sharing says which files of one format may be parts of the same graph.
type Sharing uint8

// The values of Sharing.
const (
	AlikeFiles Sharing = iota
	// SeriesOnly asks for names such as part-0 and part-1.
	SeriesOnly
	// NoOthers is for formats that number the vertices anew in each file.
	NoOthers
)

// Neo4jEnds stands in Part.Ends for any of Neo4j's names, since each kind of
// relationship has a file with its own columns.
const Neo4jEnds = "Neo4j's"

// Join refuses the current file if it is unlike the first one in its folder or archive.
func (g *Graph) Join(container string, p Part) error {
	p.Container, p.Path = container, g.Path
	switch first := g.Past.First; {
	case container == "":
	case container != first.Container:
		g.Past.First = p
	case first.differenceFrom(p) != "":
		return fmt.Errorf("this and %s are not parts of one graph, since %s: name the file of edges itself, or each file if they do belong together", first.Path, first.differenceFrom(p))
	}
	return nil
}

var (
	// aboutVertices matches the names of files such as email-department-labels.txt.
	aboutVertices = regexp.MustCompile(`(?i)(^|[^a-z])(labels?|nodes|node[-_]?list|vertices|names|feat|features?|attr(ibute)?s|communities|cmty|groups?|mapping|\w+2id|degrees?|coords?)([^a-z]|$)`)
	serialNumber  = regexp.MustCompile(`[0-9a-f-]*\d[0-9a-f-]*`)
)

// IsSeries reports whether two files are named alike but for a number, as part-0
// and part-1 are.
func IsSeries(a, b string) bool {
	return serialNumber.ReplaceAllString(baseName(a), "") == serialNumber.ReplaceAllString(baseName(b), "")
}

// differenceFrom says how a later file differs from this first one, or returns "".
func (p Part) differenceFrom(later Part) string {
	a, b := baseName(p.Path), baseName(later.Path)
	isHeaded := strings.Join(p.Names, "") != "" || strings.Join(later.Names, "") != ""
	switch {
	case p.Format != later.Format && (p.Ends[0] != Neo4jEnds || p.Ends != later.Ends):
		return fmt.Sprintf("this is %s and that is %s", later.Format, p.Format)
	case p.Sharing == NoOthers, p.Sharing == SeriesOnly && !IsSeries(a, b):
		return fmt.Sprintf("each %s file is a graph of its own", p.Format)
	case p.Ends == later.Ends && p.Ends[0] != "":
	case isHeaded && !slices.EqualFunc(p.Names, later.Names, strings.EqualFold):
		return fmt.Sprintf("this has %s and that has %s", later.columns(), p.columns())
	case len(p.Names) != len(later.Names):
		return fmt.Sprintf("this has %d columns and that has %d", len(later.Names), len(p.Names))
	case isHeaded, IsSeries(a, b):
	case aboutVertices.MatchString(a) != aboutVertices.MatchString(b):
		return "the name of one says that it describes vertices"
	case p.Sorts != later.Sorts && !slices.Contains(append(p.Sorts[:], later.Sorts[:]...), ""):
		return fmt.Sprintf("this joins %s to %s, and that %s to %s", later.Sorts[0], later.Sorts[1], p.Sorts[0], p.Sorts[1])
	}
	return ""
}

func (p Part) columns() string {
	const shown = 8
	if strings.Join(p.Names, "") == "" {
		return "no header"
	}
	return fmt.Sprintf("the columns %.30q", p.Names[:min(len(p.Names), shown)])
}

// baseName also takes the path of a member, such as a.tar:edges.txt.
func baseName(name string) string {
	name = unpack.BareName(name)
	return name[strings.LastIndexAny(name, `/\:`)+1:]
}
