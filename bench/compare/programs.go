package main

import (
	"bytes"
	"context"
	_ "embed"
	"fmt"
	"io"
	"os/exec"
	"path/filepath"
	"strings"
)

const module = "github.com/sdfs-big/sdfs-big"

//go:embed igraph/peer.c
var igraphSource string

// buildPrograms leaves b.igraph empty if igraph is not wanted or not installed.
func (b *bench) buildPrograms(ctx context.Context) error {
	bin, err := filepath.Abs(filepath.Join(b.dir, "bin"))
	if err != nil {
		return err
	}
	build := []string{"go", "build", "-o", bin + string(filepath.Separator), module + "/bench/compare/peer"}
	if b.peer = filepath.Join(bin, "peer"); b.sdfs == "" {
		b.sdfs, build = filepath.Join(bin, "sdfs-big"), append(build, module+"/cmd/sdfs-big")
	}
	if err := execute(command(ctx, build), nil); err != nil || !b.peers.has("igraph") || !b.sections.has("text") {
		return err
	}
	var options strings.Builder
	if execute(command(ctx, []string{"pkg-config", "--cflags", "--libs", "igraph"}), &options) != nil {
		fmt.Fprintln(b.log, "igraph is left out: it needs pkg-config, a C compiler and libigraph-dev 0.10")
		return nil //nolint:nilerr // igraph is optional
	}
	b.igraph = filepath.Join(bin, "igraph-peer")
	compile := command(ctx, append([]string{"cc", "-O2", "-o", b.igraph, "-x", "c", "-"}, strings.Fields(options.String())...))
	compile.Stdin = strings.NewReader(igraphSource)
	if err := execute(compile, nil); err != nil {
		return fmt.Errorf("%w\nleave igraph out with -peers", err)
	}
	return nil
}

// jsonLine returns a command line on which an sdfs-big prints a JSON summary.
func jsonLine(program string, threads int, args ...string) []string {
	return append([]string{program, "--json", "--quiet", "--threads", fmt.Sprint(threads)}, args...)
}

func (b *bench) sdfsBig(args ...string) []string { return jsonLine(b.sdfs, b.threads, args...) }

func command(ctx context.Context, line []string) *exec.Cmd {
	return exec.CommandContext(ctx, line[0], line[1:]...)
}

// execute runs cmd, and puts what it said on standard error in its error.
func execute(cmd *exec.Cmd, stdout io.Writer) error {
	var stderr bytes.Buffer
	cmd.Stdout, cmd.Stderr = stdout, &stderr
	if err := cmd.Run(); err != nil {
		return fmt.Errorf("%v: %w\n%s", cmd, err, bytes.TrimSpace(stderr.Bytes()))
	}
	return nil
}
