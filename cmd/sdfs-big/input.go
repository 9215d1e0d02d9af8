package main

import (
	"context"
	"io"
	"os"
	"runtime/debug"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/sdfs-big/sdfs-big/binfmt"
	"github.com/sdfs-big/sdfs-big/cmd/sdfs-big/internal/progress"
	"github.com/sdfs-big/sdfs-big/convert"
	"github.com/sdfs-big/sdfs-big/internal/atomicfile"
	"github.com/sdfs-big/sdfs-big/internal/hint"
)

// inputFlags say how the user's own files are read and converted.
type inputFlags struct {
	opt convert.Options
	// prefix sets --format and --columns apart where those describe an output.
	prefix string
	flags  []*pflag.Flag
}

// register adds the flags to a command that takes a GRAPH.
func (f *inputFlags) register(cmd *cobra.Command) {
	f.prefix = "input-"
	f.add(cmd)
}

func (f *inputFlags) add(cmd *cobra.Command) {
	r, flags := &f.opt.Reading, cmd.Flags()
	choiceFlag(cmd, &r.Format, f.prefix+"format", "the input's format, if it is not recognised", convert.Formats()...)
	choiceFlag(cmd, &r.IDs, "ids", "refuse labels, or take every id as written", "integer", "text")
	reading := pflag.NewFlagSet("", pflag.ContinueOnError)
	reading.SortFlags = false
	reading.StringSliceVar(&r.Columns, f.prefix+"columns", nil, "the two `COLUMNS` that hold an edge, by name or position from 1, such as src,dst")
	reading.BoolVar(&r.Header, "header", false, "the first row names the columns")
	reading.BoolVar(&r.NoHeader, "no-header", false, "the first row is an edge")
	reading.StringVar(&r.Delimiter, "delimiter", "", "the `CHARACTERS` between columns, or tab, space or an escape such as '\\x01'")
	reading.StringVar(&r.Comments, "comments", "", "the `CHARACTERS` that start a comment, or none")
	reading.BoolVar(&r.NoQuotes, "no-quotes", false, "take the double quote as an ordinary character")
	reading.Var(atLeast(&r.SkipLines, 0), "skip-lines", "ignore so many lines at the top of each file")
	reading.StringVar(&r.Encoding, "encoding", "", "the code page of the text, by `NAME`, such as windows-1252, or bytes to keep labels as they are")
	reading.BoolVar(&r.Bipartite, "bipartite", false, "give each of the two columns its own id space")
	reading.StringVar(&r.Vertices, "vertices", "", "keep these `VERTICES` even if isolated: a count, a range such as 1..100, or a file of ids")
	reading.StringArrayVar(&r.Min, "min", nil, "keep only the edges with at least this `COLUMN=VALUE`, such as score=0.9; vertices stay")
	reading.StringArrayVar(&r.Max, "max", nil, "keep only the edges with at most this `COLUMN=VALUE`, such as 11=1e-5")
	reading.BoolVar(&r.SkipBadLines, "skip-bad-lines", false, "count bad lines instead of stopping at the first")
	reading.BoolVar(&r.IgnoreCounts, "ignore-counts", false, "only warn if a header promises another number of edges")
	reading.BoolVar(&f.opt.Multigraph, "multigraph", false, "record which edges are parallel, so that they are not bridges")
	reading.BoolVar(&f.opt.Directed, "directed", false, "keep the direction of each arc")
	flags.AddFlagSet(reading)
	f.flags = []*pflag.Flag{flags.Lookup(f.prefix + "format"), flags.Lookup("ids")}
	reading.VisitAll(func(flag *pflag.Flag) { f.flags = append(f.flags, flag) })

	flags.StringVar(&f.opt.TempDir, "tmp", "", "keep scratch files in `DIR` (default: $TMPDIR)")
	_ = cmd.MarkFlagDirname("tmp") // fails only for a flag that does not exist
}

// graphFile returns the path of a graph file: input itself if it is one, and
// otherwise a temporary conversion of it, which lasts until release.
func (f *inputFlags) graphFile(s *session, input string) (path string, release func(), err error) {
	if isGraphFile(input) {
		for _, flag := range f.flags {
			if flag.Changed {
				return "", nil, usagef("%s is already converted, so --%s cannot apply; give it to convert", input, flag.Name)
			}
		}
		return input, func() {}, nil
	}
	if path, release, err = atomicfile.ScratchPath(f.opt.TempDir); err != nil {
		return "", nil, err
	}
	report, err := f.convert(s, []string{input}, path)
	if err != nil {
		release()
		return "", nil, err
	}
	left := ""
	if report.SkippedLines > 0 {
		left = ", skipping " + count(report.SkippedLines) + " bad lines"
	}
	if report.FilteredEdges > 0 {
		left += ", less " + count(report.FilteredEdges) + " edges beyond --min/--max"
	}
	s.notef("converted %s (%s) to a temporary file%s; \"sdfs-big convert\" would keep it. First edges: %s",
		input, describe(report.Inputs), left, firstEdges(report.FirstEdges))
	debug.FreeOSMemory()
	return path, release, nil
}

// isGraphFile leaves pipes unread, and errors to whoever opens the file next.
func isGraphFile(path string) bool {
	if info, err := os.Stat(path); path == "-" || err != nil || !info.Mode().IsRegular() {
		return false
	}
	file, err := os.Open(path)
	if err != nil {
		return false
	}
	defer file.Close()
	prefix := make([]byte, 8)
	n, _ := io.ReadFull(file, prefix)
	return binfmt.Is(prefix[:n])
}

func (f *inputFlags) convert(s *session, inputs []string, output string) (convert.Report, error) {
	return f.read(s, func(ctx context.Context, opt convert.Options) (convert.Report, error) {
		return convert.Files(ctx, inputs, output, opt)
	})
}

func (f *inputFlags) preview(s *session, inputs []string) (convert.Report, error) {
	return f.read(s, func(ctx context.Context, opt convert.Options) (convert.Report, error) {
		return convert.Preview(ctx, inputs, opt)
	})
}

// read calls the library with the flags and the session's settings, and prints its warnings.
func (f *inputFlags) read(s *session, call func(context.Context, convert.Options) (convert.Report, error)) (convert.Report, error) {
	// Messages name the flags as this command spells them.
	ctx := hint.WithSpelling(s.ctx, strings.NewReplacer("--format", "--"+f.prefix+"format", "--columns", "--"+f.prefix+"columns"))
	if err := f.opt.Check(); err != nil {
		return convert.Report{}, usagef("%w", hint.Spell(ctx, err))
	}
	opt := f.opt
	opt.Threads, opt.Memory = s.threads, uint64(s.memory)
	opt.Notice = func(message string) { s.notef("%s", message) }
	opt.Progress = func(p convert.Progress) {
		unit := progress.Edges
		if p.Step == convert.StepReading {
			unit = progress.Bytes
		}
		s.progress(string(p.Step), p.Done, p.Total, unit)
	}
	report, err := call(ctx, opt)
	for _, warning := range report.Warnings {
		s.warnf("%s", warning)
	}
	return report, err
}

// describe says what the inputs were recognised as, each kind once.
func describe(inputs []convert.Input) string {
	var kinds []string
	for _, input := range inputs {
		if !slices.Contains(kinds, input.Description) {
			kinds = append(kinds, input.Description)
		}
	}
	return strings.Join(kinds, "; ")
}
