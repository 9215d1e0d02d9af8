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

func (x *xmlReader) cutOff() error {
	return x.errorf("the file ends within an element, so it is cut off")
}

// name returns that of the innermost open element, without its namespace prefix.
func (x *xmlReader) name() []byte {
	name := x.open[x.starts[len(x.starts)-1]:]
	return name[bytes.IndexByte(name, ':')+1:]
}

// attributes reads the rest of a tag. It stores those with the given names in values,
// and empties the values that the tag lacks.
func (x *xmlReader) attributes(names []string, values ...*[]byte) error {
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
			return x.cutOff()
		}
		if !hasValue || valueEnds[mark] == nil {
			return x.errorf("expected an attribute and its value in quotes, found %.40q", x.attribute)
		}
		x.at++
		if i := slices.IndexFunc(names, func(name string) bool { return name == string(x.attribute) }); i < 0 {
			x.skipUntil(valueEnds[mark])
		} else if err := x.unescape(values[i], (*values[i])[:0], x.until(valueEnds[mark])); err != nil {
			return err
		}
		if x.atEnd() {
			return x.cutOff()
		}
		x.at++
	}
	return nil
}

// unescape stores start and then text, with its references replaced.
func (x *xmlReader) unescape(value *[]byte, start, text []byte) error {
	for {
		before, rest, found := bytes.Cut(text, []byte{'&'})
		if start = append(start, before...); !found {
			*value = start
			return nil
		}
		name, after, isClosed := bytes.Cut(rest, []byte{';'})
		character, ok := xmlEntities[string(name)]
		if !ok {
			character, ok = numberedCharacter(name)
		}
		if !ok || !isClosed {
			return x.errorf("&%.20s is not a reference that XML itself defines", name)
		}
		start, text = utf8.AppendRune(start, character), after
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
func (x *xmlReader) child(text *[]byte) (found bool, err error) {
	if err := x.attributes(nil); err != nil {
		return false, err
	}
	for !x.isEmpty {
		if text == nil {
			x.skipUntil(openBracket)
		} else if err := x.unescape(text, *text, x.until(openBracket)); err != nil {
			return false, err
		} else if len(*text) > maxTokenBytes {
			return false, x.errorf("the value %.40q... is too long", *text)
		}
		if !x.accept("<") {
			if len(x.starts) > 0 {
				return false, x.cutOff()
			}
			return false, x.err
		}
		switch next, _ := x.peek(); next {
		case '/':
			x.at++
			return false, x.closeTag()
		case '!', '?':
			if err := x.skipMarkup(text); err != nil {
				return false, err
			}
		default:
			return true, x.openTag()
		}
	}
	x.isEmpty = false
	x.pop()
	return false, nil
}

func (x *xmlReader) openTag() error {
	name := x.until(xmlNameEnd)
	if len(name) == 0 || len(name) > maxNameBytes || len(x.starts) == maxDepth {
		return x.errorf("a tag has no name or too long a name, or elements nest over %d deep", maxDepth)
	}
	x.starts, x.open, x.inTag = append(x.starts, len(x.open)), append(x.open, name...), true
	return nil
}

func (x *xmlReader) closeTag() error {
	name := x.until(xmlNameEnd)
	if x.at == len(x.window) {
		return x.cutOff()
	}
	if len(x.starts) == 0 || !bytes.Equal(name, x.open[x.starts[len(x.starts)-1]:]) {
		return x.errorf("</%.40s> does not close the element that is open", name)
	}
	if x.skipWhile(whitespace); !x.accept(">") {
		return x.errorf("a closing tag has no >")
	}
	x.pop()
	return nil
}

func (x *xmlReader) pop() {
	last := len(x.starts) - 1
	x.open, x.starts = x.open[:x.starts[last]], x.starts[:last]
}

// skipMarkup passes over a comment, an instruction, a document type or a CDATA
// section, whose content it adds to text, unless that is nil.
func (x *xmlReader) skipMarkup(text *[]byte) error {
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
		return x.errorf("a comment or a section of markup has no end")
	}
	return nil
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
				if x.skipMarkup(nil) != nil {
					return false
				}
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
func (x *xmlReader) finish(text *[]byte) (err error) {
	for depth := len(x.starts); len(x.starts) >= depth && err == nil; {
		_, err = x.child(text)
	}
	return err
}

// eachChild calls visit within each element of the current one, to finish it.
func (x *xmlReader) eachChild(visit func() error) error {
	for {
		found, err := x.child(nil)
		if err == nil && found {
			err = visit()
		}
		if err != nil || !found {
			return err
		}
	}
}
