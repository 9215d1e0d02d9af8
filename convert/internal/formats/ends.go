package formats

import (
	"cmp"
	"fmt"
	"net/url"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/sdfs-big/sdfs-big/convert/internal/columns"
	"github.com/sdfs-big/sdfs-big/convert/internal/sniff"
	"github.com/sdfs-big/sdfs-big/convert/internal/watch"
	"github.com/sdfs-big/sdfs-big/internal/hint"
)

// Tables of text and of Parquet share what comes before and after the choice of
// the two columns that hold the ends.

// wanted returns what is known of a table's columns before it is looked at.
func wanted(f *File) sniff.Wanted {
	return sniff.Wanted{Parsed: f.Parsed, Partition: f.partition(), Previous: f.Graph.Past.Table}
}

// partition returns the columns in the folders of a path, as in src=7/part-0.
func (s Source) partition() (constants []sniff.Constant) {
	for folder := range strings.SplitSeq(path.Dir(filepath.ToSlash(cmp.Or(s.Member, s.Path))), "/") {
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

// typeColumns returns the columns in which a row may call itself undirected, and whether
// a folder such as Type=Undirected says so of all. Only --directed needs to know.
func typeColumns(f *File, names []string, ends [2]int) (types []int, isUndirected bool) {
	if !f.Directed {
		return nil, false
	}
	return columns.Types(names, ends), slices.ContainsFunc(f.partition(), func(c sniff.Constant) bool {
		return columns.IsType(c.Name) && columns.MeansUndirected([]byte(c.Value))
	})
}

// joinColumns refuses a table that is unlike the first in its folder. If it matters which
// end is which, it also refuses one whose ends are those of the last the other way round.
func joinColumns(f *File, kind string, c sniff.Choice) error {
	part := watch.Part{Format: kind, Names: c.All, Sorts: c.Sorts}
	for end, index := range c.Index {
		if c.Named && columns.IsNeo4jID(c.All[index]) {
			part.Ends[end] = watch.Neo4jEnds
		} else if c.Named {
			part.Ends[end] = strings.ToLower(c.All[index])
		}
	}
	last := f.Graph.Past.Table
	if err := f.Graph.Join(f.Container, part); err != nil || !f.Directed && !f.Bipartite || len(f.Columns) > 0 || last == nil ||
		max(last.Ends[0], last.Ends[1]) >= len(last.Names) || max(c.Index[0], c.Index[1]) >= len(c.All) {
		return err
	}
	first, second := last.Names[last.Ends[0]], last.Names[last.Ends[1]]
	if strings.EqualFold(first, second) || !strings.EqualFold(first, c.All[c.Index[1]]) || !strings.EqualFold(second, c.All[c.Index[0]]) {
		return nil
	}
	return hint.Errorf("the file before has the column %q before %q, and this one after it: name them with --columns", first, second)
}

func describeEnds(c sniff.Choice, byName bool) string {
	if from, to := c.Index[0], c.Index[1]; byName {
		return fmt.Sprintf("columns %.40q and %.40q", strings.TrimLeft(c.All[from], "#%"), c.All[to])
	}
	return fmt.Sprintf("columns %d and %d", c.Index[0]+1, c.Index[1]+1)
}

// explainEnds adds the columns, and the reason for their choice, to the report.
func explainEnds(f *File, c sniff.Choice) {
	if len(c.All) > 0 {
		isNamed := c.All[c.Index[0]] != "" && c.All[c.Index[1]] != ""
		f.input().Reason = fmt.Sprintf("%s of %d, because %s", describeEnds(c, isNamed), len(c.All), c.Reason)
	}
}
