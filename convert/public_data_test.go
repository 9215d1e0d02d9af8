package convert

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// TestPublicFiles converts, with no options, each file that an expected.tsv under
// SDFS_TEST_DATA lists.
func TestPublicFiles(t *testing.T) {
	t.Parallel()
	root := os.Getenv("SDFS_TEST_DATA")
	if root == "" {
		t.Skip("SDFS_TEST_DATA is not set")
	}
	for _, folder := range []string{"formats", "graphs"} {
		lines := strings.Split(strings.TrimSpace(string(readFile(t, filepath.Join(root, folder, "expected.tsv")))), "\n")
		header := strings.Split(lines[0], "\t")
		for _, line := range lines[1:] {
			field := func(name string) string { return strings.Split(line, "\t")[slices.Index(header, name)] }
			t.Run(field("file"), func(t *testing.T) {
				t.Parallel()
				path, report := converted(t, Options{}, filepath.Join(root, folder, field("file")))
				got := fmt.Sprint(report.Vertices, report.Edges, components(t, open(t, path)))
				if want := field("vertices") + " " + field("edges") + " " + field("components"); got != want {
					t.Errorf("vertices, edges and components are %s, want %s", got, want)
				}
			})
		}
	}
}
