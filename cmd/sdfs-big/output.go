package main

import (
	"os"
	"path/filepath"
	"strings"

	"github.com/sdfs-big/sdfs-big/internal/atomicfile"
	"github.com/sdfs-big/sdfs-big/internal/unpack"
)

// checkOutput finds, before the work, what would be wrong with writing path. If
// the data is going to standard output, it sends the summary to standard error.
func (s *session) checkOutput(path string, inputs ...string) error {
	if path == "" {
		return usagef("the output's name is empty")
	}
	output := statOrStream(path, os.Stdout)
	for _, input := range inputs {
		switch read := statOrStream(input, os.Stdin); {
		case output == nil || !output.Mode().IsRegular():
		case os.SameFile(output, read):
			return usagef("the output %s is also the input %s; name another with -o", path, input)
		case path != atomicfile.Stdout && isWithin(path, read):
			return usagef("the output %s is also a part of the input folder %s; move it out, and name another with -o", path, input)
		}
	}
	// With both thrown away, the summary should not reappear on standard error.
	discarded := path != atomicfile.Stdout && os.SameFile(output, statOrStream(os.DevNull, nil))
	if path == atomicfile.Stdout || !discarded && os.SameFile(output, statOrStream(atomicfile.Stdout, os.Stdout)) {
		s.summaryTo = os.Stderr
	}
	return atomicfile.Check(path)
}

// isWithin reports whether the existing file at path lies below folder.
func isWithin(path string, folder os.FileInfo) bool {
	path, _ = filepath.Abs(path) // a failure leaves "", which is below nothing
	path, _ = filepath.EvalSymlinks(path)
	for dir := filepath.Dir(path); filepath.IsAbs(dir) && dir != path; path, dir = dir, filepath.Dir(dir) {
		if os.SameFile(folder, statOrStream(dir, nil)) {
			return true
		}
	}
	return false
}

// statOrStream describes path, or stream if path is "-". It is nil on failure,
// which is for whoever opens the file to report.
func statOrStream(path string, stream *os.File) os.FileInfo {
	if path == "-" {
		info, _ := stream.Stat()
		return info
	}
	info, _ := os.Stat(path)
	return info
}

// defaultOutput names a file in the current folder after input: with the suffix
// ".bin", data/web.txt.gz gives web.bin.
func defaultOutput(input, suffix string) string {
	if input == "-" {
		return "stdin" + suffix
	}
	if absolute, err := filepath.Abs(input); err == nil {
		input = absolute // gives "." a name
	}
	name := strings.TrimSuffix(unpack.BareName(filepath.Base(input)), ".tar")
	// KONECT calls its files out.NAME, where NAME is too long for an extension.
	if rest, ok := strings.CutPrefix(name, "out."); ok && len(rest) > len("graph") && rest != "parquet" {
		return rest + suffix
	}
	if stem := strings.TrimSuffix(name, filepath.Ext(name)); stem != "" {
		name = stem
	}
	return name + suffix
}
