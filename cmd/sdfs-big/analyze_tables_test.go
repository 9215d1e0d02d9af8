package main

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"
)

// The table is checked against a count over the edges themselves.
func TestComponentsAgreeWithTheEdges(t *testing.T) {
	t.Parallel()
	for _, flag := range []string{"", "--directed"} {
		dir := t.TempDir()
		line(t, dir, "generate gnm -n 3000 -m 1600 -o g.bin "+flag).exits(0)
		summary := decode[struct {
			Sizes histogram `json:"component_sizes"`
		}](line(t, dir, "analyze g.bin -o out --json"))
		type component struct {
			size, edges uint32
			first       string
		}
		var components []component
		of := map[string]int{}
		for _, row := range strings.Split(strings.TrimSpace(readFile(t, dir, "out/vertices.tsv")), "\n")[1:] {
			cells := strings.Fields(row)
			c, _ := strconv.Atoi(cells[1])
			if of[cells[0]] = c; c == len(components) {
				components = append(components, component{first: cells[0]})
			}
			components[c].size++
		}
		for edge := range strings.Lines(line(t, dir, "export g.bin").exits(0).stdout) {
			components[of[strings.Fields(edge)[0]]].edges++
		}
		want, sizes := "component\tsize\tedges\tfirst_vertex\n", []uint32{}
		for i, c := range components {
			want += fmt.Sprintf("%d\t%d\t%d\t%s\n", i, c.size, c.edges, c.first)
			sizes = append(sizes, c.size)
		}
		if got := readFile(t, dir, "out/components.tsv"); got != want {
			t.Errorf("%q: got\n%s\nwant\n%s", flag, got, want)
		}
		if want := histogramOf(slices.Values(sizes)); !slices.Equal(summary.Sizes, want) || len(want) < 3 {
			t.Errorf("%q: the histogram is %v, want %v", flag, summary.Sizes, want)
		}
	}
}

func TestSumsOutgrow32Bits(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	var values, component []uint32
	var want []uint64
	for range 1000 {
		c, value := rng.IntN(min(len(want)+1, 50)), rng.Uint32()
		if c == len(want) {
			want = append(want, 0)
		}
		values, component = append(values, value), append(component, uint32(c))
		want[c] += uint64(value)
	}
	sum := sumInPlace(values, component)
	for c := range want {
		if got := sum(uint32(c)); got != want[c] {
			t.Errorf("component %d: %d, want %d", c, got, want[c])
		}
	}
}

func TestHistogramClasses(t *testing.T) {
	got := histogramOf(slices.Values([]uint32{1, 9, 1, 2, 10, 1000, math.MaxUint32 - 1}))
	want := "2 of size 1; 2 of size 2 to 9; 1 of size 10 to 99; 1 of size 1,000 to 9,999; 1 of size 1,000,000,000 to 9,999,999,999"
	if got.String() != want || got[1].Vertices != 11 {
		t.Errorf("got %s, with %d vertices in the second class", got, got[1].Vertices)
	}
}

func TestAnalyzeWarnsOfAnEarlierAnalysisTables(t *testing.T) {
	t.Parallel()
	dir := withKite(t)
	line(t, dir, "analyze kite.bin -o out").exits(0)
	writeFile(t, dir, "out/bridges.txt", "the user's own")
	if again := line(t, dir, "analyze kite.bin -o out").exits(0); again.stderr != "" {
		t.Errorf("the same analysis again said %s", again.stderr)
	}
	line(t, dir, "analyze kite.txt --no-header --directed -o out").
		exits(0, "holds articulation_points.tsv, biconnected_components.tsv, bridges.tsv, odd_cycle.tsv, which")
	line(t, dir, "analyze kite.bin -o out --format csv.gz").exits(0, " components.tsv, cycle.tsv", "vertices.tsv")
}
