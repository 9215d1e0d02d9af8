package main

import (
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

// helpWidth is the column at which the description of a flag is wrapped.
const helpWidth = 100

// flagGroup is a heading in --help, with the flags that go under it, in order.
type flagGroup struct {
	title string
	names []string
}

// flagGroups lays out the help of cmd. A flag that no group names is the command's
// own, and so one of its main flags.
func flagGroups(cmd *cobra.Command) []flagGroup {
	main := []string{"output", "verify", "tree", "memory", "json"}
	switch cmd.Name() {
	case "convert":
		main = slices.Insert(main, 1, "directed", "multigraph")
	case "run":
		main = slices.Insert(main, 1, "k", "root")
	}
	var search []string
	if cmd.Flags().Lookup("max-passes") != nil {
		search = []string{"k", "root", "seed", "algo", "max-passes"}
	}
	return []flagGroup{
		{"Main flags", main},
		{"The search", search},
		{"Batch jobs", []string{"checkpoint", "checkpoint-interval", "launcher", "work", "threads", "tmp", "io", "drop-cache"}},
		{"Reading the input", inputFlagNames(cmd)},
		{"Other flags", []string{"quiet", "help", "version"}},
	}
}

// inputFlagNames lists the flags with which cmd reads the user's own files, if it does.
func inputFlagNames(cmd *cobra.Command) (names []string) {
	var input inputFlags
	switch {
	case cmd.Flags().Lookup("input-format") != nil:
		input.register(&cobra.Command{})
	case cmd.Name() == "convert":
		input.add(&cobra.Command{})
	}
	for _, flag := range input.flags {
		names = append(names, flag.Name)
	}
	return names
}

// groupFlagsInHelp replaces the two lists of flags in the help of root and all below it.
func groupFlagsInHelp(root *cobra.Command) {
	cobra.AddTemplateFunc("groupedFlags", groupedFlags)
	before, rest, _ := strings.Cut(root.UsageTemplate(), "{{if .HasAvailableLocalFlags}}")
	_, after, _ := strings.Cut(rest, "{{if .HasHelpSubCommands}}")
	root.SetUsageTemplate(before + "{{groupedFlags .}}{{if .HasHelpSubCommands}}" + after)
}

func groupedFlags(cmd *cobra.Command) string {
	flags := pflag.NewFlagSet("", pflag.ContinueOnError)
	flags.AddFlagSet(cmd.LocalFlags())
	flags.AddFlagSet(cmd.InheritedFlags())
	groups := flagGroups(cmd)
	flags.VisitAll(func(flag *pflag.Flag) {
		if !slices.ContainsFunc(groups, func(g flagGroup) bool { return slices.Contains(g.names, flag.Name) }) {
			groups[0].names = slices.Insert(groups[0].names, slices.Index(groups[0].names, "json"), flag.Name)
		}
	})
	var text strings.Builder
	listed := map[string]bool{}
	for _, group := range groups {
		set := pflag.NewFlagSet("", pflag.ContinueOnError)
		set.SortFlags = false
		for _, name := range group.names {
			if flag := flags.Lookup(name); flag != nil && !listed[name] {
				listed[name] = true
				set.AddFlag(flag)
			}
		}
		if set.HasAvailableFlags() {
			fmt.Fprintf(&text, "\n\n%s:\n%s", group.title, strings.TrimRight(set.FlagUsagesWrapped(helpWidth), " \n"))
		}
	}
	return text.String()
}
