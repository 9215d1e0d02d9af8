package formats

import (
	"bytes"
	"fmt"
	"regexp"
	"strconv"
	"unicode/utf8"

	"github.com/sdfs-big/sdfs-big/convert/internal/record"
	"github.com/sdfs-big/sdfs-big/internal/fields"
)

var triplesFormat = format{
	name: "ntriples", aliases: []string{"nt", "n-triples", "nquads", "nq"}, title: "N-Triples", read: readNTriples,
	extensions: []string{".nt", ".nq"}, hasMark: isNTriples, isTableToo: true, hasLongLines: true,
}

// triples reads RDF 1.1 N-Triples and N-Quads (w3.org/TR/n-triples):
//
//	<subject> <predicate> <object> .
//
// A statement is an arc from its subject to its object. A literal, such as "42",
// is a value and no vertex: it would join all that share a name or a year. A graph
// is a set, so a statement that is repeated, in any graph of N-Quads, is one arc.
type triples struct {
	*emitter
	subject, object fields.ID
	// kind stands for the last IRI that was no vertex.
	kind record.Kind
	// spelled is reused for an id that differs from its text in the file.
	spelled   []byte
	literals  uint64
	hasBlanks bool
}

var (
	iriEnd        = classOf("> \t\r\n")
	blankNodeEnd  = classOf("<\"# \t\r\n")
	literalStop   = classOf("\"\\\r\n")
	languageBytes = classOf("abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789-")
)

// readNTriples reads a knowledge graph. An id is an IRI without its angle
// brackets, or a blank node as it is written.
func readNTriples(f *File) error {
	t := &triples{emitter: newEmitter(f, false)}
	f.describe("subjects joined to their objects")
	err := t.eachLine(f.comments("#"), t.statement)
	if t.hasBlanks {
		f.warnOfLocalIDs()
	}
	if err == nil && t.literals > 0 {
		f.Graph.Notice(fmt.Sprintf("%s: %d statements have a literal for their object, which is no vertex; their subjects are kept", f.Path, t.literals))
	}
	return err
}

func (t *triples) statement() {
	if t.s.startsWith("VERSION") { // of RDF 1.2
		return
	}
	t.term(&t.subject, "subject")
	t.term(nil, "predicate")
	predicate, ended, isLiteral := t.kind, false, t.s.accept(`"`)
	if isLiteral {
		t.skipLiteral()
	} else {
		ended = t.term(&t.object, "object")
	}
	if !ended && (t.s.startsWith("<") || t.s.startsWith("_:")) {
		ended = t.term(nil, "graph")
	}
	if !ended && !t.s.accept(".") {
		t.reject("expected a full stop after the object" + ifTurtle)
	}
	switch t.s.skipWhile(blank); {
	case !t.s.atAny(lineEnd) && !t.s.startsWith("#"):
		t.reject("text follows the full stop" + ifTurtle)
	case !isLiteral:
		t.edges[record.Directed].addOfKind(&t.subject, &t.object, predicate)
	case t.s.err == nil:
		t.literals++
		t.vertices.declare(&t.subject)
	}
}

const ifTurtle = "; Turtle must first be converted to N-Triples, as rapper -i turtle does"

// term reads an IRI or a blank node into d, unless that is nil. ended says that
// it took the statement's full stop too.
func (t *triples) term(d *fields.ID, role string) (ended bool) {
	var text []byte
	switch {
	case t.s.startsWith("<<"):
		t.reject("a statement within a statement (RDF-star) cannot be read")
	case t.s.accept("<"):
		if text = t.s.until(iriEnd); t.s.at == len(t.s.window) || t.s.window[t.s.at] != '>' {
			t.reject("the %s has white space in it, or no closing >", role)
			return false
		}
		t.s.at++
		if (d != nil || t.Multigraph) && bytes.IndexByte(text, '\\') >= 0 {
			text = t.unescape(text)
		}
	case t.s.startsWith("_:"):
		// A name may hold full stops, but does not end with one.
		text, ended = bytes.CutSuffix(t.s.until(blankNodeEnd), []byte{'.'})
		t.hasBlanks = t.hasBlanks || d != nil
	default:
		t.reject("expected the %s, as <IRI> or _:name%s", role, ifTurtle)
	}
	if d == nil {
		t.kind = t.kindOf(text)
	} else {
		t.set(d, text)
	}
	t.s.skipWhile(blank)
	return ended
}

// unescape replaces \uXXXX and \UXXXXXXXX.
func (t *triples) unescape(iri []byte) []byte {
	t.spelled = t.spelled[:0]
	for {
		before, rest, found := bytes.Cut(iri, []byte{'\\'})
		if t.spelled = append(t.spelled, before...); !found {
			return t.spelled
		}
		length := len("uXXXX")
		if bytes.HasPrefix(rest, []byte{'U'}) {
			length = len("UXXXXXXXX")
		}
		if len(rest) < length || rest[0]|0x20 != 'u' {
			t.reject(`a backslash in an IRI must start \uXXXX or \UXXXXXXXX`)
			return nil
		}
		switch code, err := strconv.ParseUint(string(rest[1:length]), 16, 31); {
		case err != nil:
			t.reject(`\%s is no character`, rest[:length])
		case utf8.ValidRune(rune(code)):
			t.spelled = utf8.AppendRune(t.spelled, rune(code))
		default:
			// Java writes each half of a surrogate pair. As text, they stay distinct.
			t.spelled = append(append(t.spelled, '\\'), rest[:length]...)
		}
		iri = rest[length:]
	}
}

// skipLiteral passes over a literal of any length, from after its first quote.
func (t *triples) skipLiteral() {
	for t.s.skipUntil(literalStop); !t.s.accept(`"`); t.s.skipUntil(literalStop) {
		if !t.s.accept(`\`) || t.s.atAny(lineEnd) {
			t.reject("the literal has no closing quote" + ifTurtle)
			return
		}
		t.s.at++
	}
	if t.s.skipWhile(blank); t.s.accept("^^") {
		t.s.skipWhile(blank)
		t.term(nil, "type of the literal")
	} else if t.s.accept("@") {
		t.s.skipWhile(languageBytes)
	}
	t.s.skipWhile(blank)
}

var tripleStart = regexp.MustCompile(`^((<[^<>\s]*>|_:[^\s<]+)[ \t]*<[^<>\s]*>[ \t]*("|(<[^<>\s]*>|_:\S+)[ \t]*((<[^<>\s]*>|_:\S+)[ \t]*)?[.;,])|VERSION\s+"|(@prefix|PREFIX)\s+\S*:\s*<|(@base|BASE)\s+<)`)

// isNTriples reports whether a sample starts with a statement of RDF. That
// includes Turtle, which the reader refuses by name.
func isNTriples(f *File) bool {
	rows, _ := f.Start.rows("#")
	return len(rows) > 0 && tripleStart.Match(rows[0][:min(len(rows[0]), 1<<16)])
}
