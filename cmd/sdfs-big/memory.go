package main

import (
	"github.com/spf13/cobra"

	"github.com/sdfs-big/sdfs-big/internal/limits"
)

// memoryFlag gives cmd the flag that ceiling reads.
func (s *session) memoryFlag(cmd *cobra.Command) {
	cmd.Flags().Var(sizeFlag{&s.memory}, "memory",
		"ceiling on resident memory, such as 8G (default: from Slurm, the cgroup, rlimits and free RAM)")
}

// ceiling returns --memory, or else what the system allows.
func (s *session) ceiling() limits.Ceiling {
	if s.memory == 0 {
		return limits.Memory()
	}
	return limits.Ceiling{Bytes: s.memory, Source: "--memory"}
}
