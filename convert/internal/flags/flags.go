// Package flags holds what the user says about the input, for all its readers.
package flags

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/sdfs-big/sdfs-big/convert/internal/columns"
	"github.com/sdfs-big/sdfs-big/internal/fields"
)

// Reading has the fields of convert.Reading, which describes them.
type Reading struct {
	Format           string
	Columns          []string
	Header, NoHeader bool
	Delimiter        string
	Comments         string
	NoQuotes         bool
	SkipLines        int
	Encoding         string
	IDs              string
	Bipartite        bool
	Vertices         string
	SkipBadLines     bool
	IgnoreCounts     bool
	Min, Max         []string
}

// Parsed is a Reading that has been checked, and the other options that readers need.
// Its Delimiter has names and escapes resolved, and lacks the spaces that fields lose anyway.
type Parsed struct {
	Reading
	// Limits are Min and Max.
	Limits []columns.Limit
	// IntegerIDs and TextIDs are the values of IDs. AnyBytes allows labels that are not UTF-8.
	IntegerIDs, TextIDs, AnyBytes bool

	Directed, Multigraph bool
	TempDir              string
}

// Parse returns an error if the flags are wrong whatever the input. Format and
// Vertices are left to those who know their values.
func (r Reading) Parse() (p Parsed, err error) {
	switch {
	case r.Header && r.NoHeader:
		return p, errors.New("--header and --no-header contradict each other")
	case !slices.Contains([]string{"", "auto", "integer", "text"}, r.IDs):
		return p, fmt.Errorf("--ids takes auto, integer or text, not %q", r.IDs)
	case r.SkipLines < 0:
		return p, errors.New("--skip-lines cannot be negative")
	case strings.ContainsFunc(r.Comments, func(r rune) bool { return r <= ' ' || r > '~' || r >= '0' && r <= '9' }):
		return p, fmt.Errorf("--comments takes ASCII characters other than digits and spaces, or none, not %q", r.Comments)
	}
	p = Parsed{Reading: r, IntegerIDs: r.IDs == "integer", TextIDs: r.IDs == "text", AnyBytes: strings.EqualFold(r.Encoding, fields.RawBytes)}
	if p.Delimiter, err = separator(r.Delimiter); err != nil {
		return p, err
	}
	if err := fields.CheckEncoding(r.Encoding); err != nil {
		return p, fmt.Errorf("--encoding: %w", err)
	}
	p.Limits, err = columns.ParseLimits(r.Min, r.Max)
	return p, cmp.Or(err, columns.Check(r.Columns))
}

func separator(delimiter string) (string, error) {
	const longest = 16
	d := delimiter
	if named, ok := map[string]string{"tab": "\t", "space": " ", "whitespace": " ", "ctrl-a": "\x01", "^a": "\x01"}[strings.ToLower(d)]; ok {
		d = named
	} else if unescaped, err := strconv.Unquote(`"` + d + `"`); err == nil {
		d = unescaped // \t, \x01, \001
	}
	if d != "" {
		d = cmp.Or(strings.Trim(d, " "), string(fields.Blank))
	}
	if len(d) > longest || strings.ContainsAny(d, "\"\r\n\x000123456789") || len(d) > 1 && strings.Trim(strings.ToLower(d), "abcdefghijklmnopqrstuvwxyz") == "" {
		return "", fmt.Errorf(`--delimiter takes tab, space, an escape such as '\x01', or a few characters that are no word, digit or quote, not %q`, delimiter)
	}
	return d, nil
}
