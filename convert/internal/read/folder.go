package read

import (
	"fmt"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/sdfs-big/sdfs-big/convert/internal/formats"
	"github.com/sdfs-big/sdfs-big/convert/internal/watch"
	"github.com/sdfs-big/sdfs-big/internal/unpack"
)

// ListFiles lists the files below a folder, less the hidden ones.
func ListFiles(dir string) (files []string, err error) {
	if err := checkAbove(dir); err != nil {
		return nil, err
	}
	// The separator makes the walk enter a folder given by a symbolic link.
	root := filepath.Clean(dir) + string(os.PathSeparator)
	err = filepath.WalkDir(root, func(name string, entry fs.DirEntry, err error) error {
		if err != nil || name == root {
			return err
		}
		if err := checkReadable(dir, name); err != nil {
			return err
		}
		switch skipped := isHidden(entry.Name(), entry.IsDir()) || strings.HasSuffix(name, ".crc"); {
		case skipped && entry.IsDir():
			return fs.SkipDir
		case !skipped && !entry.IsDir():
			files = append(files, name)
		}
		return nil
	})
	if err == nil && len(files) == 0 {
		err = fmt.Errorf("folder %s holds no data files", dir)
	}
	return files, err
}

// isHidden matches what Spark and Hive leave out: markers, checksums and unfinished
// work, such as _SUCCESS and _temporary, but not a partition such as _day=3.
func isHidden(name string, isFolder bool) bool {
	return name[0] == '.' || name[0] == '_' && (!isFolder || !strings.Contains(name, "="))
}

// isHiddenMember is isHidden for a path in an archive. The outermost folder is the
// one that was packed, whatever its name.
func isHiddenMember(name string) bool {
	steps := strings.Split(strings.TrimLeft(path.Clean("/"+name), "/"), "/")
	for i, folder := range steps[:len(steps)-1] {
		if isHidden(folder, true) && (i > 0 || folder == "_temporary" || folder == "__MACOSX") {
			return true
		}
	}
	return false
}

// A versioned table keeps old files, and a log that says which rows are current.
const versioned = " table, or part of one, whose files include deleted rows; export it as plain Parquet"

// unreadable lists the containers that would give a wrong graph, each by a path within it.
var unreadable = []struct {
	what string
	mark *regexp.Regexp
}{
	{"a Delta" + versioned, regexp.MustCompile(`(^|/)_delta_log(/|$)`)},
	{"a Hudi" + versioned, regexp.MustCompile(`(^|/)\.hoodie(_partition_metadata[^/]*)?(/|$)`)},
	{"an Iceberg" + versioned, regexp.MustCompile(`(^|/)metadata/[^/]*\.metadata\.json(\.gz)?$`)},
	{"a Paimon" + versioned, regexp.MustCompile(`(^|/)snapshot/snapshot-\d+$`)},
	{"a data set of OGB in which each kind of vertex counts from 0: name the edge.csv.gz of one relation, with --bipartite if it joins two kinds",
		regexp.MustCompile(`(^|/)raw/num-node-dict\.csv`)},
}

// checkReadable refuses a folder or an archive that holds the given path.
func checkReadable(container, name string) error {
	for _, kind := range unreadable {
		if kind.mark.MatchString(filepath.ToSlash(name)) {
			return fmt.Errorf("%s is %s", container, kind.what)
		}
	}
	return nil
}

// checkAbove looks for the log of a table of which dir is a partition, or the
// data folder.
func checkAbove(dir string) error {
	for at := filepath.Clean(dir); strings.Contains(filepath.Base(at), "=") || filepath.Base(at) == "data"; {
		at = filepath.Dir(at)
		for _, pattern := range []string{"_delta_log", "metadata/*.metadata.json"} {
			if found, _ := fs.Glob(os.DirFS(at), pattern); len(found) > 0 {
				return checkReadable(dir, found[0])
			}
		}
	}
	return nil
}

// sideFile matches what KONECT, Network Repository, Graphalytics and WebGraph ship
// beside a graph, and the litter of Spark and macOS.
var sideFile = regexp.MustCompile(`(?i)^([._]|(readme|licen[cs]e|citation|changelog)\b|(meta|ent|rel)\.)|` +
	`\.(md|html?|pdf|png|bib|crc|md5|md5sums|sha256|properties|offsets|obl|ef|ids|urls|(node|link|graph)_(labels|attrs|idx))$|-(BFS|CDLP|LCC|PR|SSSP|WCC)$`)

// pick returns those of a container's files that may hold its graph, in their order.
func pick(container string, names []string, graph *watch.Graph) ([]string, error) {
	files := picker{container: container}
	for _, name := range names {
		files.learn(name, names)
	}
	names = slices.DeleteFunc(names, func(name string) bool { return !files.keeps(name) })
	return headersFirst(names), files.finish(graph)
}

// picker tells the edges in a folder or an archive from what is shipped beside them.
type picker struct {
	container string
	// prefixes holds the starts of the names that belong to some whole graph.
	prefixes []string
	// ogbEdges is the file of edges in a data set of the Open Graph Benchmark.
	ogbEdges string
	kept     int
	ignored  []string
}

// learn notes a graph that names other files after itself: SuiteSparse's NAME.mtx
// has NAME_coord.mtx and NAME_nodename.txt, and a WebGraph has NAME.urls and more.
func (p *picker) learn(name string, all []string) {
	name = unpack.BareName(filepath.ToSlash(name))
	if stem, ok := strings.CutSuffix(name, ".mtx"); ok && path.Base(stem) == path.Base(path.Dir(stem)) {
		p.prefixes = append(p.prefixes, stem+"_")
	}
	if stem, ok := strings.CutSuffix(name, ".graph"); ok && slices.Contains(all, filepath.FromSlash(stem+".properties")) {
		p.prefixes = append(p.prefixes, stem+".")
	}
	// OGB has features, labels and splits all around raw/edge.csv.gz or raw/data.npz.
	dir, base := path.Split(name)
	isCount := func(other string) bool { return unpack.BareName(filepath.ToSlash(other)) == dir+formats.OGBCount }
	if p.ogbEdges == "" && path.Base(dir) == "raw" && (base == "data.npz" || base == "edge.csv" && slices.ContainsFunc(all, isCount)) {
		p.ogbEdges, p.prefixes = name, append(p.prefixes, strings.TrimSuffix(dir, "raw/"))
	}
}

// suiteSparseExtra is known by its own name, so it may come first in an archive.
var suiteSparseExtra = regexp.MustCompile(`(\.mtx|_\w*(name|label)s?\.txt)$`)

// keeps reports whether a file may hold edges.
func (p *picker) keeps(file string) bool {
	name := unpack.BareName(filepath.ToSlash(file))
	dir, base := path.Split(name)
	isTable := slices.Contains([]string{".csv", ".tsv", ".parquet"}, path.Ext(base)) && !isHidden(base, false)
	isGraph := path.Ext(base) == ".graph" || name == p.ogbEdges || base == formats.OGBCount
	if sideFile.MatchString(base) && !isTable ||
		strings.HasPrefix(base, path.Base(dir)+"_") && suiteSparseExtra.MatchString(base) ||
		!isGraph && slices.ContainsFunc(p.prefixes, func(prefix string) bool { return strings.HasPrefix(name, prefix) }) {
		p.ignored = append(p.ignored, filepath.Base(file))
		return false
	}
	p.kept++
	return true
}

var headerWord = regexp.MustCompile(`(?i)[-_.]?headers?[-_.]?`)

// headersFirst moves each of Neo4j's header files before the first file that it
// heads: roles_header.csv before roles.csv, and header.csv before all in its folder.
func headersFirst(files []string) []string {
	for i, name := range files {
		dir, base := filepath.Split(unpack.BareName(name))
		if base = strings.TrimSuffix(base, filepath.Ext(base)); !headerWord.MatchString(base) {
			continue
		}
		prefix := dir + headerWord.ReplaceAllString(base, "")
		if at := slices.IndexFunc(files[:i], func(other string) bool { return strings.HasPrefix(other, prefix) }); at >= 0 {
			copy(files[at+1:], files[at:i])
			files[at] = name
		}
	}
	return files
}

// finish tells the user what was passed over.
func (p *picker) finish(graph *watch.Graph) error {
	const shown = 8
	list := strings.Join(p.ignored[:min(len(p.ignored), shown)], ", ")
	if len(p.ignored) > shown {
		list += fmt.Sprintf(" and %d more", len(p.ignored)-shown)
	}
	switch {
	case p.kept == 0 && list == "":
		return fmt.Errorf("%s holds no files", p.container)
	case p.kept == 0:
		return fmt.Errorf("%s holds no graph, only %s", p.container, list)
	case list != "":
		graph.Warnings = append(graph.Warnings, fmt.Sprintf("%s: passed over %s", p.container, list))
	}
	return nil
}
