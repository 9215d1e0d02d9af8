package read

import (
	"bytes"
	"encoding/json"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
	"unicode/utf8"

	"golang.org/x/text/encoding/unicode"
)

// A case in testdata/*.txt is:
//
//	=== title
//	--- NAME            a file, whose lines follow; or --- NAME "quoted content"
//	>>> input NAME...   the arguments, if not all of the files
//	>>> options JSON
//	>>> graph a~b c     the edges and isolated vertices
//	>>> format NAME
//	>>> error TEXT      part of the error, as often as needed
//	>>> warning TEXT    part of a warning; without it there must be none
type testCase struct {
	title    string
	names    []string
	contents []string
	want     map[string][]string
}

func loadCases(t testing.TB) []*testCase {
	t.Helper()
	paths, err := filepath.Glob("testdata/*.txt")
	if err != nil || len(paths) == 0 {
		t.Fatalf("no cases: %v", err)
	}
	var cases []*testCase
	for _, path := range paths {
		content, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		var c *testCase
		for line := range strings.Lines(string(content)) {
			mark, rest, _ := strings.Cut(strings.TrimRight(line, "\r\n"), " ")
			key, value, _ := strings.Cut(rest, " ")
			switch {
			case mark == "===":
				c = &testCase{title: strings.TrimSuffix(filepath.Base(path), ".txt") + "/" + rest, want: map[string][]string{}}
				cases = append(cases, c)
			case mark == "---":
				text, err := strconv.Unquote(value)
				if err != nil && value != "" {
					t.Fatalf("%s: %v", c.title, err)
				}
				c.names, c.contents = append(c.names, key), append(c.contents, text)
			case mark == ">>>":
				c.want[key] = append(c.want[key], value)
			case len(c.want) == 0:
				c.contents[len(c.contents)-1] += strings.TrimRight(line, "\r\n") + "\n"
			}
		}
	}
	return cases
}

func (c *testCase) run(t *testing.T, save func([]byte) []byte) {
	t.Chdir(t.TempDir())
	for i, name := range c.names {
		writeFile(t, ".", name, save([]byte(c.contents[i])))
	}
	inputs := c.names
	if named := c.want["input"]; named != nil {
		inputs = strings.Fields(named[0])
	}
	var opt Options
	for _, options := range c.want["options"] {
		if err := json.Unmarshal([]byte(options), &opt); err != nil {
			t.Fatal(err)
		}
	}
	g := newGraph()
	report, err := Files(t.Context(), inputs, opt, g)
	if parts := c.want["error"]; parts != nil {
		if err == nil {
			t.Fatalf("no error; read %v from %v", g, report)
		}
		wantError(t, err, parts...)
		return
	}
	if err != nil {
		t.Fatal(err)
	}
	if want := c.want["graph"][0]; g.String() != want {
		t.Errorf("got  %v\nwant %v\nfrom %v", g, want, report)
	}
	for _, want := range c.want["format"] {
		if report.Inputs[0].Format != want {
			t.Errorf("recognised %v, want %s", report.Inputs[0], want)
		}
	}
	for _, want := range c.want["skipped"] {
		if strconv.FormatUint(report.SkippedLines, 10) != want {
			t.Errorf("skipped %d lines, want %s", report.SkippedLines, want)
		}
	}
	for _, want := range c.want["filtered"] {
		if strconv.FormatUint(report.FilteredEdges, 10) != want {
			t.Errorf("left out %d edges, want %s", report.FilteredEdges, want)
		}
	}
	for _, want := range c.want["mirrored"] {
		if strconv.FormatBool(g.mirrored) != want {
			t.Errorf("mirrored is %v", g.mirrored)
		}
	}
	warnings := strings.Join(report.Warnings, "\n")
	if c.want["warning"] == nil && warnings != "" {
		t.Errorf("unexpected warning: %s", warnings)
	}
	for _, want := range c.want["warning"] {
		if !strings.Contains(warnings, want) {
			t.Errorf("got warnings %q, want one with %q", warnings, want)
		}
	}
}

func TestCases(t *testing.T) {
	for _, c := range loadCases(t) {
		t.Run(c.title, func(t *testing.T) { c.run(t, bytes.Clone) })
	}
}

// Every case gives the same graph, or the same error at the same line, however
// its files are saved.
func TestCasesAsSaved(t *testing.T) {
	if testing.Short() {
		t.Skip("every case, eight more times")
	}
	ends := func(end string) func([]byte) []byte {
		return func(b []byte) []byte { return bytes.ReplaceAll(b, []byte("\n"), []byte(end)) }
	}
	utf16 := func(order unicode.Endianness, mark unicode.BOMPolicy) func([]byte) []byte {
		return func(b []byte) []byte {
			encoded, _ := unicode.UTF16(order, mark).NewEncoder().Bytes(b)
			return encoded
		}
	}
	ways := map[string]func([]byte) []byte{
		"BOM":               func(b []byte) []byte { return append([]byte("\xef\xbb\xbf"), b...) },
		"CRLF":              ends("\r\n"),
		"CR":                ends("\r"),
		"trailing spaces":   ends("  \n"),
		"UTF-16LE":          utf16(unicode.LittleEndian, unicode.UseBOM),
		"UTF-16BE unmarked": utf16(unicode.BigEndian, unicode.IgnoreBOM),
		"no last newline":   func(b []byte) []byte { return bytes.TrimSuffix(b, []byte("\n")) },
		"gzip":              func(b []byte) []byte { return compress(t, "gzip", b) },
	}
	for _, c := range loadCases(t) {
		if all := strings.Join(c.contents, ""); c.want["exact"] != nil || !utf8.ValidString(all) || strings.ContainsAny(all, "\r\x00") {
			continue
		}
		for name, save := range ways {
			t.Run(c.title+"/"+name, func(t *testing.T) { c.run(t, save) })
		}
	}
}
