package main

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/sdfs-big/sdfs-big/internal/limits"
)

// wantArgs accepts exactly the named arguments, and names a missing one. The
// last may be repeated if it ends in "...".
func wantArgs(names ...string) cobra.PositionalArgs {
	repeats := len(names) > 0 && strings.HasSuffix(names[len(names)-1], "...")
	return func(_ *cobra.Command, args []string) error {
		switch {
		case len(args) < len(names):
			return usagef("missing %s", strings.TrimSuffix(names[len(args)], "..."))
		case len(args) > len(names) && !repeats:
			return usagef("unexpected argument %q", args[len(names)])
		}
		return nil
	}
}

// boundedInt is an integer flag. Its zero default, which it may refuse from the
// user, can stand for "not given".
type boundedInt struct {
	value *int
	least int
}

func atLeast(value *int, least int) boundedInt { return boundedInt{value, least} }

func (f boundedInt) Type() string   { return "int" }
func (f boundedInt) String() string { return strconv.Itoa(*f.value) }

func (f boundedInt) Set(text string) error {
	value, err := strconv.ParseInt(text, 10, 32)
	if err != nil || int(value) < f.least {
		return fmt.Errorf("want a whole number from %d to 2147483647", f.least)
	}
	*f.value = int(value)
	return nil
}

// wholeNumber is a decimal flag that may be written as large counts often are: 4.5e9.
type wholeNumber int64

func (n *wholeNumber) Type() string   { return "int" }
func (n *wholeNumber) String() string { return strconv.FormatInt(int64(*n), 10) }

func (n *wholeNumber) Set(text string) error {
	const exact = 1 << 53
	value, err := strconv.ParseFloat(text, 64)
	if err != nil || value != math.Trunc(value) || math.Abs(value) >= exact {
		return errors.New("want a whole number, such as 2000000 or 2e6")
	}
	*n = wholeNumber(value)
	return nil
}

// memoryValue is a size such as 2G, where 0 stands for "not given", or else auto.
type memoryValue struct {
	size *limits.Size
	auto *bool
}

func (f memoryValue) Type() string { return "SIZE" }

func (f memoryValue) String() string {
	if *f.size == 0 {
		return ""
	}
	return f.size.Flag()
}

func (f memoryValue) Set(text string) (err error) {
	if *f.size, *f.auto = 0, strings.EqualFold(text, "auto"); !*f.auto {
		*f.size, err = limits.ParseSize(text)
	}
	return err
}

type choice struct {
	value *string
	among []string
}

// choiceFlag adds a flag that takes one of a few words, and completes them. What
// value holds is the default.
func choiceFlag(cmd *cobra.Command, value *string, name, usage string, among ...string) {
	cmd.Flags().Var(choice{value, among}, name, usage+": "+strings.Join(among, ", "))
	// This fails only for a flag that does not exist.
	_ = cmd.RegisterFlagCompletionFunc(name, cobra.FixedCompletions(among, cobra.ShellCompDirectiveNoFileComp))
}

func (f choice) Type() string   { return "NAME" }
func (f choice) String() string { return *f.value }

func (f choice) Set(text string) error {
	if !slices.Contains(f.among, text) {
		return fmt.Errorf("want one of %s", strings.Join(f.among, ", "))
	}
	*f.value = text
	return nil
}
