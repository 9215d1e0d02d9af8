package formats

import (
	"bytes"
	"errors"
	"regexp"
	"strconv"
	"strings"
	"sync"

	"github.com/sdfs-big/sdfs-big/convert/internal/columns"
	"github.com/sdfs-big/sdfs-big/internal/fields"
	"github.com/sdfs-big/sdfs-big/internal/hint"
	"github.com/sdfs-big/sdfs-big/internal/tabular"
)

// Nearly any text has two words on a line, and so would convert to some graph.
// These checks refuse the files that are known to give a wrong one.

var foreignMagic = []struct{ magic, what string }{
	{"\xd0\xcf\x11\xe0", "an Excel workbook: save the sheet as CSV"},
	{"7z\xbc\xaf\x27\x1c", "a 7z archive: unpack it first"},
	{"Rar!\x1a\x07", "a RAR archive: unpack it first"},
	{"\x04\x22\x4d\x18", "compressed with LZ4: pipe it through lz4 -dc"},
	{"\x1f\x9d\x90", "compressed with compress: pipe it through zcat"},
	{"LZIP\x01", "compressed with lzip: pipe it through lzip -dc"},
	{"\x89LZO\x00", "compressed with lzop: pipe it through lzop -dc"},
	{"\xff\x06\x00\x00sNaPpY", "compressed with Snappy: decompress it first"},
	{"\x89HDF\r\n", "an HDF5 file: export its edges as CSV or Parquet"},
	{"ARROW1\x00", "an Arrow file: save it as Parquet"},
	{"MATLAB 5.0", "a MATLAB file: use the Matrix Market form of the matrix"},
	{"SQLite format 3\x00", "an SQLite database: export its edges as CSV"},
	{"\x80\x04\x95", "a Python pickle: export its edges"},
	{"\x80\x05\x95", "a Python pickle: export its edges"},
	{"\xe2\x9b\xbe gt", "a file of graph-tool: save it as GraphML"},
	{"BAM\x01", "BAM: write PAF instead"},
	{"%PDF-", "a PDF document"},
	{"version https://git-lfs.", "a Git LFS pointer, not the data: run git lfs pull"},
}

func checkForeignMagic(prefix []byte) error {
	for _, other := range foreignMagic {
		if bytes.HasPrefix(prefix, []byte(other.magic)) {
			return errors.New("this is " + other.what)
		}
	}
	return nil
}

func checkIsText(s Sample) error {
	start := s.opening()
	start = start[:min(len(start), 4096)]
	controls, hasZero := 0, bytes.IndexByte(start, 0) >= 0
	for _, c := range start {
		// Hive separates fields with the bytes 1 to 3, which binary data has among zeros.
		if c < '\t' && (c > 3 || hasZero) || c > '\r' && c < 0x1a {
			controls++
		}
	}
	if controls >= 3 && controls > len(start)/50 {
		return hint.Errorf("this is binary data of no known format: raw pairs need --format u32 or u64, " +
			"a WebGraph file its .properties beside it, and UTF-32 text --encoding")
	}
	return nil
}

const (
	exportEdges = "export it as an edge list"
	writePAF    = "have the aligner write PAF or a table"
)

// foreignTexts has a pattern for the start of each, in which $ ends a line. It is
// tried with the comments at the top, and without them.
var foreignTexts = []struct{ what, advice, start string }{
	{"XML or HTML, such as GEXF or a failed download", exportEdges, `(?i)<(\?xml|!doctype|!--|html|graphml|gexf|(svg|graph|gxl) \w+=)`},
	{"JSON", exportEdges, `\{ *("|$|('[^']*'|\d+) *:)|\[ *([\[{]|$)|\[ *("[^"]*"|\d+) *,`},
	{"YAML", exportEdges, `(---\n)?\w+:\n- `},
	{"Graphviz DOT", exportEdges, `(?i)(strict +)?(digraph\s\S+$|(di)?graph\b[^,\t\n]*\n?\{)`},
	{"a Pajek network", exportEdges, `(?i)\*(vertices|network)\b`},
	{"VNA or NWB", exportEdges, `(?i)\*(nodes( \d+)?|node data|node properties|tie data)$`},
	{"GDF", exportEdges, `(?i)(node|edge)def>`},
	{"UCINET DL", exportEdges, `(?i)dl[\s,]+(n|nr|nc|nm|format)\s*=`},
	{"LEDA", exportEdges, `LEDA\.GRAPH$`},
	{"Tulip's TLP", exportEdges, `\(tlp\s`},
	{"a matrix of MCL", exportEdges, `\(mclheader`},
	{"graph6 or sparse6", exportEdges, `>>(graph|sparse|digraph)6<<|([:&]|~[?-~]{40})[?-~]+$`},
	{"the Trivial Graph Format", exportEdges, `(0( .*)?\n)?1( \d*[^\d\s.].*)?\n2( .*)?\n(\d+( .*)?\n)*#\n\d+ \d`},
	{"igraph's summary of a graph", exportEdges, `IGRAPH (\w+ )?[UD][-N][-W]`},
	{"a tree in Newick or NEXUS", exportEdges, `\(\(.*:\d.*\):\d|(?i)#nexus$`},
	{"SQL or Cypher", exportEdges, `(INSERT INTO|CREATE TABLE|CREATE|MERGE|MATCH) \S* ?(VALUES ?)?\(`},
	{"SAM", writePAF, `@(HD|SQ|RG|PG)\t\w\w:|[^\t\n]+\t\d+\t[^\t\n]+\t\d+\t\d+\t((\*|(\d+[MIDNSHP=X])+)\t[^\t\n]+\t\d+\t-?\d+\t|(\d+[MIDNSHP=X]){32})`},
	{"a report of BLAST", writePAF, `T?BLAST[NPX] \d+\.\d`},
	{"MAF", writePAF, `(track .*\n(#.*\n|\n)*)?a( .*)?\ns\s+\S+\s+\d+\s+\d+\s+[-+]\s`},
	{"the output of MUMmer", writePAF, `.*\n(NUC|PRO)MER$|> \S+.*\n\S+ +\d+ +\d+( +\d+)?$`},
	{"PSL", "drop its header and pass --columns 10,14", `psLayout |(\d+\t){8}[-+]{1,2}\t([^\t\n]+\t(\d+\t){3}){2}\d+\t\d+,`},
	{"a chain or AXT alignment", writePAF, `chain \d+ \S+ \d+ [-+] |\d+( \S+ \d+ \d+){2} [-+] -?\d+\n[-A-Za-z]+$`},
	{"the clusters of CD-HIT or USEARCH", exportEdges, `>Cluster \d+$|[SHC]\t\d+\t\d+\t(\*|[\d.]+)\t[-+*.]\t[*\d]`},
	{"sequences or their annotation", "align them to get a graph", `[>@].*\n[-*A-Za-z]+($|[A-Za-z]{60})|CLUSTAL .* alignment|# STOCKHOLM 1|##(fileformat=VCF|gff-version)`},
}

// foreignStarts holds the patterns of foreignTexts. They wait until a text needs them.
var foreignStarts = sync.OnceValue(func() (all []*regexp.Regexp) {
	for _, other := range foreignTexts {
		all = append(all, regexp.MustCompile(`(?m)\A(`+other.start+`)`))
	}
	return all
})

var topComments = regexp.MustCompile(`^(([#%]|//).*\n|/\*(?s:.*?)\*/\s*)*`)

// checkForeignStart refuses a text that starts like one of foreignTexts.
func checkForeignStart(s Sample) error {
	const enoughBytes = 8 << 10
	var top []byte
	for line := range fields.FilledLines(s.opening()) {
		if top = append(append(top, line[:min(len(line), enoughBytes)]...), '\n'); len(top) > enoughBytes {
			break
		}
	}
	body := top[len(topComments.Find(top)):]
	for i, other := range foreignTexts {
		// Rows such as [1, 2] are JSON too.
		if start := foreignStarts()[i]; (start.Match(top) || start.Match(body)) && (other.what != "JSON" || !tabular.IsTuples(s.Sample)) {
			return errForeign(other.what, other.advice)
		}
	}
	return nil
}

func errForeign(what, advice string) error {
	return hint.Errorf("this looks like %s, which cannot be read: "+advice+", or pass --format edgelist if it is an edge list", what)
}

// checkForeign refuses a text of a format that is not read. Flags that describe a table
// outweigh how it starts, and --columns outweighs all.
func checkForeign(f *File, describesTable bool) error {
	switch {
	case len(f.Columns) > 0:
	case isLGL(f):
		return errForeign("LGL", "write it as NCOL")
	case f.isNamed(".g6", ".s6", ".d6", ".tgf", ".hgr"):
		return errForeign("a "+f.Extension()+" file", exportEdges)
	case isMatrix(f.Start):
		return errForeign("an adjacency matrix", exportEdges)
	case !describesTable:
		return checkForeignStart(f.Start)
	}
	return nil
}

var lglLine = regexp.MustCompile(`^(# )?([^\s,;|]+)(?: (-?\d*\.?\d+(?:[eE][-+]?\d+)?))?$`)

// isLGL looks for lines "# vertex", each above its neighbours and their weights. It is
// sure once a vertex is also a neighbour, and warns if the lines only have that form.
func isLGL(f *File) bool {
	var head string
	heads, under := map[string]bool{}, map[string]string{} // under has the last head of each neighbour
	rows, fractions, areSections := f.Start.firstRows("", sampleRows), 0, true
	for _, row := range rows {
		match := lglLine.FindStringSubmatch(string(row))
		switch {
		case match != nil && match[1] != "":
			head = match[2]
		// An edge list in sections, such as snapshots under their numbers, repeats its sources.
		case match == nil, head == "", under[match[2]] == head && fields.IsInteger(head):
			return f.isNamed(".lgl") && match != nil && head != ""
		case match[2] != head:
			heads[head], under[match[2]] = true, head
			// The vertices of LGL are spelled alike, unlike "# train" above "1 2".
			areSections = areSections && !strings.ContainsAny(head, "0123456789") && fields.Integers(match[2:]) != nil
			if fields.IsFraction(match[3]) && !fields.IsFraction(match[2]) {
				fractions++
			}
		}
	}
	for head := range heads {
		if under[head] != "" || f.isNamed(".lgl") {
			return true
		}
	}
	if len(heads) > 2 && !areSections || 3*fractions > len(rows) {
		f.Graph.Warn("this has the form of LGL, and is read as an edge list; if its second fields are weights, write it as NCOL, and if not, pass --format edgelist")
	}
	return false
}

// isMatrix reports whether the rows are a square of numbers, perhaps below and beside
// their names. The names must be the same both ways, or else the square is symmetric, or
// has a diagonal of zeros. Only zeros and ones need not even be a square.
func isMatrix(s Sample) bool {
	rows := s.firstRows("#%", sampleRows)
	if len(rows) < 3 {
		return false
	}
	if _, namesEnds := columns.Known(words(rows[0])); namesEnds && !fields.StartsWithAny(rows[0], `;,"`) {
		return false
	}
	split := strings.Fields
	if at := bytes.LastIndexAny(rows[1], "\t;,"); at >= 0 {
		split = func(row string) []string { return strings.Split(strings.TrimRight(row, ";,"), string(rows[1][at])) }
	}
	isWhole, width := s.Complete && len(rows) < sampleRows, len(split(string(rows[1])))
	for _, names := range [][2]int{{0, 0}, {1, 1}, {1, 0}, {0, 1}} {
		body, n := rows[names[0]:], width-names[1]
		isSquare := len(body) == n || !isWhole && len(body) < n
		if n < 3 || !isSquare && min(len(body), n) < 4 {
			continue
		}
		values, header := make([][]float64, len(body)), split(string(rows[0]))
		isNamedAlike := isSquare && names == [2]int{1, 1} && len(header) >= n && fields.Integers(header) == nil
		isNumbers, isSymmetric, isHollow, isBinary := true, isSquare, isSquare, true
		for i := 0; i < len(body) && isNumbers && (isSquare || isBinary); i++ {
			cells := split(string(body[i]))
			isNumbers = len(cells) == width
			isNamedAlike = isNamedAlike && isNumbers && cells[0] == header[len(header)-n+i]
			for j := 0; j < n && isNumbers; j++ {
				value, err := strconv.ParseFloat(strings.Trim(cells[names[1]+j], ` "`), 64)
				if j < len(body) {
					values[i] = append(values[i], value)
				}
				isNumbers, isBinary = err == nil, isBinary && (value == 0 || value == 1)
				isSymmetric, isHollow = isSymmetric && (j >= i || value == values[j][i]), isHollow && (j != i || value == 0)
			}
		}
		// Three edges with weights may show one sign by chance.
		if isNumbers && (isNamedAlike || isHollow && (isSymmetric || isBinary) || n > 3 && (isHollow || isSymmetric || isBinary)) {
			return true
		}
	}
	return false
}
