package main

import (
	"runtime"
	"runtime/debug"
	"strings"

	"github.com/spf13/cobra"

	"github.com/sdfs-big/sdfs-big/internal/limits"
)

// version is set by the release script.
var version string

var subcommands []func(*session) *cobra.Command

// register adds a subcommand. Each file calls it for its own, from init.
func register(build func(*session) *cobra.Command) { subcommands = append(subcommands, build) }

func newRootCommand(s *session) *cobra.Command {
	root := &cobra.Command{
		Use:   "sdfs-big",
		Short: "Depth-first search on graphs whose edges do not fit in memory",
		Long: `sdfs-big builds a depth-first search forest of a graph, undirected or directed,
in sequential passes over its edges, with RAM in proportion to its vertices only.

Exit status: 0 done; 1 bad input or I/O; 2 wrong usage; 3 the tree is not a DFS
forest of the graph; 75 stopped by a signal, and the same command will resume.`,
		Example: `  sdfs-big convert edges.txt.gz -o graph.bin
  sdfs-big run -k 5 graph.bin -o tree.tsv
  sdfs-big analyze graph.bin -o tables`,
		Version:           versionText(),
		SilenceErrors:     true,
		SilenceUsage:      true,
		PersistentPreRunE: func(cmd *cobra.Command, _ []string) error { return s.begin(cmd) },
	}
	groupFlagsInHelp(root)
	root.SetVersionTemplate("sdfs-big {{.Version}}\n")
	flags := root.PersistentFlags()
	flags.BoolVar(&s.json, "json", false, "print the summary as one JSON object")
	flags.BoolVarP(&s.quiet, "quiet", "q", false, "print no progress and no notes; warnings and the summary stay")
	flags.Var(atLeast(&s.threads, 1), "threads", "use `N` threads (default: the CPUs that the scheduler gave the job, or every usable one)")
	for _, build := range subcommands {
		cmd := build(s)
		s.addLauncherFlags(cmd)
		root.AddCommand(cmd)
	}
	root.InitDefaultCompletionCmd()
	for _, cmd := range append(root.Commands(), root) {
		if !cmd.Runnable() {
			cmd.RunE = missingCommand
		}
	}
	return root
}

// missingCommand is for commands that only group others, whose help cobra would
// print with a status of success.
func missingCommand(cmd *cobra.Command, args []string) error {
	var names []string
	for _, sub := range cmd.Commands() {
		if sub.IsAvailableCommand() {
			names = append(names, sub.Name())
		}
	}
	if len(args) > 0 {
		return usagef("unknown command %q: use one of %s", args[0], strings.Join(names, ", "))
	}
	return usagef("missing a command: one of %s", strings.Join(names, ", "))
}

// begin runs once the command line has been understood.
func (s *session) begin(cmd *cobra.Command) error {
	// cobra would check these later, when its errors look like a command's own.
	if err := cmd.ValidateRequiredFlags(); err != nil {
		return err
	}
	if err := cmd.ValidateFlagGroups(); err != nil {
		return err
	}
	s.begun = true
	if s.threads == 0 {
		s.threads = limits.Threads()
	}
	runtime.GOMAXPROCS(min(s.threads, runtime.NumCPU()))
	return nil
}

func versionText() string {
	text := version
	if info, ok := debug.ReadBuildInfo(); text == "" && ok && info.Main.Version != "(devel)" {
		text = info.Main.Version
	}
	if text == "" {
		text = "devel"
	}
	return text + " (" + runtime.Version() + " " + runtime.GOOS + "/" + runtime.GOARCH + ")"
}
