package table

import (
	"bytes"
	"strings"
	"unicode/utf8"
)

// special marks the bytes that can make a label need quotes: bit 0 in TSV and
// bit 1 in CSV. A semicolon is quoted because some spreadsheets split at it.
var special = [256]uint8{'\t': 3, '\n': 3, '\r': 3, '"': 3, ',': 2, ';': 2}

// appendLabel appends label as one field, quoted as in RFC 4180 if need be.
func appendLabel(dst, label []byte, format Format) []byte {
	var seen uint8
	for _, c := range label {
		seen |= special[c]
	}
	guard := format == CSV && looksLikeFormula(label)
	if seen>>format&1 == 0 && !guard && safeEnds(label) {
		return append(dst, label...)
	}
	dst = append(dst, '"')
	if guard {
		dst = append(dst, '\'')
	}
	for _, c := range label {
		if c == '"' {
			dst = append(dst, c)
		}
		dst = append(dst, c)
	}
	return append(dst, '"')
}

// safeEnds reports that a reader would not trim label or take it for a comment.
func safeEnds(label []byte) bool {
	if len(label) == 0 {
		return false
	}
	const noBreakSpace = "\u00a0"
	first, last := label[0], label[len(label)-1]
	return first > ' ' && first != '#' && first != '%' && last > ' ' &&
		(first|last < utf8.RuneSelf || !bytes.HasPrefix(label, []byte(noBreakSpace)) && !bytes.HasSuffix(label, []byte(noBreakSpace)))
}

// looksLikeFormula reports whether a spreadsheet might evaluate label. It looks
// past apostrophes, so that adding one to such labels can be undone.
func looksLikeFormula(label []byte) bool {
	for len(label) > 0 && (label[0] == '\'' || label[0] == ' ') {
		label = label[1:]
	}
	if len(label) == 0 || label[0] > '@' || strings.IndexByte("=+-@\t\r\n", label[0]) < 0 {
		return false
	}
	negativeInteger := label[0] == '-' && len(label) > 1 && len(bytes.TrimLeft(label[1:], "0123456789")) == 0
	return !negativeInteger
}

// Unguard removes the apostrophe that CSV puts before a formula-like label.
func Unguard(field []byte) []byte {
	if len(field) > 0 && field[0] == '\'' && looksLikeFormula(field) {
		return field[1:]
	}
	return field
}
