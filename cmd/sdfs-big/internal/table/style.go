package table

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"
)

// Format is a way to lay out rows.
type Format int

// The formats. DOT is a drawing of a tree, which Write does not make.
const (
	TSV Format = iota
	CSV
	Parquet
	DOT
)

// Compression wraps a text format.
type Compression int

// The compressions.
const (
	Plain Compression = iota
	Gzip
	Zstd
)

var (
	formatSuffixes      = []string{TSV: ".tsv", CSV: ".csv", Parquet: ".parquet", DOT: ".dot"}
	compressionSuffixes = []string{Plain: "", Gzip: ".gz", Zstd: ".zst"}
	synonyms            = map[string]string{".pq": ".parquet", ".gv": ".dot", ".gzip": ".gz", ".zstd": ".zst"}
	// Plain text under one of these names would mislead the next tool.
	unwritten = []string{".bz2", ".xz", ".lz4", ".zip"}
)

// FormatHelp describes the flag whose value Choose takes.
const FormatHelp = "tsv, csv, parquet or dot; text may add .gz or .zst (default: by extension, else tsv)"

// Style is the form of an output file. The zero value is plain TSV.
type Style struct {
	Format      Format
	Compression Compression
}

// Extension returns the usual end of a file's name, such as ".csv.gz".
func (s Style) Extension() string {
	return formatSuffixes[s.Format] + compressionSuffixes[s.Compression]
}

// Choose picks the style from a flag such as "csv.gz" and, for what the flag
// leaves open, from the extension of path.
func Choose(path, flag string) (Style, error) {
	if ext := strings.ToLower(filepath.Ext(path)); slices.Contains(unwritten, ext) {
		return Style{}, fmt.Errorf("%s: cannot write %s files; use .gz or .zst", path, ext)
	}
	style, _ := Style{}.withSuffixes(path)
	if flag != "" {
		var rest string
		if style, rest = style.withSuffixes("." + strings.TrimPrefix(flag, ".")); rest != "" {
			return Style{}, fmt.Errorf("unknown format %q: use %s", flag, FormatHelp)
		}
	}
	if style.Format == Parquet && style.Compression != Plain {
		return Style{}, fmt.Errorf("a Parquet file is compressed inside: leave out %s", compressionSuffixes[style.Compression])
	}
	return style, nil
}

// withSuffixes applies the known suffixes of name and returns what precedes them.
func (s Style) withSuffixes(name string) (Style, string) {
	cut := func(known []string) int {
		ext := filepath.Ext(name)
		suffix := strings.ToLower(ext)
		if usual, ok := synonyms[suffix]; ok {
			suffix = usual
		}
		i := slices.Index(known, suffix)
		if i >= 0 {
			name = strings.TrimSuffix(name, ext)
		}
		return i
	}
	if i := cut(compressionSuffixes); i > 0 {
		s.Compression = Compression(i)
	}
	if i := cut(formatSuffixes); i >= 0 {
		s.Format = Format(i)
	}
	return s, name
}
