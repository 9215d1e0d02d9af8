package formats

import (
	"bytes"
	"regexp"
	"slices"

	"github.com/sdfs-big/sdfs-big/convert/internal/record"
	"github.com/sdfs-big/sdfs-big/internal/fields"
)

// sif reads Cytoscape's simple interaction format. A line is a lone vertex, or a
// vertex, the kind of interaction, and any number of targets. If the file has a
// tab, only tabs separate, and names may hold spaces.
type sif struct {
	*emitter
	s              *scanner
	isTabbed       bool
	hasHeader      bool
	source, target fields.ID
}

var (
	sifHeader = regexp.MustCompile(`(?i)^(source|from|(node|gene|protein|participant|interactor)_?[1a])\w*\s+(interaction|relation|type|edge)[\w ]*\s(target|to|(node|gene|protein|participant|interactor)_?[2b])\w*(\t.*)?$`)
	// sifRow has one of the kinds of interaction that Cytoscape's manual lists.
	sifRow = regexp.MustCompile(`^\S+([ \t]+(pp|pd|pr|rc|cr|gl|pm|mp)[ \t]+\S.*)?$`)
)

// ReadSIF reads each interaction as an edge from its source to its target.
func ReadSIF(in Input, out Output) error {
	e := newEmitter(in, out, false)
	comments := in.comments("#")
	rows, _ := in.Start.rows(comments)
	r := &sif{emitter: e, s: newScanner(in, e)}
	r.isTabbed = in.Delimiter == '\t' || in.Delimiter == 0 && slices.ContainsFunc(rows, func(row []byte) bool { return bytes.IndexByte(row, '\t') >= 0 })
	r.hasHeader = len(rows) > 0 && (in.Header || !in.NoHeader && sifHeader.Match(bytes.ReplaceAll(rows[0], []byte{'"'}, nil)))
	if !in.IsAsked && (r.hasHeader && bytes.Count(rows[0], []byte{'\t'}) > 2 || r.endsInValues(rows)) {
		return r.place("SIF takes every field after the second for a vertex, and these look like values: " +
			"pass --columns 1,3 to ignore them, or --format sif if they are vertices")
	}
	if !r.hasHeader {
		if err := checkTitle(in, out, rows); err != nil {
			return err
		}
	}
	details := []string{"separated by spaces"}
	if r.isTabbed {
		details[0] = "separated by tabs"
	}
	if r.hasHeader {
		details = append(details, "header")
	}
	out.Describe(details...)
	return eachLine(r.s, e, comments, r.line)
}

// endsInValues reports whether the rows are a table's, whose last column holds a
// score or a source: all are of one width, and their last words appear nowhere else.
func (r *sif) endsInValues(rows [][]byte) bool {
	split := bytes.Fields
	if r.isTabbed {
		split = func(row []byte) [][]byte { return bytes.Split(row, []byte{'\t'}) }
	}
	names, last := map[string]bool{}, map[string]bool{}
	for _, row := range rows {
		words := split(row)
		if len(words) < 4 || len(words) != len(split(rows[0])) {
			return false
		}
		names[string(words[0])], names[string(words[2])], last[string(words[len(words)-1])] = true, true, true
	}
	areNumbers := true
	for word := range last {
		if areNumbers = areNumbers && fields.IsNumber(word); names[word] {
			return false
		}
	}
	return len(rows) > 2 || len(rows) > 0 && areNumbers
}

// word returns the next name of the line, or nothing at its end.
func (r *sif) word() ([]byte, error) {
	if r.isTabbed {
		r.s.skipWhile(blank)
		return r.unquoted(r.s.field())
	}
	for r.s.accept(" ") {
	}
	if r.s.startsWith("\t") {
		if r.s.skipWhile(blank); !r.s.atAny(lineEnd) && r.in.Delimiter == 0 {
			return nil, r.place("this line has a tab, unlike the first ones: pass --delimiter tab if names hold spaces, or else --delimiter space")
		}
	}
	word := trimSpaces(r.s.until(whitespace))
	if bytes.Contains(word, []byte(noBreakSpace)) && !r.in.TextIDs {
		return nil, r.place("%.40q holds a no-break space, which could separate two names: pass --ids text if it is one", word)
	}
	return r.unquoted(word)
}

// unquoted takes off the quotes that R and spreadsheets add. SIF itself has none.
func (r *sif) unquoted(word []byte) ([]byte, error) {
	if r.in.NoQuotes || !bytes.HasPrefix(word, []byte{'"'}) {
		return word, nil
	}
	inner, isClosed := bytes.CutSuffix(word[1:], []byte{'"'})
	if !isClosed || len(inner) == 0 {
		return nil, r.place("a quote is not closed, or holds nothing: pass --no-quotes if it is part of a name, or --columns 1,3 to read a table")
	}
	return inner, nil
}

func (r *sif) line() error {
	if r.hasHeader {
		r.hasHeader = false
		return nil
	}
	for words := 0; ; words++ {
		word, err := r.word()
		switch {
		case err != nil:
		case len(word) == 0 && words == 1:
			return r.vertices.declare(&r.source)
		case len(word) == 0 && words == 2:
			return r.place("expected a source, a kind of interaction and a target, found two fields (--format edgelist reads pairs)")
		case len(word) == 0:
			return nil
		case words == 0:
			err = r.set(&r.source, word)
		case words >= 2:
			err = r.edge(word)
		}
		if err != nil {
			return err
		}
	}
}

func (r *sif) edge(target []byte) error {
	if err := r.set(&r.target, target); err != nil {
		return err
	}
	return r.edges[record.Unstated].add(&r.source, &r.target)
}

// IsSIF reports whether each row of a sample has a kind of interaction that only
// SIF uses, or is a lone vertex.
func IsSIF(s Sample) bool {
	rows, _ := s.rows("#")
	return all(rows, func(row []byte) bool { return sifRow.Match(row[:min(len(row), 4096)]) }) &&
		count(rows, func(row []byte) bool { return len(bytes.Fields(row[:min(len(row), 4096)])) > 2 }) >= 2
}
