package read

import (
	"io"
	"slices"
	"strings"

	"github.com/sdfs-big/sdfs-big/convert/internal/formats"
	"github.com/sdfs-big/sdfs-big/internal/hint"
	"github.com/sdfs-big/sdfs-big/internal/unpack"
)

// The values of Options.Format.
const (
	formatEdgeList     = "edgelist"
	formatCSV          = "csv"
	formatTSV          = "tsv"
	formatSNAP         = "snap"
	formatKONECT       = "konect"
	formatGraphalytics = "graphalytics"
	formatMatrixMarket = "mtx"
	formatMETIS        = "metis"
	formatDIMACS       = "dimacs"
	formatPACE         = "pace"
	formatLigra        = "ligra"
	formatParquet      = "parquet"
	formatWebGraph     = "webgraph"
	formatU32          = "u32"
	formatU64          = "u64"
)

// format is a row of the table of formats.
type format struct {
	// name and aliases are what --format takes.
	name    string
	aliases []string
	takes   flagSet

	// A binary format has readBytes, and hasMagic if its first bytes show it.
	hasMagic  func(prefix []byte) bool
	readBytes func(f *file, content io.Reader) error

	// A text format has readText, which reads f.text to its end. hasMark finds
	// what only this format has, such as a banner. hasShape is a weaker sign: it
	// is tried after every mark, and not if the flags describe a table, unless
	// the file has one of the extensions.
	hasMark    func(f *file, s sample) bool
	hasShape   func(f *file, s sample) (bool, error)
	extensions []string
	readText   func(f *file, s sample) error
}

// flagSet holds the flags that only some formats can obey.
type flagSet uint8

const (
	takesColumns flagSet = 1 << iota
	takesBipartite
	takesLimits // --min and --max

	takesAll = takesColumns | takesBipartite | takesLimits
)

var (
	metisExtensions  = []string{".graph", ".metis", ".mgraph", ".chaco"}
	matrixExtensions = []string{".mtx", ".mm"}
)

// allFormats lists the formats in the order in which they are tried. Text that
// none of them claims is a table.
func allFormats() []format {
	return []format{
		tableFormat(formatEdgeList, "text", "txt", "edges", "edge-list", "el", "wel", "gap"),
		tableFormat(formatCSV, "neo4j"),
		tableFormat(formatTSV),
		tableFormat(formatSNAP),
		{
			name: formatKONECT, takes: takesBipartite | takesLimits, readText: (*file).readKONECT,
			hasMark: func(_ *file, s sample) bool { kind, _ := konectHeader(s); return kind != "" },
		},
		tableFormat(formatGraphalytics),
		{
			name: formatMETIS, extensions: metisExtensions,
			hasShape: func(f *file, s sample) (bool, error) { return isMETIS(s, f.isNamed(metisExtensions...)), nil },
			readText: func(f *file, _ sample) error { return f.readMETIS() },
		},
		{
			name: formatMatrixMarket, aliases: []string{"mm", "matrixmarket", "matrix-market"}, takes: takesBipartite | takesLimits,
			extensions: matrixExtensions, readText: (*file).readMatrixMarket,
			hasMark:  func(_ *file, s sample) bool { _, hasBanner := bannerOf(s); return hasBanner },
			hasShape: func(f *file, s sample) (bool, error) { return hasSizeLine(s, f.isNamed(matrixExtensions...)) },
		},
		{
			name: formatDIMACS, readText: func(f *file, _ sample) error { return f.readDIMACS() },
			hasMark: func(f *file, s sample) bool { return isDIMACS(s, f.isNamed(".gr", ".col", ".clq", ".dimacs")) },
		},
		{name: formatPACE, aliases: []string{"gr"}, readText: func(f *file, _ sample) error { return f.readDIMACS() }},
		{
			name: formatLigra, aliases: []string{"adj"}, readText: func(f *file, _ sample) error { return f.readLigra() },
			hasMark: func(_ *file, s sample) bool { return isLigra(s) },
		},
		graphMLSyntax.textFormat(),
		gmlSyntax.textFormat(),
		gfaSyntax.textFormat(),
		pafSyntax.textFormat(),
		triplesSyntax.textFormat(),
		sifSyntax.textFormat(),
		listFormat(),
		npySyntax.arrayFormat(formats.IsNPY),
		npzSyntax.arrayFormat(formats.IsNPZ),
		{name: formatParquet, takes: takesAll, hasMagic: isParquet, readBytes: (*file).readParquet},
		{name: formatWebGraph, aliases: []string{"bv"}, readBytes: (*file).readWebGraph},
		rawFormat(formatU32, "uint32", 4, "raw pairs of 32-bit integers"),
		rawFormat(formatU64, "uint64", 8, "raw pairs of 64-bit integers"),
	}
}

func tableFormat(name string, aliases ...string) format {
	return format{name: name, aliases: aliases, takes: takesAll, readText: func(f *file, s sample) error { return f.readTable(s, name) }}
}

func rawFormat(name, alias string, idBytes int, title string) format {
	return format{name: name, aliases: []string{alias}, readBytes: func(f *file, content io.Reader) error {
		prefix, content, err := unpack.Peek(content, unpack.PrefixBytes)
		if err != nil {
			return err
		}
		if formats.IsNPY(prefix) {
			return hint.Errorf("this is a NumPy array, whose header would be read as edges: drop --format")
		}
		f.recognised(name, title)
		return f.readRawPairs(content, idBytes)
	}}
}

// Formats lists the values of Options.Format.
func Formats() []string {
	var names []string
	for _, known := range allFormats() {
		names = append(names, known.name)
	}
	return names
}

// formatNamed finds a format by its name or an alias, in any case.
func formatNamed(name string) (format, bool) {
	name = strings.ToLower(name)
	for _, known := range allFormats() {
		if known.name == name || slices.Contains(known.aliases, name) {
			return known, true
		}
	}
	return format{}, false
}
