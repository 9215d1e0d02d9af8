package treefile

import (
	"bytes"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/sdfs-big/sdfs-big/binfmt"
	"github.com/sdfs-big/sdfs-big/cmd/sdfs-big/internal/idstest"
	"github.com/sdfs-big/sdfs-big/cmd/sdfs-big/internal/table"
	"github.com/sdfs-big/sdfs-big/core"
	"github.com/sdfs-big/sdfs-big/core/verify"
	"github.com/sdfs-big/sdfs-big/internal/bigmem"
	"github.com/sdfs-big/sdfs-big/internal/gen"
)

func labelIDs(t testing.TB, labels ...string) *binfmt.IDs {
	t.Helper()
	labels = slices.Compact(slices.Sorted(slices.Values(labels)))
	return idstest.Load(t, len(labels), func(w *binfmt.Writer) error {
		err := w.BeginSpace(binfmt.Space{Kind: binfmt.Labels, Count: uint32(len(labels))})
		for _, label := range labels {
			err = errors.Join(err, w.WriteLabel([]byte(label)))
		}
		return err
	})
}

func integerIDs(t testing.TB, ids ...uint64) *binfmt.IDs {
	t.Helper()
	return idstest.Load(t, len(ids), func(w *binfmt.Writer) error {
		return errors.Join(w.BeginSpace(binfmt.Space{Kind: binfmt.Integers, Count: uint32(len(ids))}), w.WriteIntegers(ids))
	})
}

func search(t testing.TB, g core.Source, root uint32) *core.Forest {
	t.Helper()
	f, _, err := core.Search(t.Context(), g, core.Options{Root: root})
	if err == nil {
		err = verify.Forest(t.Context(), g, f.Parent)
	}
	if err != nil {
		t.Fatal(err)
	}
	return f
}

func written(t testing.TB, f *core.Forest, format string, opt Options) []byte {
	t.Helper()
	var out bytes.Buffer
	var err error
	if opt.Style, err = table.Choose("", format); err == nil {
		err = Write(t.Context(), &out, f, opt)
	}
	if err != nil {
		t.Fatal(err)
	}
	return out.Bytes()
}

var formats = []string{"tsv", "csv", "dot", "parquet", "tsv.gz", "csv.zst", "dot.gz"}

func roundTrip(t *testing.T, ids *binfmt.IDs, seed uint64, formats []string) {
	t.Helper()
	g := gen.Graph{}
	if n := int64(ids.Len()); n > 0 {
		g = gen.GNM(n, min(n, n*(n-1)/2), seed).Collect("gnm")
	}
	f := search(t, g, uint32(seed)%max(g.N, 1))
	for _, format := range formats {
		opt := Options{IDs: ids, Graph: g, Columns: []Column{Component}[:seed%2]}
		parent, err := read(t.Context(), bytes.NewReader(written(t, f, format, opt)), ids, 3)
		if err != nil || !slices.Equal(parent, f.Parent) {
			t.Fatalf("%s, seed %d: the parents changed, error %v", format, seed, err)
		}
	}
}

var awkward = []string{
	"", " ", " a", "a ", "a b", "\u00a0a", "a\u00a0", "\t", "a\tb", "a\nb", "a\r\nb", "\r", "\n\n", `"`, `""`, `"a"`, `a"`, `\`, `\"`, `a\`,
	",", ";", "|", "#", "# note", "%", "vertex", "parent", "depth", "=1+1", "'=1+1", "''=1+1", "'", "-", "-1", "+1", "@a", "NA", "null",
	"1", "01", "1.0", "é", "\xe9", "\xff\xfe", "\xef\xbb\xbf", "\x00", "PAR1", " -- ", "dashed", "];",
}

func smallChunks(t testing.TB, size int) {
	old := chunkBytes
	chunkBytes = size
	t.Cleanup(func() { chunkBytes = old })
}

func TestEveryKindOfIDRoundTrips(t *testing.T) {
	twoSpaces := idstest.Load(t, 6, func(w *binfmt.Writer) error {
		return errors.Join(w.BeginSpace(binfmt.Space{Name: "left", Count: 3, First: 1}), w.BeginSpace(binfmt.Space{Name: "right", Count: 3, First: 1}))
	})
	long := 1 << 20
	if testing.Short() {
		long = 1 << 10
	}
	for _, ids := range []*binfmt.IDs{
		idstest.Numbered(t, 0), idstest.Numbered(t, 1), idstest.Numbered(t, 20_000), twoSpaces,
		integerIDs(t, 0, 99_999_999, 100_000_000, 1<<53+1, 1<<63, math.MaxUint64),
		labelIDs(t, strings.Repeat("\"\n", long), strings.Repeat("x", 2*long), "y"),
	} {
		roundTrip(t, ids, 1, formats)
	}
	ids := labelIDs(t, awkward...)
	for root := range ids.Len() {
		roundTrip(t, ids, uint64(root), formats[:4])
	}
}

func TestQuotedLineEndsAcrossChunks(t *testing.T) {
	smallChunks(t, 50)
	rng := rand.New(rand.NewPCG(1, 1))
	labels := make([]string, 3000)
	for i := range labels {
		for range 3 {
			labels[i] += awkward[rng.IntN(len(awkward))]
		}
	}
	for seed := range uint64(4) {
		roundTrip(t, labelIDs(t, labels...), seed, formats[:4])
	}
}

func TestAnotherCSVReaderSeesTheLabelsAndNoFormula(t *testing.T) {
	// encoding/csv turns CRLF into LF even within quotes.
	ids := labelIDs(t, slices.DeleteFunc(slices.Clone(awkward), func(label string) bool { return label == "a\r\nb" })...)
	f := search(t, gen.Path(int64(ids.Len())), 0)
	records, err := csv.NewReader(bytes.NewReader(written(t, f, "csv", Options{IDs: ids}))).ReadAll()
	if err != nil || len(records) != 1+len(f.Order) {
		t.Fatalf("%d records, error %v", len(records), err)
	}
	for i, v := range f.Order {
		cell := records[i+1][0]
		if string(table.Unguard([]byte(cell))) != ids.Name(v) || strings.IndexAny(cell, "=+-@\t\r") == 0 && cell != "-1" {
			t.Errorf("%q is written as %q", ids.Name(v), cell)
		}
	}
}

func TestColumnsMatchARecursiveWalk(t *testing.T) {
	columns, err := ParseColumns([]string{"Preorder", "all", "size"})
	if _, unknown := ParseColumns([]string{"weight"}); err != nil || unknown == nil {
		t.Fatal(err, unknown)
	}
	for seed := range uint64(200) {
		g := gen.Mixed(30, seed)
		f := search(t, g, uint32(seed)%g.N)
		type facts struct{ post, size, root uint32 }
		of, lowest, finished := make([]facts, g.N), map[uint32]uint32{}, uint32(0)
		var walk func(v, root uint32) uint32
		walk = func(v, root uint32) uint32 {
			size := uint32(1)
			for _, c := range f.Order {
				if f.Parent[c] == v && c != v {
					size += walk(c, root)
				}
			}
			of[v], finished = facts{finished, size, root}, finished+1
			return size
		}
		for _, v := range f.Order {
			if f.Parent[v] == v {
				walk(v, v)
			}
		}
		for v := range g.N {
			if _, seen := lowest[of[v].root]; !seen {
				lowest[of[v].root] = uint32(len(lowest))
			}
		}
		want := "vertex,parent,depth,preorder,postorder,subtree_size,component\n"
		for i, v := range f.Order {
			want += fmt.Sprintf("%d,%d,%d,%d,%d,%d,%d\n", v, f.Parent[v], f.Depth[v], i, of[v].post, of[v].size, lowest[of[v].root])
		}
		if got := written(t, f, "csv", Options{IDs: idstest.Numbered(t, g.N), Columns: columns}); string(got) != want {
			t.Fatalf("%s: got\n%swant\n%s", g.Name, got, want)
		}
	}
}

func TestDOT(t *testing.T) {
	g := core.FromEdges(4, []core.Edge{{U: 0, V: 1}, {U: 1, V: 2}, {U: 0, V: 2}, {U: 2, V: 3}})
	f := &core.Forest{Parent: []uint32{1, 2, 3, 3}, Depth: []uint32{3, 2, 1, 0}, Order: []uint32{3, 2, 1, 0}}
	if err := verify.Forest(t.Context(), g, f.Parent); err != nil {
		t.Fatal(err)
	}
	opt := Options{IDs: labelIDs(t, "a", "b", "c", `d"`), Graph: g, Bridges: []core.Edge{{U: 2, V: 3}}, ArticulationPoints: []uint32{2}}
	want := dotOpening + "\n" + dotDefaults + legend + "\t" + strings.Join([]string{
		`"d\""` + rootLook, `"d\"" -- "c"` + bridgeLook, `"c" -- "b"`, `"b" -- "a"`, `"c"` + articulationLook, `"c" -- "a"` + backEdgeLook,
	}, ";\n\t") + ";\n}\n"
	if got := string(written(t, f, "dot", opt)); got != want {
		t.Errorf("got\n%swant\n%s", got, want)
	}
	opt.Style.Format = table.DOT
	if opt.Check(4, 4) != nil || opt.Check(4, maxDrawn+1) == nil {
		t.Error("only a large graph should be refused")
	}
}

// randomPath is the worst case for the cache: a path through n vertices in random order.
func randomPath(n int) *core.Forest {
	f := &core.Forest{Parent: bigmem.Make[uint32](n), Depth: bigmem.Make[uint32](n), Order: bigmem.Make[uint32](n)}
	for i, v := range rand.New(rand.NewPCG(1, 1)).Perm(n) {
		f.Order[i], f.Depth[v] = uint32(v), uint32(i)
		f.Parent[v] = f.Order[max(0, i-1)]
	}
	return f
}

func BenchmarkWriteAndRead(b *testing.B) {
	const n = 20_000_000
	f, ids := randomPath(n), idstest.Numbered(b, n)
	for _, format := range []string{"tsv", "tsv.gz", "tsv.zst", "parquet"} {
		style, _ := table.Choose("", format)
		b.Run("write/"+format, func(b *testing.B) {
			for b.Loop() {
				if err := Write(b.Context(), io.Discard, f, Options{Style: style, IDs: ids}); err != nil {
					b.Fatal(err)
				}
			}
		})
		b.Run("read/"+format, func(b *testing.B) {
			file := written(b, f, format, Options{IDs: ids})
			for b.Loop() {
				if _, err := read(b.Context(), bytes.NewReader(file), ids, 0); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
