package formats

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/sdfs-big/sdfs-big/convert/internal/columns"
	"github.com/sdfs-big/sdfs-big/convert/internal/flags"
	"github.com/sdfs-big/sdfs-big/convert/internal/record"
	"github.com/sdfs-big/sdfs-big/convert/internal/watch"
	"github.com/sdfs-big/sdfs-big/internal/fields"
	"github.com/sdfs-big/sdfs-big/internal/tabular"
)

type reader func(*File) error

// Input is the flags of an example, and its content if that is no plain text.
type Input struct {
	Content                                                              io.Reader
	Whole                                                                *io.SectionReader
	IsAsked, IntegerIDs, TextIDs, Header, NoHeader, Directed, Multigraph bool
	Comments, Delimiter                                                  string
	Columns                                                              []string
	Limits                                                               []columns.Limit
}

// file returns a text as the File that a reader gets.
func (in Input) file(text string, sink record.Sink) *File {
	f := &File{Stream: Stream{Content: cmp.Or(in.Content, io.Reader(strings.NewReader(text))), Whole: in.Whole}, Start: sampleOf(text), format: &format{}}
	f.Parsed = flags.Parsed{
		Reading: flags.Reading{Header: in.Header, NoHeader: in.NoHeader, Comments: in.Comments, Delimiter: in.Delimiter, Columns: in.Columns},
		Limits:  in.Limits, IntegerIDs: in.IntegerIDs, TextIDs: in.TextIDs, Directed: in.Directed, Multigraph: in.Multigraph,
	}
	if in.IsAsked {
		f.Format = "asked"
	}
	f.Graph = watch.New(watch.Options{Ctx: context.Background(), Notice: func(string) {}, Progress: func() {}}, sink)
	f.Graph.Inputs = make([]watch.Input, 1)
	f.Text = &Scanner{r: f.Content, storage: make([]byte, windowBytes), line: 1, grow: f.Graph.Reserve}
	return f
}

// transcript is a Sink that spells what it gets: a vertex as a, an edge as a~b, an
// arc as a>b, an undirected edge as a=b, and one beyond the limits as a/b.
type transcript struct {
	items []string
	// The edges that graph has counted as beyond come as two batches of their ends.
	graph  *watch.Graph
	beyond uint64
	firsts []string
}

func (*transcript) Reserve(bytes uint64) error {
	if bytes > 32<<20 {
		return io.ErrShortBuffer
	}
	return nil
}

func (t *transcript) Add(b *record.Batch) error {
	isBeyond, hasFirsts := t.beyond < t.graph.FilteredEdges, len(t.firsts) > 0
	add := func(from, to string) {
		switch sign := [...]string{record.Unstated: "~", record.Directed: ">", record.Symmetric: "="}[b.Direction]; {
		case from == "" || to == "":
			panic("an empty label")
		case isBeyond && !hasFirsts:
			t.firsts = append(t.firsts, from)
		case isBeyond:
			t.items, t.firsts, t.beyond = append(t.items, t.firsts[0]+"/"+to), t.firsts[1:], t.beyond+1
		case b.Declare:
			t.items = append(t.items, from)
		default:
			t.items = append(t.items, from+sign+to)
		}
	}
	for _, p := range b.Pairs {
		add(strconv.FormatUint(p.A, 10), strconv.FormatUint(p.B, 10))
	}
	for i, start := 0, uint32(0); i < len(b.Ends); i, start = i+2, b.Ends[i+1] {
		add(string(b.Text[start:b.Ends[i]]), string(b.Text[b.Ends[i]:b.Ends[i+1]]))
	}
	return nil
}

func (t *transcript) DeclareRange(space string, first, count uint64) error {
	if item := fmt.Sprintf("%s[%d,%d)", space, first, first+count); !slices.Contains(t.items, item) {
		t.items = append(t.items, item)
	}
	return nil
}

func sampleOf(text string) Sample {
	const most = 1 << 12
	if len(text) <= most {
		return Sample{Sample: tabular.Sample{Lines: []byte(text), Complete: true}}
	}
	whole := fields.WholeLines([]byte(text[:most]))
	return Sample{Sample: tabular.Sample{Lines: []byte(text[:whole])}, Partial: []byte(text[whole:most])}
}

// outcome returns the sorted transcript and the warnings, or else the error. The
// content is text, unless in has some.
func outcome(read reader, in Input, text string) string {
	var warnings []string
	got := new(transcript)
	f := in.file(text, got)
	got.graph = f.Graph
	if err := read(f); err != nil {
		return "error: " + err.Error()
	}
	for _, warning := range f.Graph.Warnings {
		warnings = append(warnings, "warning"+warning)
	}
	slices.Sort(got.items)
	return strings.Join(append(got.items, warnings...), " ")
}

// withWindow calls read while scanners have a window of so many bytes.
func withWindow(size int, read func() string) string {
	defer func(usual int) { windowBytes = usual }(windowBytes)
	windowBytes = size
	return read()
}

// example is a text and its transcript. "..." in want stands for any text.
type example struct {
	text, want string
	in         Input
}

func matches(got, want string) bool {
	parts := strings.Split(want, "...")
	got, ok := strings.CutPrefix(got, parts[0])
	for _, part := range parts[1:] {
		if part == "" {
			return ok
		}
		var found bool
		_, got, found = strings.Cut(got, part)
		ok = ok && found
	}
	return ok && got == ""
}

// check reads each example with any line ends, and wherever the window may fall.
func check(t *testing.T, read reader, examples []example) {
	t.Helper()
	for _, e := range examples {
		for _, end := range []string{"\n", "\r\n", "\r"} {
			text := strings.ReplaceAll(e.text, "\n", end)
			for _, size := range []int{1, 7, 1 << 10} {
				if got := withWindow(size, func() string { return outcome(read, e.in, text) }); !matches(got, e.want) {
					t.Fatalf("%q in windows of %d\ngot  %s\nwant %s", text, size, got, e.want)
				}
			}
		}
	}
}

// fuzz requires that no input panics, and that the window does not matter. A
// window too small for the fast paths also holds those to the careful ones.
func fuzz(f *testing.F, k format, examples []example) {
	f.Helper()
	read := k.read
	for _, e := range examples {
		f.Add(e.text, len(e.in.Limits) > 0)
	}
	f.Fuzz(func(t *testing.T, text string, isLimited bool) {
		var in Input
		for _, e := range examples {
			if isLimited && len(e.in.Limits) > 0 && in.Limits == nil {
				in = e.in
			}
		}
		if start := (&File{Source: Source{Path: "adj.sif"}, Start: sampleOf(text)}); k.hasMark != nil && !k.hasMark(start) && k.hasShape != nil {
			_, _ = k.hasShape(start)
		}
		small := withWindow(3, func() string { return outcome(read, in, text) })
		large := withWindow(1<<12, func() string { return outcome(read, in, text) })
		// A message quotes what the window holds of its line, after the line's number.
		before := func(got string) string { start, _, _ := strings.Cut(got, `: "`); return start }
		if before(small) != before(large) {
			t.Errorf("a small window gives %s\nand a large one %s", small, large)
		}
	})
}

func atLeast(limits ...string) Input {
	parsed, err := columns.ParseLimits(limits, nil)
	if err != nil {
		panic(err)
	}
	return Input{Limits: parsed}
}
