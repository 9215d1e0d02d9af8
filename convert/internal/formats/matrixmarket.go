package formats

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/sdfs-big/sdfs-big/convert/internal/columns"
	"github.com/sdfs-big/sdfs-big/convert/internal/record"
	"github.com/sdfs-big/sdfs-big/convert/internal/watch"
	"github.com/sdfs-big/sdfs-big/internal/fields"
	"github.com/sdfs-big/sdfs-big/internal/hint"
)

var matrixFormat = format{
	name: "mtx", aliases: []string{"mm", "matrixmarket", "matrix-market"}, title: "Matrix Market", read: readMatrixMarket,
	takes: takesBipartite | takesLimits, sharing: watch.NoOthers, hints: matrixExtensions,
	hasMark:  func(f *File) bool { _, hasBanner := bannerOf(f.Start); return hasBanner },
	hasShape: func(f *File) (bool, error) { return hasSizeLine(f.Start, f.isNamed(matrixExtensions...)) },
}

var matrixExtensions = []string{".mtx", ".mm"}

// Network Repository writes the banner with one %, or leaves it out.
var matrixBanner = regexp.MustCompile(`(?i)^%+\s*MatrixMarket\b(.*)`)

// bannerOf returns the words after MatrixMarket, in lower case.
func bannerOf(s Sample) ([]string, bool) {
	for line := range s.eachLine {
		if match := matrixBanner.FindSubmatch(line[:min(len(line), 256)]); match != nil {
			banner := words(bytes.ToLower(match[1]))
			return banner, len(banner) == 0 || banner[0] == "matrix" || banner[0] == "vector" || slices.Contains(banner, "coordinate")
		}
		if !fields.StartsWithAny(line, "%#") {
			break
		}
	}
	return nil, false
}

// hasSizeLine reports whether a file without a banner starts with the rows,
// columns and entries of a matrix, and not with an edge that has a weight.
func hasSizeLine(s Sample, named bool) (bool, error) {
	rows := s.firstRows("%", sampleRows)
	if len(rows) == 0 {
		return false, nil
	}
	size := fields.Integers(words(rows[0]))
	if len(size) != 3 {
		return false, nil
	}
	pattern := true
	for _, line := range rows[1:] {
		entry := words(line)
		ids := fields.Integers(entry[:min(2, len(entry))])
		if len(ids) < 2 || min(ids[0], ids[1]) == 0 || ids[0] > size[0] || ids[1] > size[1] {
			// A matrix with a bad entry must be an error, not an edge list.
			return named && (size[0] == size[1] && size[0] > 0 || len(entry) == 2), nil
		}
		pattern = pattern && len(entry) == 2
	}
	entries, square := uint64(len(rows)-1), size[0] == size[1]
	counted := entries == size[2]
	if !s.Complete || len(rows) == sampleRows {
		counted = entries <= size[2]
	}
	switch {
	case named, square && pattern && entries >= 2, square && counted && entries >= 2, pattern && counted && entries >= 3:
		return true, nil
	case counted && entries >= 3:
		return false, hint.Errorf("the first row, %q, could be the size of a matrix or an edge: pass --format mtx or --format edgelist", rows[0])
	}
	return false, nil
}

// readMatrixMarket reads a sparse matrix. Every stored entry is an edge, whatever
// its value; the rows and columns of a rectangular matrix are two id spaces.
func readMatrixMarket(f *File) error {
	banner, hasBanner := bannerOf(f.Start)
	switch {
	case slices.Contains(banner, "array"):
		return errors.New("this is a dense Matrix Market array; only the coordinate format lists edges")
	case slices.Contains(banner, "vector"):
		return errors.New("this is a Matrix Market vector, not a matrix")
	}
	size, err := matrixSize(f)
	if err != nil {
		return err
	}
	rows, cols, entries := size[0], size[1], size[2]
	symmetric := slices.ContainsFunc(banner, func(word string) bool { return strings.HasSuffix(word, "symmetric") || word == "hermitian" })
	l := integerLayout("%#")
	l.boundFromOne(rows, cols)
	if l.Limits, err = columns.Bind(f.Limits, []string{"row", "col", "value"}); err != nil {
		return err
	}
	details := []string{fmt.Sprintf("%d by %d", rows, cols), strings.Join(banner[min(2, len(banner)):min(4, len(banner))], " ")}
	if !hasBanner {
		details[1] = "no banner"
	}
	switch {
	case symmetric && rows != cols:
		return fmt.Errorf("the banner says that the matrix is symmetric, but it has %d rows and %d columns", rows, cols)
	case symmetric:
		l.Direction, err = record.Symmetric, f.Graph.DeclareRange("", 1, rows)
	case rows != cols || f.Bipartite:
		l.Spaces = [2]string{"row", "col"}
		details = append(details, "bipartite")
		err = errors.Join(f.Graph.DeclareRange("row", 1, rows), f.Graph.DeclareRange("col", 1, cols))
	default:
		if l.Mirrored = true; slices.Contains(banner, "general") {
			l.Direction = record.Directed
		}
		err = f.Graph.DeclareRange("", 1, rows)
	}
	if err != nil {
		return err
	}
	f.describe(details...)
	first, err := commasIfUsed(f, l)
	if err != nil {
		return err
	}
	l.NeedsValue = len(first) > 2 && hasBanner && !slices.Contains(banner, "pattern")
	_, err = readCounted(f, l, entries, "entries", nil)
	return err
}

// matrixSize reads the size line, which Network Repository may put in a comment.
func matrixSize(f *File) ([]uint64, error) {
	var h headerLine
	for line := range f.Start.eachLine {
		if !fields.StartsWithAny(line, "%") {
			if len(words(line)) != 2 {
				h = headerLine{}
			}
			break
		}
		h = headerLine{number: f.Start.FirstLine, text: line, words: words(bytes.TrimLeft(line, "%"))}
	}
	size := fields.Integers(h.words)
	if len(size) != 3 || size[0] != size[1] {
		h = f.Text.headerLine("%#", "the size of the matrix")
		if size = fields.Integers(h.words); len(size) != 3 {
			return nil, cmp.Or(f.Text.err, h.errorf("expected the rows, columns and entries of a matrix (--format edgelist reads a file without them)"))
		}
	}
	// The rows and columns of a square are the same vertices.
	return size, h.checkSizes(size[2], slices.Compact([]uint64{size[0], size[1]})...)
}
