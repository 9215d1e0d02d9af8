package main

import (
	"encoding/json"
	"os"
	"regexp"
	"strings"
	"testing"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

const triangle = "0 1\n0 2\n1 2\n"

// converted returns a new folder that holds edges.txt and g.bin.
func converted(t testing.TB, edges string) string {
	t.Helper()
	dir := t.TempDir()
	writeFile(t, dir, "edges.txt", edges)
	sdfs(t, dir, "convert", "edges.txt", "-o", "g.bin").exits(0)
	return dir
}

// line runs a command line that needs no quoting.
func line(t testing.TB, dir, words string) outcome {
	t.Helper()
	return sdfs(t, dir, strings.Fields(words)...)
}

func TestWrongUsageExits2(t *testing.T) {
	dir := converted(t, triangle)
	for words, phrase := range map[string]string{
		"":                                       "missing a command",
		"rnu g.bin":                              "Did you mean",
		"run":                                    "missing GRAPH",
		"run g.bin more":                         `unexpected argument "more"`,
		"verify g.bin":                           "missing TREE",
		"completion csh":                         "csh",
		"run g.bin --fast":                       "--fast",
		"run g.bin -k 0":                         "whole number from 1",
		"run g.bin -k five":                      "whole number from 1",
		"run g.bin --threads -1":                 "whole number from 1",
		"run g.bin --memory lots":                "not a size",
		"run g.bin --algo bfs":                   "klev-eager",
		"run g.bin --io aio":                     "mmap",
		"run g.bin --format xml":                 "unknown format",
		"run g.bin --columns colour":             "unknown column",
		"run g.bin --output=":                    "empty",
		"run g.bin -o ./g.bin":                   "also the input",
		"convert edges.txt -o edges.txt":         "also the input",
		"export g.bin -o g.bin":                  "also the input",
		"run g.bin --algo simp --checkpoint c":   "default algorithm only",
		"run g.bin --checkpoint-interval 1m":     "needs --checkpoint",
		"run g.bin -o t.dot --columns=component": "no columns",
	} {
		if out := line(t, dir, words).exits(exitUsage, phrase, "--help"); out.stdout != "" {
			t.Errorf("%q printed %q", words, out.stdout)
		}
	}
	if got := listing(t, dir); got != "edges.txt g.bin" {
		t.Errorf("the folder holds %s", got)
	}
}

func TestBadInputIsOneLineAndExits1(t *testing.T) {
	dir := converted(t, triangle)
	graph := readFile(t, dir, "g.bin")
	writeFile(t, dir, "cut.bin", graph[:len(graph)-9])
	writeFile(t, dir, "bad.txt", "# c\n0 1\noops\n1 2\n")
	for words, phrase := range map[string]string{
		"run -q missing.bin":          "missing.bin",
		"run -q cut.bin":              "cut.bin",
		"run -q bad.txt":              "oops",
		"convert -q bad.txt":          "oops",
		"run g.bin --root 9":          `--root "9" is not a vertex`,
		"run g.bin --root=":           `--root "" is not a vertex`,
		"run g.bin -o no/such/folder": "cannot write no/such/folder",
		"run g.bin -o .":              "it is a folder",
		// The output is found wanting before the input is read.
		"run bad.txt -o no/such/folder":     "cannot write",
		"convert bad.txt -o no/such/folder": "cannot write",
		"run g.bin --checkpoint edges.txt":  "checkpoint folder",
	} {
		if out := line(t, dir, words).exits(exitFailure, phrase); strings.Count(out.stderr, "\n") != 1 {
			t.Errorf("%q printed:\n%s", words, out.stderr)
		}
	}
	if got := listing(t, dir); got != "bad.txt cut.bin edges.txt g.bin" {
		t.Errorf("the folder holds %s", got)
	}
}

func TestDefaultNamesAreInTheCurrentFolder(t *testing.T) {
	from, dir := converted(t, triangle), t.TempDir()
	sdfs(t, dir, "convert", from+"/edges.txt").exits(0)
	sdfs(t, dir, "run", from+"/g.bin").exits(0)
	sdfs(t, dir, "run", "edges.bin", "--format", "csv.gz").exits(0)
	if got := listing(t, dir); got != "edges.bin edges.dfs.csv.gz g.dfs.tsv" {
		t.Errorf("the folder holds %s", got)
	}
	for input, want := range map[string]string{
		"data/web.txt.gz": "web.bin", "v1.2.el": "v1.2.bin", "edges": "edges.bin", "parts/": "parts.bin", "-": "stdin.bin",
		"konect.tar.bz2": "konect.bin", "out.douban.gz": "douban.bin", "out.txt": "out.bin", ".hidden": ".hidden.bin",
	} {
		if got := defaultOutput(input, ".bin"); got != want {
			t.Errorf("%s gives %s, want %s", input, got, want)
		}
	}
}

func TestJSONSummariesHaveThePromisedKeys(t *testing.T) {
	dir := converted(t, triangle)
	for words, keys := range map[string]string{
		"convert edges.txt":                     "",
		"generate gnm -n 3 -m 3 -o made.bin":    "",
		"run g.bin":                             "algorithm k passes components height peak_stored_edges peak_rss_bytes seconds",
		"analyze g.bin":                         "components bridges articulation_points biconnected_components two_edge_components bipartite",
		"info --check g.bin":                    "file_bytes bits_per_edge",
		"export g.bin --format u32 -o pairs.u4": "",
	} {
		summary := decode[map[string]json.RawMessage](line(t, dir, words+" --json"))
		if string(summary["vertices"]) != "3" || string(summary["edges"]) != "3" {
			t.Errorf("%s: %s", words, summary)
		}
		for key := range strings.FieldsSeq(keys) {
			if summary[key] == nil {
				t.Errorf("%s: no %q in %s", words, key, summary)
			}
		}
	}
}

func TestDataOnStandardOutputMovesTheSummary(t *testing.T) {
	dir := t.TempDir()
	pipe := func(input string, args ...string) string {
		cmd := command(t, dir, args...)
		cmd.Stdin = strings.NewReader(input)
		return startCommand(t, cmd)().exits(0, `"vertices":2`).stdout
	}
	const edges, want = "7 3000000000\n", "vertex\tparent\tdepth\n7\t7\t0\n3000000000\t7\t1\n"
	graph := pipe(edges, "convert", "-", "-o", "-", "--json")
	for _, input := range []string{edges, graph} {
		if got := pipe(input, "--json", "run", "-o", "-", "-"); got != want {
			t.Errorf("from a pipe: %q", got)
		}
		elsewhere := t.TempDir()
		writeFile(t, elsewhere, "input", input)
		file, err := os.Open(elsewhere + "/input")
		if err != nil {
			t.Fatal(err)
		}
		cmd := command(t, dir, "run", "-", "-o", "-")
		cmd.Stdin = file
		if got := startCommand(t, cmd)().exits(0).stdout; got != want {
			t.Errorf("from a file: %q", got)
		}
		file.Close()
	}
	if got := listing(t, dir); got != "" {
		t.Errorf("the folder holds %s", got)
	}
}

func TestGraphFileOnStandardInput(t *testing.T) {
	dir := converted(t, triangle)
	graph := readFile(t, dir, "g.bin")
	piped := func(input, words string) outcome {
		cmd := command(t, dir, strings.Fields(words)...)
		cmd.Stdin = strings.NewReader(input)
		return startCommand(t, cmd)()
	}
	if got := decode[infoSummary](piped(graph, "info - --check --json")); got.Edges != 3 || !got.Checked {
		t.Errorf("info: %+v", got)
	}
	if got := piped(graph, "export -").exits(0).stdout; got != "0\t1\n0\t2\n1\t2\n" {
		t.Errorf("export: %q", got)
	}
	piped(graph, "analyze - --multigraph").exits(exitUsage, "already converted")
	piped(triangle, "info -").exits(exitFailure, "standard input: not an sdfs-big graph file")
	piped(graph[:len(graph)-1], "run -").exits(exitFailure, "sdfs-big: standard input: ", "cut off")
}

func TestNoOutputReplacesAPartOfTheInput(t *testing.T) {
	dir := converted(t, triangle)
	if err := os.MkdirAll(dir+"/parts/day=1", 0o777); err != nil {
		t.Fatal(err)
	}
	writeFile(t, dir, "parts/day=1/part-0", triangle)
	writeFile(t, dir, "vertices.tsv", "0\n1\n2\n7\n")
	for _, words := range []string{
		"convert parts -o parts/day=1/part-0", "run parts/ -o parts/day=1/part-0", "run . -o edges.txt",
		"run edges.txt --vertices vertices.tsv -o vertices.tsv", "analyze edges.txt --vertices vertices.tsv -o .",
	} {
		line(t, dir, words).exits(exitUsage, "is also")
	}
	// A second run would read the first one's tree as edges.
	line(t, dir, "run parts -o parts/tree.tsv").exits(0)
	line(t, dir, "run parts -o parts/tree.tsv").exits(exitUsage, "input folder")
}

func TestUnconvertedInputIsConvertedAndSaysSo(t *testing.T) {
	dir, scratch := converted(t, triangle), t.TempDir()
	for _, words := range []string{"run edges.txt", "verify edges.txt edges.dfs.tsv", "analyze edges.txt"} {
		cmd := command(t, dir, strings.Fields(words)...)
		cmd.Env = append(cmd.Env, "TMPDIR="+scratch)
		startCommand(t, cmd)().exits(0, "temporary")
	}
	if got := listing(t, dir) + listing(t, scratch); got != "edges.dfs.tsv edges.txt g.bin" {
		t.Errorf("the folders hold %s", got)
	}
}

func TestVersionAndCompletion(t *testing.T) {
	for words, want := range map[string]string{
		"--version":                "sdfs-big ",
		"completion bash":          "complete -o",
		"completion zsh":           "#compdef sdfs-big",
		"__complete run --algo kp": "kpath",
		"help run":                 "Examples:",
	} {
		if got := line(t, os.TempDir(), words).exits(0).stdout; !strings.Contains(got, want) {
			t.Errorf("%s printed %q", words, got)
		}
	}
}

// visitCommands walks the project's own commands, without running any.
func visitCommands(cmd *cobra.Command, visit func(*cobra.Command)) {
	visit(cmd)
	for _, sub := range cmd.Commands() {
		visitCommands(sub, visit)
	}
}

func TestExamplesInHelpParse(t *testing.T) {
	visitCommands(newRootCommand(&session{}), func(cmd *cobra.Command) {
		if cmd.Example == "" && !cmd.Hidden && !strings.Contains(cmd.CommandPath(), "completion") && (!cmd.HasParent() || cmd.Parent().Example == "" || !cmd.Parent().HasParent()) {
			t.Errorf("%s has no example", cmd.CommandPath())
		}
		for example := range strings.Lines(cmd.Example) {
			_, words, found := strings.Cut(example, "sdfs-big ")
			if !found {
				continue
			}
			words, _, _ = strings.Cut(words, " | ")
			named, args, err := newRootCommand(&session{}).Find(strings.Fields(words))
			if err == nil {
				err = named.ParseFlags(args)
			}
			if err != nil {
				t.Errorf("%s: %v", strings.TrimSpace(example), err)
			}
		}
	})
}

func TestHelpListsEachFlagOnceWithTheMainOnesFirst(t *testing.T) {
	visitCommands(newRootCommand(&session{}), func(cmd *cobra.Command) {
		help := cmd.UsageString()
		cmd.Flags().VisitAll(func(flag *pflag.Flag) {
			listed := regexp.MustCompile(`(?m)^  (-\w, |    )--`+flag.Name+`\s`).FindAllString(help, -1)
			if len(listed) != 1 && !flag.Hidden {
				t.Errorf("the help of %s lists --%s %d times", cmd.CommandPath(), flag.Name, len(listed))
			}
		})
	})
	help := line(t, os.TempDir(), "run --help").exits(0).stdout
	for _, next := range []string{"Main flags:\n  -o, --output", "-k, ", "--memory", "The search:", "Batch jobs:", "--checkpoint", "Reading the input:", "--delimiter"} {
		var found bool
		if _, help, found = strings.Cut(help, next); !found {
			t.Fatalf("%q is missing or out of place in the help of run", next)
		}
	}
}
