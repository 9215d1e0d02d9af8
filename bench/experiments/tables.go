package main

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/dustin/go-humanize"

	"github.com/sdfs-big/sdfs-big/internal/atomicfile"
)

// table is a header and rows. In a page it stands between the comments
// "table: NAME" and "end of table".
type table struct {
	name string
	rows [][]string
}

func count(n int) string { return humanize.Comma(int64(n)) }

func (r result) String() string {
	if !r.finished {
		return fmt.Sprintf("> %s (%g s limit)", count(r.passes), r.limit)
	}
	return count(r.passes)
}

// cell gives the passes of an algorithm at each k.
func (r *runner) cell(ctx context.Context, g graph, algorithm string, ks ...int) (string, error) {
	var parts []string
	for _, k := range ks {
		res, err := r.run(ctx, g, method{algorithm, k})
		if err != nil {
			return "", err
		}
		parts = append(parts, res.String())
	}
	return strings.Join(parts, "/"), nil
}

// realGraphTables makes every quick run before the first slow one.
func realGraphTables(ctx context.Context, runs *runner, files []graphFile) ([]table, error) {
	if len(files) == 0 {
		return nil, nil
	}
	quick := table{"real-graphs", [][]string{{"Graph", "n", "m", "`kpath`", "paper's kPath", "`klev-eager`", "paper's kLev", "`klev`"}}}
	slow := table{"real-graphs-simple", [][]string{{"Graph", "`simp`", "paper's Simp", "`imprv`", "paper's Imprv"}}}
	graphs := make([]graph, len(files))
	for i, file := range files {
		g, err := file.load()
		if err != nil {
			return nil, err
		}
		graphs[i] = g
		cells, err := runs.cells(ctx, g, []string{"kpath", "klev-eager", defaultEngine}, 1, 2, 5, 10)
		if err != nil {
			return nil, err
		}
		quick.rows = append(quick.rows, []string{g.name, count(int(g.n)), count(len(g.edges)), cells[0], file.kpath, cells[1], file.klev, cells[2]})
	}
	for i, file := range files {
		cells, err := runs.cells(ctx, graphs[i], []string{"simp", "imprv"}, 0)
		if err != nil {
			return nil, err
		}
		slow.rows = append(slow.rows, []string{file.name, cells[0], file.simp, cells[1], file.imprv})
	}
	return []table{quick, slow}, nil
}

func (r *runner) cells(ctx context.Context, g graph, algorithms []string, ks ...int) ([]string, error) {
	cells := make([]string, len(algorithms))
	for i, algorithm := range algorithms {
		var err error
		if cells[i], err = r.cell(ctx, g, algorithm, ks...); err != nil {
			return nil, err
		}
		fmt.Fprintf(os.Stderr, "%s, n = %d: %s %s\n", g.name, g.n, algorithm, cells[i])
	}
	return cells, nil
}

func worstCaseTable(ctx context.Context, runs *runner) (table, error) {
	const k = 5
	t := table{"worst-cases", [][]string{{"Graph", "n", "m", "height of kPath's tree", "`kpath`", "`klev-eager`", "`klev`"}}}
	for _, g := range []graph{
		sortedClique(500), sortedClique(1000), sortedClique(2000),
		shallowTrap(1000, k), shallowTrap(4000, k), shallowTrap(16000, k),
	} {
		cells, err := runs.cells(ctx, g, []string{"kpath", "klev-eager", defaultEngine}, k)
		if err != nil {
			return t, err
		}
		height := ""
		if res := runs.known[runKey{g.fingerprint, method{"kpath", k}}]; res.finished {
			height = count(res.height)
		}
		t.rows = append(t.rows, slices.Concat([]string{g.name, count(int(g.n)), count(len(g.edges)), height}, cells))
	}
	return t, nil
}

func (t table) markdown() string {
	var text strings.Builder
	for i, row := range t.rows {
		fmt.Fprintf(&text, "| %s |\n", strings.Join(row, " | "))
		if i == 0 {
			fmt.Fprintf(&text, "|---|%s\n", strings.Repeat("--:|", len(row)-1))
		}
	}
	return text.String()
}

// replaceIn returns the page with this table in the place marked for it.
func (t table) replaceIn(page string) (string, error) {
	start, end := "<!-- table: "+t.name+" -->\n", "<!-- end of table -->"
	before, rest, _ := strings.Cut(page, start)
	_, after, found := strings.Cut(rest, end)
	if !found {
		return "", fmt.Errorf("no %s followed by %s", strconv.Quote(start), strconv.Quote(end))
	}
	return before + start + "\n" + t.markdown() + "\n" + end + after, nil
}

// writeTables prints the tables, saves them, and puts them in the page if one is named.
func (c config) writeTables(tables []table) error {
	var all strings.Builder
	for _, t := range tables {
		fmt.Fprintln(&all, t.markdown())
		if err := writeCSV(filepath.Join(c.out, t.name+".csv"), t.rows); err != nil {
			return err
		}
	}
	fmt.Print(all.String())
	if err := writeFile(filepath.Join(c.out, "tables.md"), []byte(all.String())); err != nil || c.doc == "" {
		return err
	}
	text, err := os.ReadFile(c.doc)
	if err != nil {
		return err
	}
	page := string(text)
	for _, t := range tables {
		if page, err = t.replaceIn(page); err != nil {
			return fmt.Errorf("%s: %w", c.doc, err)
		}
	}
	return writeFile(c.doc, []byte(page))
}

func writeFile(path string, content []byte) error {
	return atomicfile.Write(path, func(f *atomicfile.File) error {
		_, err := f.Write(content)
		return err
	})
}
