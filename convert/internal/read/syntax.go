package read

import (
	"fmt"
	"io"
	"path/filepath"
	"strings"

	"github.com/sdfs-big/sdfs-big/convert/internal/columns"
	"github.com/sdfs-big/sdfs-big/convert/internal/formats"
	"github.com/sdfs-big/sdfs-big/internal/fields"
)

// syntax joins a reader of package formats to the table of formats.
type syntax struct {
	name, title string
	aliases     []string
	takes       flagSet
	// isMarked finds the format in a sample. Any of the extensions settles it too.
	isMarked   func(formats.Sample) bool
	extensions []string
	// fitsName, if set, says whether the content bears an extension out.
	fitsName func(formats.Sample) bool
	// hasRows is set if the text could also be read as a table, as --columns asks.
	hasRows bool
	// hasLooseIDs is set if nothing in the syntax tells an id from debris such as NA.
	hasLooseIDs bool
	read        func(formats.Input, formats.Output) error
}

var (
	graphMLSyntax = syntax{name: "graphml", title: "GraphML", takes: takesColumns | takesLimits, isMarked: formats.IsGraphML, read: formats.ReadGraphML}
	gmlSyntax     = syntax{name: "gml", title: "GML", takes: takesColumns | takesLimits, isMarked: formats.IsGML, read: formats.ReadGML}
	gfaSyntax     = syntax{
		name: "gfa", title: "GFA 1", aliases: []string{"gfa1"}, takes: takesLimits,
		isMarked: formats.IsGFA, extensions: []string{".gfa", ".gfa1", ".rgfa"}, hasRows: true, read: formats.ReadGFA,
	}
	pafSyntax = syntax{
		name: "paf", title: "PAF", takes: takesBipartite | takesLimits,
		isMarked: formats.IsPAF, extensions: []string{".paf"}, hasRows: true, read: formats.ReadPAF,
	}
	triplesSyntax = syntax{
		name: "ntriples", title: "N-Triples", aliases: []string{"nt", "n-triples", "nquads", "nq"},
		isMarked: formats.IsNTriples, extensions: []string{".nt", ".nq"}, hasRows: true, read: formats.ReadNTriples,
	}
	sifSyntax = syntax{
		name: "sif", title: "SIF", isMarked: formats.IsSIF, extensions: []string{".sif"}, fitsName: formats.CouldBeSIF,
		hasRows: true, hasLooseIDs: true, read: formats.ReadSIF,
	}
	listSyntax = syntax{
		name: "adjlist", title: "adjacency lists", aliases: []string{"adjacency"}, takes: takesBipartite,
		isMarked: formats.IsAdjList, extensions: []string{".adjlist"}, hasRows: true, hasLooseIDs: true, read: formats.ReadAdjList,
	}
	npySyntax = syntax{name: "npy", title: "NumPy array", aliases: []string{"numpy"}, takes: takesAll, hasLooseIDs: true, read: formats.ReadNPY}
	npzSyntax = syntax{name: "npz", title: "NumPy arrays", takes: takesAll, hasLooseIDs: true, read: formats.ReadNPZ}
)

func (s sample) forFormats() formats.Sample {
	return formats.Sample{Lines: s.lines, Partial: s.partial, Complete: s.complete}
}

// hasOwnSyntax reports whether a sample shows a format whose lines may be of any
// length, so that it is no use to look further for their ends.
func (s sample) hasOwnSyntax() bool {
	for _, x := range []syntax{graphMLSyntax, gmlSyntax, gfaSyntax, pafSyntax, triplesSyntax, listSyntax} {
		if x.isMarked(s.forFormats()) {
			return true
		}
	}
	return false
}

// isNamedForLongLines is hasOwnSyntax for the formats that have no sure mark.
func (f *file) isNamedForLongLines() bool {
	for _, x := range []syntax{listSyntax, sifSyntax, gfaSyntax} {
		if f.opt.format() == x.name || f.opt.format() == "" && len(f.opt.Columns) == 0 && f.isNamed(x.extensions...) {
			return true
		}
	}
	return false
}

func (x syntax) textFormat() format {
	return format{
		name: x.name, aliases: x.aliases, takes: x.takes,
		hasMark: func(f *file, s sample) bool {
			isNamed := f.isNamed(x.extensions...) && (x.fitsName == nil || x.fitsName(s.forFormats()))
			return (!x.hasRows || len(f.opt.Columns) == 0) && (isNamed || x.isMarked(s.forFormats()))
		},
		readText: func(f *file, s sample) error {
			return x.run(f, formats.Input{Content: f.text, FirstLine: f.text.line, Start: s.forFormats()})
		},
	}
}

// listFormat gives way to --delimiter, since "a: b" is also a row of a table.
func listFormat() format {
	lists := listSyntax.textFormat()
	hasMark := lists.hasMark
	lists.hasMark = func(f *file, s sample) bool {
		return (f.opt.Delimiter == "" || f.isNamed(listSyntax.extensions...) || s.forFormats().IsFromNetworkX()) && hasMark(f, s)
	}
	lists.hasShape = func(f *file, s sample) (bool, error) {
		isHinted := strings.Contains(strings.ToLower(filepath.Base(f.path)), "adj")
		return formats.HasListShape(s.forFormats(), isHinted), nil
	}
	return lists
}

func (x syntax) arrayFormat(hasMagic func(prefix []byte) bool) format {
	return format{name: x.name, aliases: x.aliases, takes: x.takes, hasMagic: hasMagic, readBytes: func(f *file, content io.Reader) error {
		in := formats.Input{Content: content}
		if f.regular != nil {
			info, err := f.regular.Stat()
			if err != nil {
				return err
			}
			in.Whole = io.NewSectionReader(countingReaderAt{f.regular, &f.done}, 0, info.Size())
		}
		return x.run(f, in)
	}}
}

// run completes the input from the flags, and reads it.
func (x syntax) run(f *file, in formats.Input) (err error) {
	opt := f.opt
	in.IsAsked, in.Multigraph = opt.format() != "", opt.Multigraph
	in.IntegerIDs, in.TextIDs = opt.IDs == "integer", opt.IDs == "text"
	in.AnyBytes, in.Transcoded = strings.EqualFold(opt.Encoding, fields.RawBytes), f.encoding != ""
	in.Header, in.NoHeader, in.NoQuotes = opt.Header == WithHeader, opt.Header == NoHeader, opt.NoQuotes
	in.Comments, in.Columns, in.Directed, in.TempDir = opt.Comments, opt.Columns, opt.Directed, opt.TempDir
	if opt.Bipartite {
		in.Spaces = leftAndRight
	}
	if in.Delimiter, err = opt.separator(); err != nil {
		return err
	}
	if in.Limits, err = columns.ParseLimits(opt.Min, opt.Max); err != nil {
		return err
	}
	out := formats.Output{
		Sink: f.sink, Beyond: f.beyondLimits(), Reserve: f.reserve, Warn: f.warn,
		Notice:      func(wording string, args ...any) { opt.notice(f.path + ": " + fmt.Sprintf(wording, args...)) },
		Describe:    func(details ...string) { f.recognised(x.name, x.title, details...) },
		HasLocalIDs: func() { f.warnOfLocalIDs(x) },
	}
	if x.hasLooseIDs {
		out.Sink = f.suspiciousSink()
	}
	if opt.SkipBadLines {
		out.Skip = func(bad error) {
			if f.report.SkippedLines++; f.report.SkippedLines <= shownBadLines {
				f.warn("skipped %v", bad)
			}
		}
	}
	return x.read(in, out)
}

// warnOfLocalIDs warns at the second file of a format whose writers make up ids
// for each file, as n0 in GraphML and _:b0 in N-Triples are.
func (f *file) warnOfLocalIDs(x syntax) {
	files := 0
	for _, input := range f.report.Inputs {
		if input.Format == x.name {
			files++
		}
	}
	if files == 2 {
		f.warn("%s may make up ids anew for each file, and here the same id in two files is one vertex", x.title)
	}
}
