package fields

import (
	"bytes"
	"fmt"
	"io"
	"strings"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/ianaindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"github.com/sdfs-big/sdfs-big/internal/unpack"
)

// RawBytes is the name of the encoding that leaves the bytes as they are.
const RawBytes = "bytes"

// BOM is the byte-order mark in UTF-8.
const BOM = "\xef\xbb\xbf"

// wide lists the encodings that show in a file's first bytes. UTF-32LE comes
// before UTF-16LE, whose mark starts its own.
var wide = []struct {
	name, mark string
	low        int // which byte of a code unit holds an ASCII character
	encoding   encoding.Encoding
}{
	{"UTF-32LE", "\xff\xfe\x00\x00", 0, utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)},
	{"UTF-32BE", "\x00\x00\xfe\xff", 3, utf32.UTF32(utf32.BigEndian, utf32.UseBOM)},
	{"UTF-16LE", "\xff\xfe", 0, unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)},
	{"UTF-16BE", "\xfe\xff", 1, unicode.UTF16(unicode.BigEndian, unicode.UseBOM)},
}

// Decode returns r as UTF-8 without a byte-order mark, and the name of the
// encoding that it converts from, which is empty if it converts nothing. A mark
// decides; then name, unless it is empty; then the zero bytes of UTF-16. Other
// text is passed on unchecked. RawBytes that cannot be converted become U+FFFD.
func Decode(r io.Reader, name string) (io.Reader, string, error) {
	named, err := lookup(name)
	if err != nil {
		return nil, "", err
	}
	prefix, r, err := unpack.Peek(r, 4096)
	if err != nil {
		return nil, "", err
	}
	if bytes.HasPrefix(prefix, []byte(BOM)) {
		_, err := io.CopyN(io.Discard, r, int64(len(BOM)))
		return r, "", err
	}
	for _, w := range wide {
		if bytes.HasPrefix(prefix, []byte(w.mark)) {
			return w.encoding.NewDecoder().Reader(r), w.name, nil
		}
	}
	if named != nil {
		return named.NewDecoder().Reader(r), name, nil
	}
	for _, w := range wide {
		if name == "" && len(w.mark) == 2 && isUTF16(prefix, w.low) {
			return w.encoding.NewDecoder().Reader(r), w.name, nil
		}
	}
	return r, "", nil
}

// isUTF16 reports whether prefix, read as 16-bit units, has the separators of a
// table and none of the control characters of binary data.
func isUTF16(prefix []byte, low int) bool {
	narrow, separators := 0, 0
	for i := 0; i+1 < len(prefix); i += 2 {
		if prefix[i+1-low] != 0 {
			continue
		}
		narrow++
		switch c := prefix[i+low]; {
		case strings.IndexByte("\t\r\n ,;|", c) >= 0:
			separators++
		case c < ' ' && c != 0x1a: // DOS ends a file with 0x1a
			return false
		}
	}
	// One zero byte may be a stray in other text.
	return narrow > 1 && separators > len(prefix)/1024
}

// CheckEncoding returns an error if Decode does not know the name.
func CheckEncoding(name string) error {
	_, err := lookup(name)
	return err
}

// lookup returns nil for the names that need no conversion.
func lookup(name string) (encoding.Encoding, error) {
	name = strings.ToLower(strings.ReplaceAll(name, "_", "-"))
	switch name {
	case "", RawBytes, "utf-8", "utf8", "utf-8-sig", "ascii":
		return nil, nil
	}
	spellings := []string{
		name, strings.ReplaceAll(name, "-", ""), strings.ReplaceAll(name, "-", "_"),
		strings.Replace(name, "utf16", "utf-16", 1), strings.NewReplacer("-le", "le", "-be", "be").Replace(name),
		strings.NewReplacer("macroman", "mac", "mac-roman", "mac", "cp932", "sjis", "cp936", "gbk", "cp949", "euc-kr", "cp950", "big5").Replace(name),
	}
	for _, spelling := range spellings {
		for _, w := range wide {
			if strings.EqualFold(spelling, w.name) {
				return w.encoding, nil
			}
		}
		if e, err := htmlindex.Get(spelling); err == nil && e != encoding.Replacement {
			return e, nil
		}
		if e, err := ianaindex.IANA.Encoding(spelling); err == nil && e != nil {
			return e, nil
		}
	}
	return nil, fmt.Errorf("unknown encoding %q: use a name such as windows-1252, latin1, shift_jis, utf-16le or %s", name, RawBytes)
}
