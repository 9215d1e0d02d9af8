package main

import (
	"bytes"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"testing"
)

// In a module of its own, the compiler holds the program to the public API.
func TestRunsInAnotherModule(t *testing.T) {
	const module = "github.com/sdfs-big/sdfs-big"
	root, err := filepath.Abs("../..")
	if err != nil {
		t.Fatal(err)
	}
	dir := t.TempDir()
	for _, name := range []string{"go.mod", "go.sum", "examples/bridges/main.go"} {
		content, err := os.ReadFile(filepath.Join(root, name))
		if err != nil {
			t.Fatal(err)
		}
		// Keeping our requirements lets it build without the network.
		if name == "go.mod" {
			content = bytes.Replace(content, []byte("module "+module), []byte("module example.com/bridges"), 1)
			content = fmt.Appendf(content, "\nrequire %s v0.0.0\n\nreplace %[1]s => %q\n", module, root)
		}
		if err := os.WriteFile(filepath.Join(dir, filepath.Base(name)), content, 0o666); err != nil {
			t.Fatal(err)
		}
	}
	cmd := exec.CommandContext(t.Context(), "go", "run", ".", filepath.Join(root, "examples", "network.csv"))
	cmd.Dir, cmd.Env, cmd.Stderr = dir, append(os.Environ(), "GOWORK=off"), t.Output()
	got, err := cmd.Output()
	const want = `core-1 firewall 2
core-4 microwave 5
farm-2 pump 1
firewall uplink 1
lab-3 telescope 1
office-1 printer 1
`
	if err != nil || string(got) != want {
		t.Errorf("error %v, output:\n%s", err, got)
	}
}
