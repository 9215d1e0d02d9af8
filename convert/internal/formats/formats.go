// Package formats reads the graph formats that have a syntax of their own, one
// to a file. Package read unwraps and decodes the input, and chooses the reader.
//
// Reading line by line would need memory for the longest line, and a hub's list
// of neighbours or a chromosome's sequence takes gigabytes. So the text readers
// take one token at a time from a small window (scanner.go), and pass over what
// they do not need without keeping it. They send what they find through
// one emitter (emitter.go), which holds the rules for ids.
// Parquet, WebGraph and raw pairs need neither, and are packages below this one.
package formats

import (
	"bytes"
	"errors"
	"io"

	"github.com/sdfs-big/sdfs-big/convert/internal/columns"
	"github.com/sdfs-big/sdfs-big/convert/internal/record"
	"github.com/sdfs-big/sdfs-big/internal/fields"
)

// Input is a file and the flags that bear on it.
type Input struct {
	// Content is UTF-8 text from the line FirstLine on, or the bytes of an array.
	Content   io.Reader
	FirstLine uint64
	// Start is the first part of Content.
	Start Sample
	// Whole is the file of an array, if it allows random access.
	Whole *io.SectionReader

	// IsAsked is set if --format names the format.
	IsAsked bool
	// IntegerIDs and TextIDs are --ids integer and --ids text.
	IntegerIDs, TextIDs bool
	// AnyBytes allows labels that are not UTF-8. Transcoded says that the text
	// was converted, so that U+FFFD stands for bytes that could not be.
	AnyBytes, Transcoded bool
	// Comments is as the flag, and Delimiter is empty unless the flag was given.
	Comments, Delimiter string
	// The next few are the flags of their names.
	Header, NoHeader, NoQuotes bool
	Columns                    []string
	Limits                     []columns.Limit
	Directed, Multigraph       bool
	// Spaces names the id spaces of the two ends of an edge.
	Spaces  [2]string
	TempDir string
}

// Output takes what a reader finds. Only Skip may be nil.
type Output struct {
	// Sink takes the graph, and Beyond the edges that the limits leave out.
	Sink, Beyond record.Sink
	// Describe is called once, before the first edge, with details for the user.
	Describe func(details ...string)
	// HasLocalIDs is called if some ids mean nothing outside the file.
	HasLocalIDs func()
	// Reserve announces all the memory that the reader holds.
	Reserve func(bytes uint64) error
	// Warn tells the user of a doubt, and Notice of what is only of interest.
	Warn, Notice func(format string, args ...any)
	// Skip is given each bad line, if those are to be passed over.
	Skip func(bad error)
}

// Sample is the start of a text.
type Sample struct {
	// Lines holds whole lines, and Partial the start of the next one.
	Lines, Partial []byte
	// Complete is set if the text has no more.
	Complete bool
}

// sampleRows is how many rows are evidence enough.
const sampleRows = 1000

// rows returns the first lines that are neither blank nor start with one of the
// bytes of comments. cut says that the last of them is not whole.
func (s Sample) rows(comments string) (rows [][]byte, cut bool) {
	for part, rest := range [2][]byte{s.Lines, s.Partial} {
		for len(rest) > 0 && len(rows) < sampleRows {
			var line []byte
			line, rest = fields.CutLine(rest)
			if line = bytes.TrimSpace(line); len(line) > 0 && bytes.IndexByte([]byte(comments), line[0]) < 0 {
				rows, cut = append(rows, line), part == 1
			}
		}
	}
	return rows, cut
}

// opening returns the first bytes of the text.
func (s Sample) opening() []byte {
	const most = 128 << 10
	opening := s.Lines[:min(len(s.Lines), most):min(len(s.Lines), most)]
	return append(opening, s.Partial[:min(len(s.Partial), most-len(opening))]...)
}

// eachLine calls read at the start of each line that is neither blank nor a
// comment. What read leaves of its line is passed over.
func eachLine(s *scanner, e *emitter, comments string, read func() error) error {
	isComment := classOf(comments)
	for {
		s.skipWhile(whitespace)
		c, ok := s.peek()
		if !ok {
			return e.finish(s.err)
		}
		if c == fields.BOM[0] && s.accept(fields.BOM) { // as after cat of several files
			continue
		}
		if !isComment[c] && c != dosEnd {
			err := read()
			if s.err != nil {
				return s.err
			}
			if err != nil {
				if _, isBad := errors.AsType[*fields.LineError](err); !isBad || e.out.Skip == nil {
					return err
				}
				e.out.Skip(err)
			}
		}
		s.skipLine()
	}
}

// dosEnd is the mark with which DOS ends a file.
const dosEnd = 0x1a

// comments returns the bytes that start a comment.
func (in Input) comments(usual string) string {
	switch in.Comments {
	case "":
		return usual
	case "none":
		return ""
	}
	return in.Comments
}
