package read

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/sdfs-big/sdfs-big/convert/internal/columns"
	"github.com/sdfs-big/sdfs-big/convert/internal/sniff"
	"github.com/sdfs-big/sdfs-big/internal/fields"
	"github.com/sdfs-big/sdfs-big/internal/hint"
)

// MaxLineBytes bounds a row, far above real use. The adjacency lists of METIS
// and Ligra have no bound.
const MaxLineBytes = 16 << 20

// The values of Options.Header.
const (
	DetectHeader = sniff.DetectHeader
	WithHeader   = sniff.WithHeader
	NoHeader     = sniff.NoHeader
)

// Options settle what the content leaves open. The zero value detects all.
// Errors name the command-line flag that stands beside each field.
type Options struct {
	// Format (--format) is one of Formats.
	Format string
	// Columns (--columns) holds two names, or positions from 1.
	Columns []string
	// Header (--header, --no-header).
	Header sniff.Header
	// Delimiter (--delimiter) is one or more characters, "tab" or "space".
	Delimiter string
	// Comments (--comments) lists the characters that start a comment, or is "none".
	Comments string
	// NoQuotes (--no-quotes) makes the double quote an ordinary character.
	NoQuotes bool
	// SkipLines (--skip-lines) is the number of lines to ignore at the top of each file.
	SkipLines int
	// Encoding (--encoding) names the code page of text without a byte-order mark.
	Encoding string
	// IDs (--ids) is "integer" to refuse labels, or "text" to take every id as written.
	IDs string
	// Bipartite (--bipartite) gives each of a table's two columns its own id space.
	Bipartite bool
	// Vertices (--vertices) is a count, a range such as 1..100, or a file of ids.
	Vertices string
	// SkipBadLines (--skip-bad-lines) counts bad lines instead of stopping at one.
	SkipBadLines bool
	// IgnoreCounts (--ignore-counts) makes a wrong edge count in a header a warning.
	IgnoreCounts bool
	// Min (--min) and Max (--max) hold limits of the form COLUMN=VALUE.
	Min, Max []string
	// Directed (--directed) makes each edge that the input calls undirected two arcs.
	Directed bool
	// Multigraph (--multigraph) repeats an edge that the input gives a multiplicity.
	Multigraph bool

	// Threads is the number of parsers. Zero means GOMAXPROCS.
	Threads int
	// Stdin is what the path "-" reads. Nil means os.Stdin.
	Stdin io.Reader
	// TempDir holds a Parquet file that comes from a pipe or an archive.
	TempDir string
	// Progress is told the input bytes read so far and their total, which is 0 if
	// unknown. It is called on the goroutine that called Files.
	Progress func(done, total uint64)
	// Passed, if set, is told of each place at which reading could resume, once the
	// sink has all that comes before it.
	Passed func(Bookmark)
	// Notice is told, on that goroutine too, what is of interest but no doubt.
	Notice func(message string)
}

// Report says what Files found.
type Report struct {
	// Inputs has an entry for each file read, within folders and archives too.
	Inputs []Input
	// SkippedLines counts the bad lines that SkipBadLines passed over.
	SkippedLines uint64
	// FilteredEdges counts the edges that Min and Max left out.
	FilteredEdges uint64
	// FirstEdges holds the first few edges as they were read.
	FirstEdges [][2]string
	// Warnings lists what the user should check, the first skipped lines included.
	Warnings []string
}

// Input describes one file.
type Input struct {
	Path string `json:"path"`
	// Format is one of Formats, or "vertices" for a list of vertices.
	Format string `json:"format"`
	// Description is for people: "CSV, gzip, header, columns src and dst".
	Description string `json:"description"`
	// Reason says which columns of a table hold the ends of its edges, and why.
	Reason string `json:"reason,omitempty"`
}

// format returns the name of the format that was asked for, or "".
func (o Options) format() string {
	asked, _ := formatNamed(o.Format)
	return asked.name
}

func (o Options) notice(message string) {
	if o.Notice != nil {
		o.Notice(message)
	}
}

// limits returns --min and --max, bound to the columns with the given names.
func (o Options) limits(names []string) ([]columns.Limit, error) {
	limits, err := columns.ParseLimits(o.Min, o.Max)
	if err != nil {
		return nil, err
	}
	return columns.Bind(limits, names)
}

// separator returns --delimiter with its names and escapes resolved, and less the
// spaces around it, which fields lose anyway. It is "" if the flag is absent.
func (o Options) separator() (string, error) {
	const longest = 16
	d := o.Delimiter
	if named, ok := map[string]string{"tab": "\t", "space": " ", "whitespace": " ", "ctrl-a": "\x01", "^a": "\x01"}[strings.ToLower(d)]; ok {
		d = named
	} else if unescaped, err := strconv.Unquote(`"` + d + `"`); err == nil {
		d = unescaped // \t, \x01, \001
	}
	if d != "" {
		d = cmp.Or(strings.Trim(d, " "), string(fields.Blank))
	}
	if len(d) > longest || strings.ContainsAny(d, "\"\r\n\x000123456789") || len(d) > 1 && strings.Trim(strings.ToLower(d), "abcdefghijklmnopqrstuvwxyz") == "" {
		return "", fmt.Errorf(`--delimiter takes tab, space, an escape such as '\x01', or a few characters that are no word, digit or quote, not %q`, o.Delimiter)
	}
	return d, nil
}

// checkApplies refuses options that the format's reader would have to ignore.
func (o Options) checkApplies(f format) error {
	switch {
	case len(o.Columns) > 0 && f.takes&takesColumns == 0:
		return hint.Errorf("--columns is for tables, and this is read as %s: drop it, or pass --format edgelist", f.name)
	case o.Bipartite && f.takes&takesBipartite == 0:
		return fmt.Errorf("--bipartite is for tables and matrices, and this is read as %s", f.name)
	case len(o.Min)+len(o.Max) > 0 && f.takes&takesLimits == 0:
		return fmt.Errorf("--min and --max need columns of values, and this is read as %s", f.name)
	}
	return nil
}

// Check returns an error if the options are wrong whatever the input.
func (o Options) Check() error {
	if o.format() == "" && o.Format != "" && !strings.EqualFold(o.Format, "auto") {
		return hint.Errorf("unknown --format %q: use one of %s", o.Format, strings.Join(Formats(), ", "))
	}
	if !slices.Contains([]string{"", "auto", "integer", "text"}, o.IDs) {
		return fmt.Errorf("--ids takes auto, integer or text, not %q", o.IDs)
	}
	if o.SkipLines < 0 {
		return errors.New("--skip-lines cannot be negative")
	}
	if strings.ContainsFunc(o.Comments, func(r rune) bool { return r <= ' ' || r > '~' || r >= '0' && r <= '9' }) {
		return fmt.Errorf("--comments takes ASCII characters other than digits and spaces, or none, not %q", o.Comments)
	}
	if _, err := o.separator(); err != nil {
		return err
	}
	if _, err := o.vertexRange(); err != nil {
		return err
	}
	if err := fields.CheckEncoding(o.Encoding); err != nil {
		return fmt.Errorf("--encoding: %w", err)
	}
	if _, err := columns.ParseLimits(o.Min, o.Max); err != nil {
		return err
	}
	return columns.Check(o.Columns)
}
