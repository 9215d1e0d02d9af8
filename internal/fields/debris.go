package fields

import (
	"bytes"
	"strings"
)

// Debris says why a label is probably a piece of the text around the ids, or
// returns "". It is quick for labels that start and end in a letter or a digit.
func Debris(label []byte) string {
	const openers, closers = "([{", ")]}"
	first, last := label[0], label[len(label)-1]
	if isWordByte(first) && isWordByte(last) {
		return ""
	}
	opens, closes := strings.IndexByte(openers, first), strings.IndexByte(closers, last)
	switch {
	case len(label) > 1 && len(bytes.Trim(label, "-=+|:")) == 0 && (bytes.Contains(label, []byte("--")) || bytes.Contains(label, []byte("=="))):
		return "a rule of dashes" // ---, or |:--| of Markdown
	case first == 0x1b:
		return "a terminal's colour code is stuck to it" // as from grep --color
	case string(label) == "*":
		return "a mark for no match" // as DIAMOND writes beside a query without hits
	case len(label) == 1:
	case opens >= 0 && bytes.IndexByte(label, closers[opens]) < 0, closes >= 0 && bytes.IndexByte(label, openers[closes]) < 0:
		return "a bracket is stuck to it" // (1 or 2)
	case last == ';' && bytes.IndexByte(label, '&') < 0, last == ',':
		return "a separator is stuck to it" // 2; but not caf&eacute;
	case last == ':' && IsInteger(string(label[:len(label)-1])):
		return "a colon is stuck to it"
	}
	return ""
}

func isWordByte(c byte) bool { return IsDigit(c) || (c|0x20)-'a' < 26 || c >= 0x80 }
