package formats

import (
	"context"
	"io"
	"path"
	"slices"
	"strings"

	"github.com/sdfs-big/sdfs-big/convert/internal/flags"
	"github.com/sdfs-big/sdfs-big/convert/internal/formats/webgraph"
	"github.com/sdfs-big/sdfs-big/convert/internal/watch"
	"github.com/sdfs-big/sdfs-big/internal/unpack"
)

// File is one input while it is read.
type File struct {
	Ctx context.Context
	// The Format of the flags has been through Resolve.
	flags.Parsed
	Source
	Stream
	// Graph takes the records and the warnings.
	Graph *watch.Graph
	// Body reads the rows below a header.
	Body BodyReader
	// Storage, if set, is lent to Text. It has StorageBytes.
	Storage []byte

	// Text is set for a text, and DecodedFrom if that was converted to UTF-8. Start is a
	// view of Text, and so valid only until that is read.
	Text        *Scanner
	DecodedFrom string
	Start       Sample

	format *format
	// spaces names the id spaces of the two ends, unless the file names its own.
	spaces [2]string
	// These are the shares of the memory that has been announced.
	textBytes, tableBytes uint64
}

// leftAndRight names the id spaces of a bipartite edge list.
var leftAndRight = [2]string{"left", "right"}

// Source is where a file was found, and what is known from names alone.
type Source struct {
	Path         string
	IsVertexList bool
	// Container is the folder or archive that it is in, if any, and Member its path
	// within an archive.
	Container, Member string
	// Properties is set for a WebGraph file.
	Properties *webgraph.Properties
}

// Extension returns that of the name in lower case, less any compression.
func (s Source) Extension() string { return strings.ToLower(path.Ext(unpack.BareName(s.Path))) }

// Sibling returns the path with another extension.
func (s Source) Sibling(extension string) string {
	bare := unpack.BareName(s.Path)
	return strings.TrimSuffix(bare, path.Ext(bare)) + extension
}

// OGBCount is the file in which the Open Graph Benchmark states the vertices of each graph.
const OGBCount = "num-node-list.csv"

// IsNamedForVertices reports whether the name is that of Graphalytics' or OGB's vertices.
func (s Source) IsNamedForVertices() bool { return s.isNamed(".v") || s.isOGBCount() }

func (s Source) isOGBCount() bool { return strings.HasSuffix(unpack.BareName(s.Path), OGBCount) }

func (s Source) isNamed(extensions ...string) bool { return slices.Contains(extensions, s.Extension()) }

// Stream is the bytes of a file, without what was around them.
type Stream struct {
	Content io.Reader
	// Prefix holds the first bytes of Content.
	Prefix []byte
	// Whole is the same bytes, if they allow random access.
	Whole *io.SectionReader
	// Wrappers names the compressions and archives, outermost first, and Held is their memory.
	Wrappers []string
	Held     uint64
}

// InPlace calls read with Whole, or else with a copy of Content in a scratch file.
func (f *File) InPlace(read func(whole *io.SectionReader) error) error {
	return unpack.InPlace(f.Whole, f.Content, f.TempDir, read)
}

// LacksMagic reports whether the first bytes may be any, such as those of a compressed stream.
func (f *File) LacksMagic() bool {
	asked := named(f.Format)
	return f.Properties != nil || asked != nil && asked.isBinary && asked.hasMagic == nil
}

// BodyReader reads the part of a file that may be cut into shards, or resumed in.
type BodyReader interface {
	// Rows sends the rest of the Text to the Graph.
	Rows(*File, *Layout) (watch.Tally, error)
	// Units reads so many units, such as row groups, any range of which read can
	// send alone. It asks for step of them at a time.
	Units(f *File, units, step int64, read func(from, to int64) error) error
}

// reserve sets one share of the memory that the file takes beyond the usual buffers.
func (f *File) reserve(share *uint64, bytes uint64) error {
	*share = bytes
	return f.Graph.Reserve(f.Held + f.textBytes + f.tableBytes)
}

// input returns the file's entry in the report.
func (f *File) input() *watch.Input { return &f.Graph.Inputs[len(f.Graph.Inputs)-1] }

// describe tells the user more of the file than the title of its format.
func (f *File) describe(details ...string) { f.describeAs(f.format.name, f.format.title, details...) }

func (f *File) describeAs(name, title string, details ...string) {
	parts := slices.Concat([]string{title}, details, []string{f.DecodedFrom}, f.Wrappers)
	parts = slices.DeleteFunc(parts, func(part string) bool { return part == "" })
	f.input().Format, f.input().Description = name, strings.Join(parts, ", ")
}

// warnOfLocalIDs warns at the second file of a format whose writers make up ids
// for each file, as n0 in GraphML and _:b0 in N-Triples are.
func (f *File) warnOfLocalIDs() {
	isOther := func(input watch.Input) bool { return input.Format != f.format.name }
	if len(slices.DeleteFunc(slices.Clone(f.Graph.Inputs), isOther)) == 2 {
		f.Graph.Warn("%s may make up ids anew for each file, and here the same id in two files is one vertex", f.format.title)
	}
}

// comments returns the bytes that start a comment.
func (f *File) comments(usual string) string {
	switch f.Comments {
	case "":
		return usual
	case "none":
		return ""
	}
	return f.Comments
}
