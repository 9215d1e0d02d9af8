package read

import (
	"bytes"
	"errors"
	"regexp"
	"slices"
	"strings"

	"github.com/sdfs-big/sdfs-big/internal/fields"
	"github.com/sdfs-big/sdfs-big/internal/hint"
)

// Nearly any text has two words on a line, and so would convert to some graph.
// These checks refuse the files that are known to give a wrong one.

var otherBinaryFormats = []struct{ magic, what string }{
	{"PK\x03\x04", "a zip archive or an Excel workbook: unzip it, or save the sheet as CSV"},
	{"PK\x05\x06", "an empty zip archive"},
	{"\xd0\xcf\x11\xe0", "an Excel workbook: save the sheet as CSV"},
	{"7z\xbc\xaf\x27\x1c", "a 7z archive: unpack it first"},
	{"Rar!\x1a\x07", "a RAR archive: unpack it first"},
	{"\x04\x22\x4d\x18", "compressed with LZ4: pipe it through lz4 -dc"},
	{"\x1f\x9d\x90", "compressed with compress: pipe it through zcat"},
	{"\x89HDF\r\n", "an HDF5 file: export its edges as CSV or Parquet"},
	{"ARROW1\x00", "an Arrow file: save it as Parquet"},
	{"MATLAB 5.0", "a MATLAB file: use the Matrix Market form of the matrix"},
	{"SQLite format 3\x00", "an SQLite database: export its edges as CSV"},
	{"%PDF-", "a PDF document"},
	{"version https://git-lfs.", "a Git LFS pointer, not the data: run git lfs pull"},
}

func checkMagic(prefix []byte) error {
	for _, other := range otherBinaryFormats {
		if bytes.HasPrefix(prefix, []byte(other.magic)) {
			return errors.New("this is " + other.what)
		}
	}
	return nil
}

func checkIsText(s sample) error {
	start := s.lines
	if len(start) == 0 {
		start = s.partial
	}
	start = start[:min(len(start), 4096)]
	controls := 0
	for _, c := range start {
		if c < '\t' || c > '\r' && c < 0x1a {
			controls++
		}
	}
	if controls >= 3 && controls > len(start)/50 {
		return hint.Errorf("this is binary data of no known format: raw pairs need --format u32 or u64, " +
			"a WebGraph file its .properties beside it, and UTF-32 text --encoding")
	}
	return nil
}

var otherTextFormats = []struct {
	start *regexp.Regexp
	what  string
}{
	{regexp.MustCompile(`(?i)^<(\?xml|!doctype|!--|html|graphml|gexf)`), "XML or HTML, such as GEXF or a failed download"},
	{regexp.MustCompile(`^(\{\s*("|$)|\[\s*([\[{]|$)|\[\s*("[^"]*"|\d+)\s*,)`), "JSON"},
	{regexp.MustCompile(`(?i)^(strict\s+)?(digraph\s+\S+$|(di)?graph\b[^,\t]*\{)`), "Graphviz DOT"},
	{regexp.MustCompile(`(?i)^\*(vertices|network)\b`), "a Pajek network"},
	{regexp.MustCompile(`^nodedef>`), "GDF"},
	{regexp.MustCompile(`(?i)^dl\s+n\s*=`), "UCINET DL"},
}

func checkOtherText(s sample) error {
	for _, first := range s.firstRows("#%", 1) {
		for _, other := range otherTextFormats {
			if other.start.Match(first[:min(len(first), 256)]) {
				return hint.Errorf("this looks like %s, which cannot be read: export it as an edge list, or pass --format edgelist if it is one", other.what)
			}
		}
	}
	return nil
}

// checkIsEdgeList refuses tables whose first two columns are unlikely to be ends.
func (t *table) checkIsEdgeList(body []row) error {
	if len(body) == 0 || t.isNamed {
		return nil
	}
	a, b := t.columns[0], t.columns[1]
	oneOf := func(values ...string) func(string) bool {
		return func(cell string) bool { return slices.Contains(values, cell) }
	}
	hasFraction := func(column int) bool {
		return allCells(body, column, fields.IsNumber) && anyCell(body, [2]int{column, column}, fields.IsFraction)
	}
	first := body[0]
	switch {
	case isAdjacencyList(body):
		return first.errorf("the rows differ in length like adjacency lists: pass --format metis if this is METIS, or --format edgelist to read only the first two columns")
	case isTuples(body):
		return first.errorf("the rows look like tuples, whose brackets would become part of the ids: remove them, or pass --format csv to keep them")
	case t.width < 3:
	case t.sample.complete && t.width >= 4 && (t.width == len(body) || t.width == len(body)+1) && isMatrix(body, t.width-len(body)):
		return first.errorf("this looks like an adjacency matrix, which cannot be read: pass --columns if it is a list of edges")
	case first.cell(a) == "t" && allCells(body, a, oneOf("t", "v", "e")) && allCells(body[1:], b, fields.IsInteger):
		return first.errorf(`the "t", "v" and "e" lines of graph mining tools cannot be read: keep the "e" lines and pass --columns 2,3`)
	case allCells(body, a, oneOf("e", "a")) && allCells(body, b, fields.IsInteger) && allCells(body, b+1, fields.IsInteger) && len(body) > 1:
		return first.errorf("this looks like DIMACS without its \"p\" line: pass --columns 2,3")
	case allCells(body, b, oneOf("->", "--", "<->", "=>", "→")), t.extension() == ".sif":
		return first.errorf("the second column looks like the kind of the edge: pass --columns 1,3")
	case hasFraction(a) != hasFraction(b):
		return first.errorf("one of the first two columns looks like weights: pick the ids with --columns")
	}
	return nil
}

// checkNotAllComments refuses to find no edges in rows such as "#go,17".
func (t *table) checkNotAllComments(body []row) error {
	if len(body) > 0 || t.sureComments {
		return nil
	}
	marked := 0
	for line := range t.sample.eachLine {
		if startsWithAny(line, t.comments) && !isPlainComment(line) {
			if marked++; marked == 2 {
				return errors.New("every row starts with # or %: pass --comments none if these are labels, or --comments '#%' if they are comments")
			}
		}
	}
	return nil
}

// isTuples recognises printed pairs: (1, 2) or [1, 2].
func isTuples(rows []row) bool {
	return !slices.ContainsFunc(rows, func(r row) bool {
		return len(r.cells) < 2 || !startsWithAny([]byte(r.cells[0]), "([") || strings.ContainsAny(r.cells[0], ")]") ||
			!strings.ContainsAny(r.cells[len(r.cells)-1], ")]")
	})
}

func isAdjacencyList(rows []row) bool {
	widths := map[int]bool{}
	widest := 0
	for _, r := range rows {
		if r.fields != len(r.cells) || fields.Integers(r.cells) == nil {
			return false
		}
		widths[len(r.cells)] = true
		widest = max(widest, len(r.cells))
	}
	// Weights and times make rows of two to four fields.
	return len(widths) >= 3 && widest > 4
}

// isMatrix reports whether the rows hold numbers with a diagonal of zeros, or
// only zeros and ones, after the given number of columns of row names.
func isMatrix(rows []row, names int) bool {
	zeroDiagonal, binary := true, true
	for i, r := range rows {
		zeroDiagonal = zeroDiagonal && (r.cell(names+i) == "0" || r.cell(names+i) == "0.0")
		for j := range rows {
			value, how := fields.ParseID([]byte(r.cell(names + j)))
			binary = binary && how != fields.NotInteger && value <= 1
		}
	}
	return zeroDiagonal || binary
}
