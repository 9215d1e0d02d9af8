// Package formats recognises a file's format, and reads it. Each format has one
// file, and one row in the table below; docs/development.md shows how to add one.
// Package read finds and unwraps the files, and hands each to File.Read.
//
// Text is read through one Scanner, in either of two ways. A format with one edge
// on a line reads its header, and describes the rest in a Layout, whose rows package
// read parses in parallel. The others take a token at a time, since a hub's list of
// neighbours or a chromosome's sequence takes gigabytes. They send what they find
// through an emitter, which holds the rules for ids.
package formats

import (
	"slices"
	"strings"

	"github.com/sdfs-big/sdfs-big/convert/internal/sniff"
	"github.com/sdfs-big/sdfs-big/convert/internal/watch"
	"github.com/sdfs-big/sdfs-big/internal/hint"
)

// known is the table of formats, in the order in which they are tried.
var known = []format{
	tableFormat(edgeListName, sniff.EdgeList, "text", "txt", "edges", "edge-list", "el", "wel", "gap"),
	tableFormat(csvName, sniff.CSV, "neo4j"),
	tableFormat(tsvName, sniff.TSV),
	tableFormat(snapName, sniff.EdgeList),
	konectFormat,
	tableFormat(GraphalyticsName, sniff.EdgeList),
	metisFormat,
	matrixFormat,
	dimacsFormat,
	paceFormat,
	ligraFormat,
	graphMLFormat,
	gmlFormat,
	gfaFormat,
	pafFormat,
	triplesFormat,
	sifFormat,
	listFormat,
	npyFormat,
	npzFormat,
	parquetFormat,
	webGraphFormat,
	rawFormat("u32", "uint32", 4),
	rawFormat("u64", "uint64", 8),
}

// format is a row of the table. Only name, title and read are needed.
type format struct {
	// name and aliases are what --format takes, and title is for people.
	name, title string
	aliases     []string
	// read sends all of the file to its Graph.
	read func(*File) error

	// A text is of this format if it has one of the extensions, or if hasMark finds
	// in its Start what only this format has, such as a banner.
	extensions []string
	hasMark    func(*File) bool
	// hasShape is a weaker sign. It is tried after every mark, and not if the flags
	// describe a table, unless the file has an extension among the hints.
	hasShape func(*File) (bool, error)
	hints    []string
	// A binary format has hasMagic if its first bytes show it.
	isBinary bool
	hasMagic func(prefix []byte) bool

	takes flagSet
	// isTableToo makes it give way to --columns, which asks for the text as a table.
	isTableToo bool
	// hasLongLines is set if a line may be of any length, so that a sample must not wait for its end.
	hasLongLines bool
	// hasLooseIDs is set if nothing in the syntax tells an id from debris such as NA.
	hasLooseIDs bool
	// sharing says which files of a folder belong together. If hasColumns is set,
	// the reader asks that itself, once it knows them.
	sharing    watch.Sharing
	hasColumns bool
}

// flagSet holds the flags that only some formats can obey.
type flagSet uint8

const (
	takesColumns flagSet = 1 << iota
	takesBipartite
	takesLimits // --min and --max

	takesAll = takesColumns | takesBipartite | takesLimits
)

// Names lists the values of --format.
func Names() (names []string) {
	for _, f := range known {
		names = append(names, f.name)
	}
	return names
}

// Resolve returns the name of the format that --format asks for, or "" for any.
func Resolve(asked string) (string, error) {
	if f := named(strings.ToLower(asked)); f != nil {
		return f.name, nil
	}
	if asked != "" && !strings.EqualFold(asked, "auto") {
		return "", hint.Errorf("unknown --format %q: use one of %s", asked, strings.Join(Names(), ", "))
	}
	return "", nil
}

func named(name string) *format {
	return first(func(f *format) bool { return f.name == name || slices.Contains(f.aliases, name) })
}

// first returns the first format that fits, or nil.
func first(fits func(*format) bool) *format {
	for i := range known {
		if fits(&known[i]) {
			return &known[i]
		}
	}
	return nil
}
