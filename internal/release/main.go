// Command release builds the release archives and their checksums. Run it from
// the top of a clone:
//
//	go run ./internal/release [-version v1.0.0] [-o dist] [-targets linux/amd64,...]
package main

import (
	"crypto/sha256"
	"flag"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"time"
)

const (
	program    = "sdfs-big"
	allTargets = "linux/amd64,linux/arm64,darwin/arm64,windows/amd64"
)

// entry is a file in an archive.
type entry struct {
	name string
	mode fs.FileMode
	data []byte
}

func main() {
	version := flag.String("version", "", "the version (default: from git describe)")
	out := flag.String("o", "dist", "the folder to write")
	targets := flag.String("targets", allTargets, "the systems to build for")
	flag.Parse()
	if err := release(*version, *out, strings.Split(*targets, ",")); err != nil {
		fmt.Fprintln(os.Stderr, "release:", err)
		os.Exit(1)
	}
}

func release(version, out string, targets []string) error {
	if version == "" {
		described, err := output(nil, "git", "describe", "--tags", "--always", "--dirty")
		if err != nil {
			return fmt.Errorf("%w; name the version with -version", err)
		}
		version = strings.TrimSpace(string(described))
	}
	common, err := commonEntries()
	if err != nil {
		return err
	}
	if err := os.MkdirAll(out, 0o777); err != nil {
		return err
	}
	var sums []byte
	for _, target := range targets {
		name, archive, err := pack(version, target, common)
		if err != nil {
			return fmt.Errorf("%s: %w", target, err)
		}
		if err := os.WriteFile(filepath.Join(out, name), archive, 0o666); err != nil {
			return err
		}
		sums = fmt.Appendf(sums, "%x  %s\n", sha256.Sum256(archive), name)
		fmt.Println(filepath.Join(out, name))
	}
	return os.WriteFile(filepath.Join(out, "SHA256SUMS"), sums, 0o666)
}

// commonEntries returns the manual, the examples and the completions.
func commonEntries() ([]entry, error) {
	var entries []entry
	for _, pattern := range []string{"README.md", "LICENSE*", "docs", "examples"} {
		roots, _ := filepath.Glob(pattern) // the patterns are well formed
		for _, root := range roots {
			err := filepath.Walk(root, func(path string, info fs.FileInfo, err error) error {
				if err != nil || info.IsDir() {
					return err
				}
				data, err := os.ReadFile(path)
				entries = append(entries, entry{filepath.ToSlash(path), 0o644, data})
				return err
			})
			if err != nil {
				return nil, err
			}
		}
	}
	for _, c := range []struct{ shell, name string }{
		{"bash", program + ".bash"}, {"zsh", "_" + program}, {"fish", program + ".fish"}, {"powershell", program + ".ps1"},
	} {
		script, err := output(nil, "go", "run", "-trimpath", "./cmd/"+program, "completion", c.shell)
		if err != nil {
			return nil, err
		}
		entries = append(entries, entry{"completions/" + c.name, 0o644, script})
	}
	return entries, nil
}

// pack builds the program for target and returns its archive.
func pack(version, target string, common []entry) (name string, archive []byte, err error) {
	system, arch, _ := strings.Cut(target, "/")
	binary, extension, write := program, ".tar.gz", tarGz
	if system == "windows" {
		binary, extension, write = program+".exe", ".zip", zipped
	}
	scratch, err := os.MkdirTemp("", program+"-release")
	if err != nil {
		return "", nil, err
	}
	defer os.RemoveAll(scratch)
	path := filepath.Join(scratch, binary)
	if _, err := output([]string{"GOOS=" + system, "GOARCH=" + arch},
		"go", "build", "-trimpath", "-ldflags", "-s -w -X main.version="+version, "-o", path, "./cmd/"+program); err != nil {
		return "", nil, err
	}
	data, err := os.ReadFile(path)
	if err != nil {
		return "", nil, err
	}
	folder := strings.Join([]string{program, version, system, arch}, "-")
	archive, err = write(folder, append([]entry{{binary, 0o755, data}}, common...), commitTime())
	return folder + extension, archive, err
}

// commitTime dates the files, so that one commit always gives the same archives.
func commitTime() time.Time {
	text, _ := output(nil, "git", "log", "-1", "--format=%cI") // there may be no git
	if date, err := time.Parse(time.RFC3339, strings.TrimSpace(string(text))); err == nil {
		return date.UTC()
	}
	return time.Now().UTC()
}

func output(env []string, name string, args ...string) ([]byte, error) {
	cmd := exec.Command(name, args...)
	cmd.Env = append(append(os.Environ(), "CGO_ENABLED=0"), env...)
	cmd.Stderr = os.Stderr
	out, err := cmd.Output()
	if err != nil {
		return nil, fmt.Errorf("%s %s: %w", name, args[0], err)
	}
	return out, nil
}
