package formats

import (
	"bytes"
	"slices"
	"strconv"
	"unicode/utf8"
)

// encoding/xml holds each text and attribute in memory, however long, and
// allocates for each tag. This reader takes only what GraphML needs of XML 1.0:
// tags, the attributes that are asked for, and short texts.

// maxDepth bounds the open elements, and maxNameBytes the name of each.
const maxDepth, maxNameBytes = 1 << 10, 1 << 8

var (
	xmlNameEnd   = classOf(" \t\r\n/>=<")
	openBracket  = classOf("<")
	doctypeStops = classOf(`[]<>"'`)
	valueEnds    = [256]*class{'"': classOf(`"`), '\'': classOf("'")}
)

// xmlReader steps through the elements of a document, and checks that they nest.
type xmlReader struct {
	*Scanner
	// open holds the names of the open elements back to back, from starts.
	open   []byte
	starts []int
	// inTag is set while attributes may follow, and isEmpty after "/>".
	inTag, isEmpty bool
	// attribute is reused for the name of the current attribute.
	attribute []byte
}

func (x *xmlReader) failf(format string, args ...any) { x.fail(x.errorf(format, args...)) }

func (x *xmlReader) cutOff() { x.failf("the file ends within an element, so it is cut off") }

// name returns that of the innermost open element, without its namespace prefix.
func (x *xmlReader) name() []byte {
	name := x.open[x.starts[len(x.starts)-1]:]
	return name[bytes.IndexByte(name, ':')+1:]
}

// attributes reads the rest of a tag. It stores those with the given names in values,
// and empties the values that the tag lacks.
func (x *xmlReader) attributes(names []string, values ...*[]byte) {
	for _, value := range values {
		*value = (*value)[:0]
	}
	for x.inTag {
		x.skipWhile(whitespace)
		if x.isEmpty = x.accept("/>"); x.isEmpty || x.accept(">") {
			x.inTag = false
			break
		}
		x.attribute = append(x.attribute[:0], x.until(xmlNameEnd)...)
		x.skipWhile(whitespace)
		hasValue := x.accept("=")
		x.skipWhile(whitespace)
		mark, ok := x.peek()
		if !ok {
			x.cutOff()
		}
		if !hasValue || valueEnds[mark] == nil {
			x.failf("expected an attribute and its value in quotes, found %.40q", x.attribute)
			return
		}
		x.at++
		if i := slices.IndexFunc(names, func(name string) bool { return name == string(x.attribute) }); i < 0 {
			x.skipUntil(valueEnds[mark])
		} else {
			*values[i] = x.appendUnescaped((*values[i])[:0], x.until(valueEnds[mark]))
		}
		if !x.atEnd() { // or else the next round finds that it is cut off
			x.at++
		}
	}
}

// appendUnescaped appends text to value, with its references replaced.
func (x *xmlReader) appendUnescaped(value, text []byte) []byte {
	for {
		before, rest, found := bytes.Cut(text, []byte{'&'})
		if value = append(value, before...); !found || x.err != nil {
			return value
		}
		name, after, isClosed := bytes.Cut(rest, []byte{';'})
		character, ok := xmlEntities[string(name)]
		if !ok {
			character, ok = numberedCharacter(name)
		}
		if !ok || !isClosed {
			x.failf("&%.20s is not a reference that XML itself defines", name)
		}
		value, text = utf8.AppendRune(value, character), after
	}
}

var xmlEntities = map[string]rune{"amp": '&', "lt": '<', "gt": '>', "quot": '"', "apos": '\''}

// numberedCharacter reads the inside of &#233; or &#xE9;.
func numberedCharacter(name []byte) (rune, bool) {
	digits, isNumbered := bytes.CutPrefix(name, []byte{'#'})
	base := 10
	if len(digits) > 0 && digits[0]|0x20 == 'x' {
		digits, base = digits[1:], 16
	}
	code, err := strconv.ParseUint(string(digits), base, 31)
	return rune(code), isNumbered && err == nil && utf8.ValidRune(rune(code))
}

// child moves into the next element within the current one. If there is none, it
// closes the current one and returns false. The text on the way is added to text,
// unless that is nil.
func (x *xmlReader) child(text *[]byte) bool {
	for x.attributes(nil); !x.isEmpty; x.skipMarkup(text) {
		if text == nil {
			x.skipUntil(openBracket)
		} else if *text = x.appendUnescaped(*text, x.until(openBracket)); len(*text) > maxTokenBytes {
			x.failf("the value %.40q... is too long", *text)
		}
		if !x.accept("<") {
			if len(x.starts) > 0 {
				x.cutOff()
			}
			return false
		}
		switch next, _ := x.peek(); {
		case next == '/':
			x.at++
			x.closeTag()
			return false
		case next != '!' && next != '?':
			x.openTag()
			return x.err == nil
		}
	}
	x.isEmpty = false
	x.pop()
	return false
}

func (x *xmlReader) openTag() {
	name := x.until(xmlNameEnd)
	if len(name) == 0 || len(name) > maxNameBytes || len(x.starts) == maxDepth {
		x.failf("a tag has no name or too long a name, or elements nest over %d deep", maxDepth)
	}
	x.starts, x.open, x.inTag = append(x.starts, len(x.open)), append(x.open, name...), true
}

func (x *xmlReader) closeTag() {
	switch name := x.until(xmlNameEnd); {
	case x.at == len(x.window):
		x.cutOff()
	case len(x.starts) == 0 || !bytes.Equal(name, x.open[x.starts[len(x.starts)-1]:]):
		x.failf("</%.40s> does not close the element that is open", name)
	default:
		x.pop()
	}
	if x.skipWhile(whitespace); !x.accept(">") {
		x.failf("a closing tag has no >")
	}
}

func (x *xmlReader) pop() {
	last := len(x.starts) - 1
	x.open, x.starts = x.open[:x.starts[last]], x.starts[:last]
}

// skipMarkup passes over a comment, an instruction, a document type or a CDATA
// section, whose content it adds to text, unless that is nil.
func (x *xmlReader) skipMarkup(text *[]byte) {
	var isClosed bool
	switch {
	case x.accept("!--"):
		isClosed = x.skipPast("-->")
	case x.accept("?"):
		isClosed = x.skipPast("?>")
	case !x.accept("![CDATA["):
		isClosed = x.skipDoctype()
	case text == nil:
		isClosed = x.skipPast("]]>")
	default:
		for isClosed = x.accept("]]>"); !isClosed && !x.atEnd() && len(*text) <= maxTokenBytes; isClosed = x.accept("]]>") {
			*text, x.at = append(*text, x.window[x.at]), x.at+1
		}
	}
	if !isClosed {
		x.failf("a comment or a section of markup has no end")
	}
}

func (x *xmlReader) skipDoctype() bool {
	for inSubset := false; ; {
		x.skipUntil(doctypeStops)
		c, ok := x.peek()
		if !ok {
			return false
		}
		switch x.at++; c {
		case '[', ']':
			inSubset = c == '['
		case '<': // a comment or an instruction may hold a lone quote or bracket
			if x.startsWith("!--") || x.startsWith("?") {
				x.skipMarkup(nil)
			}
		case '>':
			if !inSubset {
				return true
			}
		default:
			x.skipPast(string(c))
		}
	}
}

// finish passes over the rest of the current element, and closes it. The text
// within it is added to text, unless that is nil.
func (x *xmlReader) finish(text *[]byte) {
	for depth := len(x.starts); len(x.starts) >= depth && x.err == nil; {
		x.child(text)
	}
}
