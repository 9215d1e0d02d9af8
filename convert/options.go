package convert

import (
	"io"
	"time"

	"github.com/sdfs-big/sdfs-big/convert/internal/flags"
	"github.com/sdfs-big/sdfs-big/convert/internal/formats"
	"github.com/sdfs-big/sdfs-big/convert/internal/read"
	"github.com/sdfs-big/sdfs-big/convert/internal/watch"
)

// Options tune a conversion. The zero value is ready to use.
type Options struct {
	Reading

	// Multigraph records which edges are parallel: those listed more than once.
	// In formats that list an edge from both of its ends, such as METIS, only
	// repeats in the same direction count. It allows 2^31-1 vertices.
	Multigraph bool
	// Directed keeps the direction of each arc, from its first end to its second.
	// An edge that the input calls undirected gives both arcs.
	Directed bool

	// Threads limits the goroutines of each step; 0 means GOMAXPROCS.
	Threads int
	// Memory is a ceiling in bytes on the resident memory of a process that does
	// nothing else; a conversion that cannot hold it ends early, with a
	// *MemoryError. 0 means what Slurm, the cgroup, rlimits and free RAM allow, of
	// which edges get at most 2 GiB.
	Memory uint64
	// TempDir is the folder for scratch files; "" means os.TempDir.
	TempDir string

	// Checkpoint names a folder in which work is saved as it is done, and when the
	// context is cancelled. The same call then resumes, also with other Threads or
	// Memory. It also takes the place of the scratch file for edges.
	Checkpoint string
	// CheckpointInterval is the time between saves; 0 means as often as costs
	// little, from every second to every ten minutes.
	CheckpointInterval time.Duration

	// Stdin is what the input "-" reads; nil means os.Stdin.
	Stdin io.Reader
	// Progress and Notice, if set, are called one call at a time. Notice is told
	// what the user should know without waiting for the Report.
	Progress func(Progress)
	Notice   func(message string)

	// smallRuns lets tests take the paths of a huge input with a small one.
	smallRuns bool
	// withoutTasks ignores the launcher.
	withoutTasks bool
}

// Reading settles what the content of the input leaves open. Errors name each
// field by its command-line flag: NoHeader is --no-header.
type Reading struct {
	// Format is one of Formats; "" recognises each file.
	Format string
	// Columns picks the two ends of an edge, by name or by position from 1.
	Columns []string
	// Header and NoHeader say whether a table starts with a row of names.
	Header, NoHeader bool
	// Delimiter is one or more characters, "tab" or "space".
	Delimiter string
	// Comments lists the characters that start a comment, or is "none".
	Comments string
	// NoQuotes makes the double quote an ordinary character.
	NoQuotes bool
	// SkipLines is the number of lines to ignore at the top of each file.
	SkipLines int
	// Encoding names the code page of text without a byte-order mark.
	Encoding string
	// IDs is "integer" to refuse labels, or "text" to take every id as written.
	IDs string
	// Bipartite gives each of the two columns its own id space.
	Bipartite bool
	// Vertices declares vertices: a count, a range such as 1..100, or a file of ids.
	Vertices string
	// SkipBadLines counts bad lines instead of stopping at the first.
	SkipBadLines bool
	// IgnoreCounts makes a wrong count of edges in a header only a warning.
	IgnoreCounts bool
	// Min and Max hold limits of the form COLUMN=VALUE, such as score=0.9. An edge
	// beyond any of them is left out, and its vertices stay.
	Min, Max []string
}

// Formats lists the values of Reading.Format.
func Formats() []string { return formats.Names() }

// Check returns an error if the settings are wrong whatever the input.
func (r Reading) Check() error {
	return Options{Reading: r}.options(1).Check()
}

// options returns all that the readers take from o.
func (o Options) options(threads int) read.Options {
	return read.Options{
		Reading: flags.Reading(o.Reading), Directed: o.Directed, Multigraph: o.Multigraph,
		Threads: threads, Stdin: o.Stdin, TempDir: o.TempDir, Notice: o.Notice,
	}
}

// Step is a part of a conversion.
type Step string

// The steps, in order. Sorting is part of Reading unless ids need a table.
const (
	StepReading Step = "reading" // counts bytes of input
	StepSorting Step = "sorting" // counts edges
	StepWriting Step = "writing" // counts edges
)

// Progress says how far a step has come. Total is 0 if it is not known.
type Progress struct {
	Step        Step
	Done, Total uint64
}

// Report describes a finished conversion.
type Report struct {
	Vertices uint32 `json:"vertices"`
	Edges    uint64 `json:"edges"`
	// Loops were dropped, and Repeats, reversed or not, merged into other edges.
	// With Edges they add up to the edges that the input lists.
	Loops   uint64 `json:"loops"`
	Repeats uint64 `json:"repeats"`
	// ParallelEdges is how many of Edges are marked parallel, in a Multigraph.
	ParallelEdges uint64 `json:"parallel_edges"`
	SkippedLines  uint64 `json:"skipped_lines"`
	// FilteredEdges were left out by Min and Max, and count nowhere else.
	FilteredEdges uint64 `json:"filtered_edges,omitempty"`
	// FirstEdges holds the first few edges as they were read.
	FirstEdges [][2]string `json:"first_edges,omitempty"`

	// Inputs has an entry for each file read, within folders and archives too.
	Inputs []Input `json:"inputs"`
	// Warnings lists what the user should check, the first skipped lines included.
	Warnings []string `json:"warnings,omitempty"`

	FileBytes int64 `json:"file_bytes"`
	// SortRuns were merged. They took SpilledBytes of disk, or none if they fitted
	// in memory.
	SortRuns     int   `json:"sort_runs"`
	SpilledBytes int64 `json:"spilled_bytes"`
	// ResumedEdges were taken from a checkpoint.
	ResumedEdges uint64 `json:"resumed_edges"`
}

// Input describes a file that was read.
type Input struct {
	Path string `json:"path"`
	// Format is one of Formats, or "vertices" for a list of vertices.
	Format string `json:"format"`
	// Description is for people: "CSV, gzip, header, columns src and dst".
	Description string `json:"description"`
	// Reason says which columns of a table hold the ends of its edges, and why.
	Reason string `json:"reason,omitempty"`
}

// setFound copies what the readers found into the report.
func (r *Report) setFound(found watch.Report) {
	r.SkippedLines, r.FilteredEdges, r.FirstEdges = found.SkippedLines, found.FilteredEdges, found.FirstEdges
	r.Warnings, r.Inputs = found.Warnings, nil
	for _, input := range found.Inputs {
		r.Inputs = append(r.Inputs, Input(input))
	}
}
