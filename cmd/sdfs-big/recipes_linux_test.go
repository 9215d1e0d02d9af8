package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

// arrayStandIn does what sbatch --wait --array=FIRST-LAST SCRIPT does, on this machine.
const arrayStandIn = `sbatch() {
	[[ $1 == --wait && $2 =~ ^--array=([0-9]+)-([0-9]+)$ ]]
	for task in $(seq "${BASH_REMATCH[1]}" "${BASH_REMATCH[2]}"); do SLURM_ARRAY_TASK_ID=$task bash "$3"; done
}
`

// Each recipe's commands are run as the page has them. What they print must end with
// the text that the page shows, after the summaries.
func TestRecipes(t *testing.T) {
	t.Parallel()
	sections := strings.Split(readFile(t, "../../docs", "recipes.md"), "\n## ")[1:]
	if len(sections) < 5 {
		t.Fatalf("the page has %d recipes", len(sections))
	}
	self, tools := command(t, ""), t.TempDir()
	if err := os.Symlink(self.Path, filepath.Join(tools, "sdfs-big")); err != nil {
		t.Fatal(err)
	}
	blocks := regexp.MustCompile("(?s)```sh\n(.*?)```.*```text\n(.*?)```")
	for _, section := range sections {
		title, _, _ := strings.Cut(section, "\n")
		t.Run(title, func(t *testing.T) {
			found := blocks.FindStringSubmatch(section)
			if found == nil || strings.Count(section, "```") != 4 {
				t.Fatal("a recipe has one block of commands, and one of what they print")
			}
			shell := exec.CommandContext(t.Context(), "bash", "-euo", "pipefail", "-c", arrayStandIn+found[1])
			shell.Dir, shell.Env = t.TempDir(), append(self.Environ(), "PATH="+tools+":"+os.Getenv("PATH"))
			out := startCommand(t, shell)().exits(0)
			if !strings.HasSuffix(out.stdout, "\n"+found[2]) || strings.Contains(out.stderr, "warning") {
				t.Errorf("it printed:\n%s%s", out.stdout, out.stderr)
			}
		})
	}
}
