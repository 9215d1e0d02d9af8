package fields

import (
	"io"
	"strings"
	"testing"
	"unicode/utf8"
)

func TestDecode(t *testing.T) {
	for _, c := range []struct{ name, saved, want string }{
		{"", "\xef\xbb\xbfé 1", "é 1"},
		{"latin1", "\xef\xbb\xbfé 1", "é 1"},
		{"", "\xff\xfe\xe9\x00 \x001\x00", "é 1"},
		{"", "\xfe\xff\x00\xe9\x00 \x001", "é 1"},
		{"", "\xe9\x00 \x001\x00", "é 1"},
		{"", "\x00\xe9\x00 \x001", "é 1"},
		{"", "\xff\xfe\x00\x00\xe9\x00\x00\x00", "é"},
		{"UTF-16-LE", "\xe9\x00", "é"},
		{"utf-32be", "\x00\x00\x00\xe9", "é"},
		{"windows-1252", "\xe9\x80", "é€"},
		{"latin-1", "\xe9", "é"},
		{"cp1251", "\xe9", "й"},
		{"cp437", "\x82", "é"},
		{"mac_roman", "\x8e", "é"},
		{"shift_jis", "\x83\x7c", "ポ"},
		{"cp949", "\xb0\xa1", "가"},
		{"", "\xe9\r\"\n\"", "\xe9\r\"\n\""},
		{"", "\x0a\x00\x00\x00\x20\x00\x00\x00", "\x0a\x00\x00\x00\x20\x00\x00\x00"},
		{"", "ab\x00,cd\n", "ab\x00,cd\n"},
		{RawBytes, "1\x00 \x00", "1\x00 \x00"},
	} {
		r, _, err := Decode(strings.NewReader(c.saved), c.name)
		if err != nil {
			t.Errorf("%q: %v", c.name, err)
			continue
		}
		if got, err := io.ReadAll(r); string(got) != c.want || err != nil {
			t.Errorf("%q as %q: got %q, %v", c.saved, c.name, got, err)
		}
	}
	if CheckEncoding("klingon") == nil {
		t.Error("an unknown encoding passes")
	}
}

func TestLines(t *testing.T) {
	text := []byte("a\r\nb\rc\n\nd\r")
	var lines []string
	for rest := text; len(rest) > 0; {
		var line []byte
		line, rest = CutLine(rest)
		lines = append(lines, string(line))
	}
	if got := strings.Join(lines, "|"); got != "a|b|c||d" || CountLineEnds(text) != 5 {
		t.Errorf("got %q and %d line ends", got, CountLineEnds(text))
	}
	if got := string(text[:WholeLines(text)]); got != "a\r\nb\rc\n\n" {
		t.Errorf("the whole lines are %q", got)
	}
}

// Text is passed on as it is, or converted to valid UTF-8, and its lines are
// counted as they are cut.
func FuzzDecode(f *testing.F) {
	for _, saved := range []string{"a\r\nb\rc\n", BOM + "0 1", "\xff\xfe0\x00 \x001\x00", "\x000\x00,\x001", "\x00\x00\xfe\xff\x00\x00\x000"} {
		f.Add(saved)
	}
	f.Fuzz(func(t *testing.T, saved string) {
		r, encoding, err := Decode(strings.NewReader(saved), "")
		if err != nil {
			t.Fatal(err)
		}
		text, err := io.ReadAll(r)
		if err != nil || encoding == "" && string(text) != strings.TrimPrefix(saved, BOM) || encoding != "" && !utf8.Valid(text) {
			t.Fatalf("read as %q, it gives %q, %v", encoding, text, err)
		}
		ends := 0
		for rest := text; len(rest) > 0; {
			line, after := CutLine(rest)
			if len(line) < len(rest) {
				ends++
			}
			rest = after
		}
		if got := CountLineEnds(text); got != ends {
			t.Errorf("%q has %d line ends, not %d", text, ends, got)
		}
	})
}
