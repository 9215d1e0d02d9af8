package sniff

import (
	"fmt"
	"math/rand/v2"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/sdfs-big/sdfs-big/internal/tabular"
)

// madeTable is a table with a known answer.
type madeTable struct {
	names []string
	rows  [][]string
	ends  [2]int
	// hasSign is set if the graph's shape is one that may get a warning.
	hasSign bool
	about   string
}

type maker struct{ *rand.Rand }

func pick[T any](m maker, options ...T) T { return options[m.IntN(len(options))] }

// word spells a number as a name that can be pronounced.
func word(v int) (name string) {
	for v += 80; v > 0; v /= 70 {
		name += string("bdfgklmnprstvz"[v%14]) + string("aeiou"[v/14%5])
	}
	return name
}

// ids returns a way to spell vertices.
func (m maker) ids() (kind string, id func(v int) string) {
	prefix := pick(m, "n", "user_", "Q", "ENSG000", "http://example.org/")
	kinds := map[string]func(v int) string{
		"from 0": strconv.Itoa,
		"from 1": func(v int) string { return strconv.Itoa(v + 1) },
		"sparse": func(v int) string { return strconv.Itoa(100000 + (v*7919+4177)*7907%899981) },
		"64-bit": func(v int) string { return strconv.FormatUint(uint64(v+1)*0x9e3779b97f4a7c15, 10) },
		"coded":  func(v int) string { return prefix + strconv.Itoa(v) },
		"hashes": func(v int) string { return fmt.Sprintf("%016x", uint64(v+1)*0x9e3779b97f4a7c15) },
		"hosts":  func(v int) string { return fmt.Sprintf("10.%d.%d.%d", v>>16&255, v>>8&255, v&255) },
		"words":  word,
	}
	kind = pick(m, "from 0", "from 0", "from 1", "from 1", "sparse", "64-bit", "coded", "hashes", "hosts", "words")
	return kind, kinds[kind]
}

// graph makes a table of two columns.
func (m maker) graph(count int, shapes ...string) *madeTable {
	kind, from := m.ids()
	to, shape := from, pick(m, shapes...)
	n := max(4, count/pick(m, 1, 2, 5))
	if shape == "sparse" {
		n = 1000 * count
	}
	if shape == "two kinds" {
		from, to = func(v int) string { return fmt.Sprint("u", v) }, func(v int) string { return fmt.Sprint("i", v) }
	}
	edges := make([][2]int, count)
	for i := range edges {
		a := m.IntN(n)
		switch edges[i] = [2]int{a, (a + 1 + m.IntN(n-1)) % n}; shape {
		case "few hubs":
			edges[i] = [2]int{3 + a, m.IntN(3)}
		case "from hubs":
			edges[i] = [2]int{m.IntN(3), 3 + a}
		case "one row a vertex":
			edges[i] = [2]int{i + 1, m.IntN(i + 1)}
		case "star":
			edges[i] = [2]int{0, i + 1}
		}
	}
	if shape == "sorted" {
		slices.SortFunc(edges, func(e, f [2]int) int { return slices.Compare(e[:], f[:]) })
	}
	t := &madeTable{ends: [2]int{0, 1}, about: shape + ", " + kind}
	t.hasSign = slices.Contains([]string{"few hubs", "one row a vertex", "star"}, shape)
	t.names = strings.Split(pick(m, "source,target", "u,v", "account,counterparty", "client,server", "package,dependency", "user_id,friend_id", "node1,node2", "giver,taker"), ",")
	for _, e := range edges {
		t.rows = append(t.rows, []string{from(e[0]), to(e[1])})
	}
	return t
}

// insert puts columns, whose names and cells are joined by commas, at a position.
func (t *madeTable) insert(at int, names string, cells func(row int) string) {
	t.names = slices.Insert(t.names, at, strings.Split(names, ",")...)
	for i := range t.rows {
		t.rows[i] = slices.Insert(t.rows[i], at, strings.Split(cells(i), ",")...)
	}
	for end := range t.ends {
		if t.ends[end] >= at {
			t.ends[end] += 1 + strings.Count(names, ",")
		}
	}
	t.about += ", " + names
}

// attribute is one column or a pair.
type attribute struct {
	names string
	cells func(row int) string
}

func (m maker) attributes() []attribute {
	f := fmt.Sprintf
	two := func(cell func() string) func(int) string { return func(int) string { return cell() + "," + cell() } }
	heaviest := pick(m, 1, 5, 10, 100, 1000)
	return []attribute{
		{"weight", func(int) string { return f("%d", 1+m.IntN(heaviest)) }},
		{"calls", func(int) string { return f("%d", 1+m.IntN(heaviest)) }},
		{"score", func(int) string { return f("%.3f", m.Float64()) }},
		{"time", func(i int) string { return f("%d", 1600000000+60*i+m.IntN(60)) }},
		{"day", func(int) string { return f("2024-%02d-%02d", 1+m.IntN(12), 1+m.IntN(28)) }},
		{"colour", func(int) string { return pick(m, "red", "green", "blue") }},
		{"valid_from,valid_to", two(func() string { return f("%d", 2015+m.IntN(8)) })},
		{"first_seen,last_seen", two(func() string { return f("%d", 1700000000+m.IntN(1e6)) })},
		{"package_version,dependency_version", two(func() string { return f("%d.%d.0", m.IntN(4), m.IntN(9)) })},
		{"src_bytes,dst_bytes", two(func() string { return f("%d", m.IntN(1e5)) })},
		{"source_country,target_country", two(func() string { return pick(m, "DE", "FR", "US", "JP") })},
		{"lat1,lat2", two(func() string { return f("%.4f", 90*m.Float64()) })},
		{"from_branch_id,to_branch_id", two(func() string { return f("%d", 500+m.IntN(20)) })},
	}
}

// finish adds attributes at the right, and may drop the header.
func (m maker) finish(t *madeTable) *madeTable {
	all := m.attributes()
	for _, i := range m.Perm(len(all))[:m.IntN(3)] {
		t.insert(len(t.names), all[i].names, all[i].cells)
	}
	if m.IntN(2) == 0 {
		t.names = nil
	}
	return t
}

// ordinary makes a table whose ends are its first two columns.
func (m maker) ordinary() *madeTable {
	count := pick(m, 3, 4, 6, 12, 30, 30, 100, 300, 30, 2000)
	return m.finish(m.graph(count, "dense", "dense", "sparse", "sorted", "two kinds", "few hubs", "from hubs", "one row a vertex", "star"))
}

// displaced makes a table with something else in its first or second column.
func (m maker) displaced() *madeTable {
	t := m.graph(pick(m, 6, 12, 30, 100, 300, 30, 2000), "dense", "sparse", "sorted", "two kinds")
	f, start := fmt.Sprintf, m.IntN(2)
	before := []attribute{
		{"id", func(i int) string { return f("%d", start+i) }},
		{"no", func(i int) string { return f("%d", start+i) }},
		{"when", func(i int) string { return f("%d", 1600000000+60*i+m.IntN(60)) }},
		{"tick", func(i int) string { return f("%d", 100+20*(i/2)) }},
		{"year", func(int) string { return "2020" }},
		{"run", func(int) string { return "trial" }},
		{"p", func(int) string { return f("%.3f", m.Float64()) }},
		{"on", func(int) string { return f("2024-%02d-%02d", 1+m.IntN(12), 1+m.IntN(28)) }},
	}
	between := []attribute{
		{"how", func(int) string { return pick(m, "knows", "part_of", "in") }},
		{"verb", func(int) string { return pick(m, "binds", "inhibits") }},
		{"arrow", func(int) string { return "->" }},
		{"p", func(int) string { return f("%.3f", m.Float64()) }},
	}
	at := m.IntN(2)
	extra := pick(m, [][]attribute{before, between}[at]...)
	t.insert(at, extra.names, extra.cells)
	return m.finish(t)
}

// read lets the table's text be sniffed. A first row of two words that are found nowhere
// else may be a header or an edge, and that question is answered as a user would.
func (t *madeTable) read(m maker) (Table, error) {
	delimiter := pick(m, ",", "\t", " ", ";")
	var text strings.Builder
	if t.names != nil {
		text.WriteString(strings.Join(t.names, delimiter) + "\n")
	}
	for _, r := range t.rows {
		text.WriteString(strings.Join(r, delimiter) + "\n")
	}
	sample := tabular.Sample{Lines: []byte(text.String()), Complete: true, FirstLine: 1}
	got, err := Edges(sample, Options{})
	if err == nil || !strings.Contains(t.about, "words") || !strings.Contains(err.Error(), "--header or --no-header") {
		return got, err
	}
	var answer Options
	answer.Header, answer.NoHeader = t.names != nil, t.names == nil
	return Edges(sample, answer)
}

func (t *madeTable) String() string {
	return fmt.Sprintf("%s, %d rows: %v %v", t.about, len(t.rows), t.names, t.rows[:min(len(t.rows), 6)])
}

// tableCount is raised by SDFS_TABLES for a long run.
func tableCount() int {
	count, _ := strconv.Atoi(os.Getenv("SDFS_TABLES"))
	return max(count, 600)
}

func TestOrdinaryTablesAreRead(t *testing.T) {
	t.Parallel()
	m := maker{rand.New(rand.NewPCG(1, 17))}
	plain, warned := 0, 0
	for range tableCount() {
		made := m.ordinary()
		got, err := made.read(m)
		if err != nil || got.Index != made.ends || got.HasHeader != (made.names != nil) {
			t.Errorf("%v: columns %v, header %v, error %v", made, got.Index, got.HasHeader, err)
		}
		if made.names == nil && !made.hasSign {
			if plain++; len(got.Warnings) > 0 {
				warned++
				t.Logf("%v: %.110v", made, got.Warnings[0])
			}
		}
	}
	t.Logf("%d of %d tables without a header or a sign got a warning", warned, plain)
	if 50*warned >= plain {
		t.Error("that is 2% or more")
	}
}

func TestEndsElsewhereAreNeverMisreadSilently(t *testing.T) {
	t.Parallel()
	m := maker{rand.New(rand.NewPCG(2, 17))}
	for range tableCount() {
		made := m.displaced()
		got, err := made.read(m)
		said := err
		if err == nil && got.Index != made.ends {
			if said = got.Doubt; said == nil {
				t.Errorf("%v: silently read columns %v", made, got.Index)
			}
		}
		if said == nil {
			continue
		}
		_, advice, isAdvised := strings.Cut(said.Error(), "pass --columns ")
		if !strings.Contains(said.Error(), " --") || isAdvised && advice != fmt.Sprintf("%d,%d", made.ends[0]+1, made.ends[1]+1) {
			t.Errorf("%v: no flag, or a wrong one, in: %v", made, said)
		}
	}
}
