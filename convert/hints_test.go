package convert

import (
	"io/fs"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

// run calls these two flags --input-format and --input-columns, and can respell
// only a message that package hint made.
func TestMessagesThatNameFlagsAreHints(t *testing.T) {
	plain := regexp.MustCompile(`(fmt\.Errorf|fmt\.Sprintf|errors\.New)\(["` + "`" + `].*--(format|columns)`)
	check(t, filepath.WalkDir(".", func(path string, _ fs.DirEntry, err error) error {
		if strings.HasSuffix(path, ".go") && !strings.HasSuffix(path, "_test.go") {
			for _, found := range plain.FindAll(readFile(t, path), -1) {
				t.Errorf("%s: use hint.Errorf in %s", path, found)
			}
		}
		return err
	}))
}
