package record

import (
	"bytes"
	"unicode/utf8"
)

// LabelFault returns why a label from a text cannot be kept, as a wording that takes
// the label for its one argument, or "". anyBytes allows what is not UTF-8, and
// transcoded says that U+FFFD stands for bytes that could not be converted.
func LabelFault(label []byte, anyBytes, transcoded bool) string {
	switch {
	case len(label) > MaxLabelBytes:
		return "the label %.40q is over the limit of 1 MiB"
	case anyBytes:
	case bytes.IndexByte(label, 0) >= 0:
		return "the label %.40q holds a zero byte: pass --encoding if this is UTF-16, or --encoding bytes to keep it"
	case !utf8.Valid(label):
		return "the label %.40q is not UTF-8: name the code page, as in --encoding windows-1252, or keep the bytes with --encoding bytes"
	case transcoded && bytes.ContainsRune(label, utf8.RuneError):
		return "the label %.40q is cut off or not valid in the file's encoding (see --encoding)"
	}
	return ""
}
