package main

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/spf13/cobra"

	"github.com/sdfs-big/sdfs-big/convert"
	"github.com/sdfs-big/sdfs-big/internal/limits"
)

func init() { register(newConvertCommand) }

type convertFlags struct {
	input   inputFlags
	output  string
	preview bool
}

func newConvertCommand(s *session) *cobra.Command {
	var f convertFlags
	cmd := &cobra.Command{
		Use:   "convert INPUT...",
		Short: "Pack an edge list or another graph format into a graph file",
		Long: `Read the parts of one graph and write them as a graph file. An INPUT is a file,
a folder of part files, or - for standard input. Its format and compression are
recognised from its content; --preview shows how it would be read. Graph files
among the inputs are merged.

Ids may be any integers or labels, and every output gives them back. Loops are
dropped and their vertices kept; repeated and reversed edges are merged.

Memory does not grow with the edges: those that do not fit go to a scratch file,
at 4 to 10 bytes each.`,
		Example: `  sdfs-big convert edges.txt.gz -o graph.bin
  sdfs-big convert --preview --min score=0.9 pairs.parquet
  sdfs-big convert --columns buyer,seller --multigraph trades.csv
  sdfs-big convert --memory 2G --tmp /scratch --checkpoint ckpt parts/ -o graph.bin
  zcat edges.gz | sdfs-big convert - -o graph.bin`,
		Args: wantArgs("INPUT..."),
		RunE: func(cmd *cobra.Command, args []string) error { return f.run(s, cmd, args) },
	}
	flags := cmd.Flags()
	flags.StringVarP(&f.output, "output", "o", "", "write the graph to `FILE`, or - for standard output (default: NAME.bin)")
	flags.BoolVar(&f.preview, "preview", false, "show the format, the columns and the first edges, and convert nothing")
	s.memoryFlag(cmd)
	flags.StringVar(&f.input.opt.Checkpoint, "checkpoint", "", "keep the sorted edges in `DIR`, and resume from there")
	flags.DurationVar(&f.input.opt.CheckpointInterval, "checkpoint-interval", 0, "save after this `TIME` (default: as often as costs little)")
	_ = cmd.MarkFlagDirname("checkpoint") // fails only for a flag that does not exist
	f.input.add(cmd)
	return cmd
}

func (f *convertFlags) run(s *session, cmd *cobra.Command, inputs []string) error {
	opt := &f.input.opt
	if err := checkCheckpointFlags(cmd, opt.Checkpoint, opt.CheckpointInterval); err != nil {
		return err
	}
	if f.preview {
		report, err := f.input.preview(s, inputs)
		if err != nil {
			return err
		}
		return s.printSummary(previewSummary{Inputs: report.Inputs, FirstEdges: report.FirstEdges, Warnings: report.Warnings})
	}
	if !cmd.Flags().Changed("output") {
		f.output = defaultOutput(inputs[0], ".bin")
	}
	if err := s.checkOutput(f.output, append([]string{opt.Vertices}, inputs...)...); err != nil {
		return err
	}
	if opt.Checkpoint != "" {
		s.resumable()
	}
	report, err := f.input.convert(s, inputs, f.output)
	if err != nil {
		return err
	}
	return s.printSummary(convertSummary{
		Report: report, Multigraph: opt.Multigraph, Seconds: s.elapsed(), PeakRSS: limits.PeakRSS(), Output: f.output,
	})
}

type convertSummary struct {
	convert.Report
	Multigraph bool        `json:"multigraph"`
	Seconds    seconds     `json:"seconds"`
	PeakRSS    limits.Size `json:"peak_rss_bytes"`
	Output     string      `json:"output"`
}

type previewSummary struct {
	Inputs     []convert.Input `json:"inputs"`
	FirstEdges [][2]string     `json:"first_edges"`
	Warnings   []string        `json:"warnings,omitempty"`
}

func (p previewSummary) rows() []row {
	rows := inputRows(p.Inputs)
	if i := slices.IndexFunc(p.Inputs, func(input convert.Input) bool { return input.Reason != "" }); i >= 0 {
		rows = append(rows, row{"ends", p.Inputs[i].Reason})
	}
	if len(p.FirstEdges) == 0 {
		return append(rows, row{"first edges", "none near the start"})
	}
	return append(rows, row{"first edges", firstEdges(p.FirstEdges)})
}

func inputRows(inputs []convert.Input) (rows []row) {
	const listedInputs = 4
	if len(inputs) > listedInputs {
		return []row{{"input", fmt.Sprintf("%s files: %s", count(len(inputs)), describe(inputs))}}
	}
	for _, input := range inputs {
		rows = append(rows, row{"input", input.Path + ": " + input.Description})
	}
	return rows
}

// firstEdges quotes all ids but plain words, so that a stray bracket or space shows.
func firstEdges(edges [][2]string) string {
	const shownRunes = 60
	var shown []string
	for _, ends := range edges {
		for i, id := range ends {
			if utf8.RuneCountInString(id) > shownRunes {
				ends[i] = fmt.Sprintf("%.*q...", shownRunes, id)
			} else if !plainID.MatchString(id) {
				ends[i] = strconv.Quote(id)
			}
		}
		shown = append(shown, "("+ends[0]+", "+ends[1]+")")
	}
	return cmp.Or(strings.Join(shown, " "), "none")
}

var plainID = regexp.MustCompile(`^[\pL\pN_.:/-]+$`)

func (c convertSummary) rows() []row {
	rows := append(inputRows(c.Inputs), row{"first edges", firstEdges(c.FirstEdges)})
	rows = append(rows, row{"vertices", count(c.Vertices)}, row{"edges", count(c.Edges)},
		row{"loops dropped", count(c.Loops)}, row{"repeats merged", count(c.Repeats)})
	if c.Multigraph {
		rows = append(rows, row{"parallel edges", count(c.ParallelEdges)})
	}
	if c.FilteredEdges > 0 {
		rows = append(rows, row{"beyond --min/--max", count(c.FilteredEdges)})
	}
	if c.SkippedLines > 0 {
		rows = append(rows, row{"bad lines skipped", count(c.SkippedLines)})
	}
	if c.SpilledBytes > 0 {
		rows = append(rows, row{"sorted on disk", fmt.Sprintf("%v in %s runs", limits.Size(c.SpilledBytes), count(c.SortRuns))})
	}
	return append(rows, row{"peak memory", c.PeakRSS.String()}, row{"time", c.Seconds.String()},
		row{"graph", fmt.Sprintf("%s (%v)", c.Output, limits.Size(c.FileBytes))})
}

func checkCheckpointFlags(cmd *cobra.Command, dir string, interval time.Duration) error {
	switch given := cmd.Flags().Changed; {
	case given("checkpoint") && dir == "":
		return usagef("--checkpoint needs the name of a folder")
	case given("checkpoint-interval") && dir == "":
		return usagef("--checkpoint-interval needs --checkpoint")
	case given("checkpoint-interval") && interval <= 0:
		return usagef("--checkpoint-interval must be a positive time, such as 10m")
	}
	return nil
}
