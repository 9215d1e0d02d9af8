package read

import (
	"bytes"
	"errors"
	"math"
	"slices"
	"strings"

	"github.com/sdfs-big/sdfs-big/convert/internal/formats"
	"github.com/sdfs-big/sdfs-big/convert/internal/record"
	"github.com/sdfs-big/sdfs-big/convert/internal/watch"
	"github.com/sdfs-big/sdfs-big/internal/fields"
	"github.com/sdfs-big/sdfs-big/internal/tabular"
)

// chunk is a run of whole rows and what a parser made of it. Its line numbers
// count from 0, since it is parsed before the lines above it are counted.
type chunk struct {
	*formats.Layout
	// Of file, a parser reads only the flags and the encoding.
	file     *formats.File
	splitter fields.Splitter
	// text ends with padding.
	text []byte

	// beyond holds the edges that --min and --max leave out.
	batch, beyond record.Batch
	// undirected repeats the edges of batch whose own rows call them so.
	undirected record.Batch
	lines      uint64
	badLines   uint64
	// extraCopies counts the edges that have no row of their own.
	extraCopies uint64
	bad         []*fields.LineError
	seen        [watch.Sightings]*watch.Place
	// row is the text from the start of the row being read.
	row []byte
}

func (c *chunk) load(l *formats.Layout, f *formats.File, rows []byte) {
	if c.text == nil {
		// The worst case at once: pages that stay untouched cost nothing.
		c.text = make([]byte, 0, chunkBytes+padding)
		c.batch.Pairs = make([]record.Pair, 0, chunkBytes/4+1)
	}
	c.Layout, c.file = l, f
	c.splitter.Dialect = l.Dialect
	c.text = append(append(c.text[:0], rows...), make([]byte, padding)...)
	c.batch.Reset(l.Batch)
	c.beyond.Reset(l.Batch)
	c.undirected.Reset(l.Batch)
	c.lines, c.badLines, c.extraCopies, c.bad, c.seen = 0, 0, 0, nil, [watch.Sightings]*watch.Place{}
}

func (c *chunk) parse(fast bool) {
	end, hasFastLabels := len(c.text)-padding, fast && c.hasFastLabels()
	fast = fast && c.hasFastPath()
	for at := 0; at < end && (c.file.SkipBadLines || c.bad == nil); {
		if fast {
			before := len(c.batch.Pairs)
			at, c.batch.Pairs = fastLines(c.Layout, c.text, at, c.batch.Pairs)
			if c.UndirectedTags != "" && strings.Contains(c.UndirectedTags, c.EdgeTags[:1]) {
				c.undirected.Pairs = append(c.undirected.Pairs, c.batch.Pairs[before:]...)
			}
			if c.lines += uint64(len(c.batch.Pairs) - before); at == end {
				return
			}
		}
		if hasFastLabels && c.seen[watch.SawLabel] != nil {
			if at = c.fastLabels(at); at == end {
				return
			}
		}
		c.row = c.text[at:end]
		kind, n, err := c.Next(&c.splitter, c.row, true)
		lines := uint64(c.splitter.Lines)
		switch {
		case errors.Is(err, tabular.ErrTuple):
			c.reject("%v", err)
		case err != nil:
			c.reject("%v (--no-quotes reads quotes as ordinary characters)", err)
		case kind == tabular.DataRow:
			c.dataRow(tabular.Filled(c.splitter.Fields))
		case kind == tabular.MarkedRow:
			c.markedRow(tabular.Filled(c.splitter.Fields))
		}
		at += n
		c.lines += lines
	}
}

func (c *chunk) reject(format string, args ...any) {
	if c.badLines++; len(c.bad) < watch.ShownBadLines {
		c.bad = append(c.bad, fields.ErrorAt(c.lines, c.row, format, args...))
	}
}

func (c *chunk) note(what watch.Sighting, id []byte) {
	if c.seen[what] == nil {
		c.seen[what] = &watch.Place{Line: c.lines, Text: fields.ErrorAt(0, c.row, "").Text, ID: string(id)}
	}
}

func (c *chunk) markedRow(row []fields.Field) {
	switch {
	case c.isHeader(row):
	case c.IDs == formats.AsWritten:
		c.reject("this could be a comment, or an edge whose label starts with %q: pass --comments '#%%' or --comments none", row[0].Text[0])
	default:
		c.note(watch.SawGuess, nil)
	}
}

func (c *chunk) isHeader(row []fields.Field) bool {
	if c.Header == nil || len(row) <= max(c.Columns[0], c.Columns[1]) {
		return false
	}
	for _, i := range c.Columns {
		if string(bytes.TrimLeft(row[i].Text, "#%")) != c.Header[i] {
			return false
		}
	}
	return true
}

func (c *chunk) dataRow(row []fields.Field) {
	if len(row) == 0 || len(row) == 1 && string(row[0].Text) == "\x1a" { // the end-of-file mark of DOS
		return
	}
	isUndirected := c.hasUndirectedType(row)
	if c.EdgeTags != "" || c.OtherTags != nil {
		tag := row[0].Text
		switch {
		case slices.Contains(c.OtherTags, string(tag)):
			return
		case c.EdgeTags == "":
		case len(tag) == 1 && fields.StartsWithAny(tag, c.EdgeTags):
			row, isUndirected = row[1:], fields.StartsWithAny(tag, c.UndirectedTags)
		case c.AnyOtherTag:
			return
		default:
			c.reject("expected a line that starts with %q", c.EdgeTags[0])
			return
		}
	}
	if len(row) == 1 && c.Delimiter == '\t' && c.IDs != formats.AsWritten && !c.Declare {
		row = spacedIntegers(row)
	}
	if need := max(c.Columns[0], c.Columns[1]) + 1; len(row) < need {
		c.reject("expected %d fields separated by %s, found %d", need, c.DelimiterName(), len(row))
		return
	}
	if c.NeedsValue && len(row) < 3 {
		c.reject("the entry has no value, unlike the first one")
		return
	}
	c.noteSwallowedRows(row)
	if c.isTotal(row) {
		c.note(watch.SawTotal, nil)
	}
	c.edge(row, isUndirected)
}

func (c *chunk) isTotal(row []fields.Field) bool {
	return min(c.Columns[0], c.Columns[1]) > 0 && len(row[0].Text) == len("total") && bytes.EqualFold(row[0].Text, []byte("total"))
}

// noteSwallowedRows looks for a stray quote, which hides the rows up to the next
// one. What it hides has the delimiters that those rows would have.
func (c *chunk) noteSwallowedRows(row []fields.Field) {
	if c.splitter.Lines == 1 {
		return
	}
	for _, field := range row {
		if bytes.ContainsAny(field.Text, "\r\n") && bytes.Count(field.Text, []byte{c.Delimiter}) >= len(row)-1 {
			c.note(watch.SawRowsInField, nil)
		}
	}
}

// spacedIntegers splits "1 2" in a list of integers that began with tabs.
func spacedIntegers(row []fields.Field) []fields.Field {
	a, rest, _ := bytes.Cut(row[0].Text, []byte{' '})
	b, _, _ := bytes.Cut(bytes.TrimLeft(rest, " "), []byte{' '})
	if _, how := fields.ParseID(a); how != fields.Plain {
		return row
	}
	if _, how := fields.ParseID(b); how != fields.Plain {
		return row
	}
	return append(row[:0], fields.Field{Text: a}, fields.Field{Text: b})
}

func (c *chunk) edge(row []fields.Field, isUndirected bool) {
	ids := [2][]byte{row[c.Columns[0]].Text, row[c.Columns[1]].Text}
	a, howA := fields.ParseID(ids[0])
	b, howB := fields.ParseID(ids[1])
	isInteger := [2]bool{c.takesAsInteger(howA), c.takesAsInteger(howB)}
	if !isInteger[0] && c.isHeader(row) {
		c.note(watch.SawHeaderAgain, nil)
		return
	}
	// Integers at the start of a row cannot have been shifted by a delimiter.
	if (!isInteger[0] || !isInteger[1] || c.Columns != [2]int{0, 1}) && !c.Fits(row) {
		c.reject("expected %d fields separated by %s, found %d: quote labels that hold the delimiter, or pass --delimiter or --columns",
			c.Width, c.DelimiterName(), len(row))
		return
	}
	for end, how := range [2]fields.Spelling{howA, howB} {
		if !isInteger[end] && !c.checkLabel(ids[end], how) {
			return
		}
	}
	for end, value := range [2]uint64{a, b} {
		if isInteger[end] && (value < c.First || value > c.Last[end]) {
			c.reject("id %d is outside the declared range, %d to %d", value, c.First, c.Last[end])
			return
		}
	}
	if c.IDs == formats.IntegersSoFar && (howA == fields.Floating || howB == fields.Floating) {
		c.note(watch.SawGuess, nil)
	}
	out, copies := c.judge(row)
	for end, id := range ids {
		if !isInteger[end] && copies > 0 {
			c.noteLabel(id, row[c.Columns[end]].Quoted)
		}
	}
	addTo := func(batch *record.Batch) {
		if isInteger[0] && isInteger[1] {
			batch.Pairs = append(batch.Pairs, record.Pair{A: a, B: b})
		} else {
			batch.AddLabels(ids[0], ids[1])
		}
	}
	for range copies {
		if addTo(out); isUndirected && out == &c.batch {
			addTo(&c.undirected)
		}
	}
	c.extraCopies += uint64(max(copies, 1) - 1)
}

func (c *chunk) noteLabel(id []byte, quoted bool) {
	c.note(watch.SawLabel, id)
	if what, isSuspect := watch.Suspicion(id); isSuspect && !c.file.TextIDs && (what != watch.SawMissingLabel || !quoted) {
		c.note(what, id)
	}
}

func (c *chunk) takesAsInteger(how fields.Spelling) bool {
	switch how {
	case fields.Plain:
		return true
	case fields.Floating:
		return c.IDs != formats.AsWritten
	case fields.Padded:
		return c.IDs == formats.OnlyIntegers
	case fields.Rounded, fields.Grouped:
		return c.TrustRounded
	}
	return false
}

// checkLabel rejects the row unless id can be a label.
func (c *chunk) checkLabel(id []byte, how fields.Spelling) bool {
	switch {
	case len(id) == 0:
		c.reject("an id is empty")
	case c.IDs == formats.OnlyIntegers:
		c.reject("%.40q is not an integer from 0 to %d", id, uint64(math.MaxUint64))
	case c.IDs == formats.IntegersSoFar && how == fields.Rounded:
		c.reject("%.40q may have lost digits to rounding: pass --ids integer to take its value, or --ids text to keep it as a label", id)
	case c.IDs == formats.IntegersSoFar && how == fields.Grouped:
		c.reject("the point in %q could be decimal or mark thousands: pass --ids integer if decimal, or --ids text to keep it as a label", id)
	case c.IDs == formats.IntegersSoFar && fields.HasThousands(id):
		c.reject("%q looks like an integer with separators of thousands: save the ids without them, or pass --ids text to keep it as a label", id)
	case c.IDs == formats.IntegersSoFar && fields.IsMissing(string(id)):
		c.reject("%q looks like a missing value among integer ids: pass --ids text if it is a label", id)
	default:
		fault := record.LabelFault(id, c.file.AnyBytes, c.file.DecodedFrom != "")
		if fault == "" {
			return true
		}
		c.reject(fault, id)
	}
	return false
}
