package read

import (
	"bytes"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/sdfs-big/sdfs-big/convert/internal/flags"
	"github.com/sdfs-big/sdfs-big/convert/internal/formats"
	"github.com/sdfs-big/sdfs-big/convert/internal/record"
	"github.com/sdfs-big/sdfs-big/internal/fields"
)

// fuzzFormat seeds a target with the cases of some files in testdata. No input
// may panic or hand the sink a malformed batch, and the same text must be
// accepted or refused alike with CRLF.
func fuzzFormat(f *testing.F, opt Options, files ...string) {
	f.Helper()
	for _, c := range loadCases(f) {
		if file, _, _ := strings.Cut(c.title, "/"); slices.Contains(files, file) {
			f.Add(c.contents[0])
		}
	}
	// One Whole serves all inputs, since fresh buffers would take most of the time.
	whole, err := Gather(f.Context(), nil, opt, nil)
	if err != nil {
		f.Fatal(err)
	}
	f.Fuzz(func(t *testing.T, content string) {
		read := func(content string) (rows int, err error) {
			sink := sinkFunc(func(b *record.Batch) error {
				if n := len(b.Ends); n%2 == 1 || n > 0 && (b.Ends[0] == 0 || int(b.Ends[n-1]) != len(b.Text)) || len(slices.Compact(slices.Clone(b.Ends))) < n {
					t.Errorf("malformed batch %+v", b)
				}
				rows += len(b.Pairs) + len(b.Ends)/2
				return nil
			})
			file := whole.newReader(sink, nil).blank
			file.Ctx, file.Content, file.IsVertexList = t.Context(), strings.NewReader(content), opt.Vertices != ""
			err = unwrap(&file)
			return rows, err
		}
		rows, err := read(content)
		if strings.ContainsFunc(content, func(r rune) bool { return r > '~' || r == '"' || r < ' ' && r != '\n' && r != '\t' }) {
			return
		}
		again, errAgain := read(strings.ReplaceAll(content, "\n", "\r\n"))
		if (err == nil) != (errAgain == nil) || err == nil && rows != again {
			t.Errorf("%d rows and %v, but with CRLF %d rows and %v", rows, err, again, errAgain)
		}
	})
}

func FuzzDetect(f *testing.F) {
	fuzzFormat(f, Options{}, "pitfalls", "edgelists", "ids", "headers", "rows", "matrixmarket", "konect", "metis", "dimacs", "ligra")
}
func FuzzTable(f *testing.F) {
	fuzzFormat(f, Options{Reading: flags.Reading{Format: "csv", SkipBadLines: true}}, "edgelists", "ids", "headers", "rows", "vertices")
}
func FuzzMatrixMarket(f *testing.F) {
	fuzzFormat(f, Options{Reading: flags.Reading{Format: "mtx"}}, "matrixmarket")
}
func FuzzKONECT(f *testing.F) {
	fuzzFormat(f, Options{Reading: flags.Reading{Format: "konect"}}, "konect")
}
func FuzzMETIS(f *testing.F) {
	fuzzFormat(f, Options{Reading: flags.Reading{Format: "metis"}}, "metis")
}
func FuzzDIMACS(f *testing.F) {
	fuzzFormat(f, Options{Reading: flags.Reading{Format: "dimacs"}}, "dimacs")
}
func FuzzLigra(f *testing.F) {
	fuzzFormat(f, Options{Reading: flags.Reading{Format: "ligra"}}, "ligra")
}
func FuzzVertices(f *testing.F) {
	fuzzFormat(f, Options{Reading: flags.Reading{Vertices: "-"}}, "vertices", "headers")
}

func fuzzLayout(bits uint8) *formats.Layout {
	l := &formats.Layout{Last: [2]uint64{math.MaxUint64, math.MaxUint64}}
	l.NoQuotes, l.Columns, l.Comments, l.SureComments = true, [2]int{0, 1}, "#%", true
	l.Delimiter = []byte{fields.Blank, '\t', ',', '|'}[bits&3]
	switch bits >> 2 & 3 {
	case 0, 1:
		l.IDs, l.NoQuotes, l.SureComments, l.Width = formats.IntegersSoFar+formats.IDRule(bits>>2&1), false, false, 2
		l.MarkedLabels, l.Tuples = bits&16 != 0, bits&32 != 0
		if bits&64 != 0 && l.Delimiter != fields.Blank {
			l.DelimiterTail = "~|"
		}
		if bits&128 != 0 {
			l.Columns, l.Width, l.Header = [2]int{2, 1}, 3, []string{"w", "to", "from"}
		}
	case 2:
		l.First, l.Last, l.NeedsValue = 1, [2]uint64{100, 1e10}, bits&16 != 0
	case 3:
		l.Delimiter, l.EdgeTags, l.OtherTags = fields.Blank, "ea", []string{"n"}
	}
	return l
}

func parsed(l *formats.Layout, text []byte, fast bool) *chunk {
	c, f := &chunk{text: []byte{}}, new(formats.File)
	f.SkipBadLines = true
	c.load(l, f, text)
	c.parse(fast)
	return c
}

func seedRows(add func(text []byte, bits uint8)) {
	add([]byte("(1,2)\n('a', \"b\n(3, 4)\n"), 33)
	add([]byte("1|~|2\n\"a\nb\"|~|c|~\n"), 67)
	for _, bits := range []uint8{4, 5, 6, 20, 132, 134} {
		for _, row := range []string{
			"c,d,e", "1,2,3", "c,007", `"c","d e","f"`, `"c""x",d`, `c"x,"d"e`, "c d,e f,g", " c,d ,e", "c,,e", "c,d,", "c,d,e,f", "c", "#c,d,e", "// c,d,e",
			"NA,(d,e;", "total,d,e", "w,to,from", "é,东京,e", "\xff,d,e", "c\u00a0,d,e", "\ufeffc,d,e", "c\x00,d,e", "c\td,e\t,f", "c,d,{}", "c,d,0.5", "c,\"d\ne\",f", "\x1a",
		} {
			add([]byte(strings.ReplaceAll("w,a,b\na,b\n"+row+"\r\n"+row+"\r"+row, ",", string(fuzzLayout(bits).Delimiter))), bits)
		}
	}
	for bits := range uint8(32) {
		for _, text := range []string{
			"1 2\n 30\t40 \r\n5  6 0.5\r007 1\n12345678 123456789\n18446744073709551615 18446744073709551616\n1 2x\n0 0",
			"1,2\n3, 4,-1\r\n5,6,\"a\nb\"\n7,\n#8,9\n1.0,2\n1|2|3\n", "e 1 2\na 3 4 5\nn 1 2\ne\t1\t2\n",
		} {
			add([]byte(text), bits)
		}
	}
}

func checkFastPath(t *testing.T, text []byte, bits uint8) {
	t.Helper()
	l := fuzzLayout(bits)
	fast, careful := parsed(l, text, true), parsed(l, text, false)
	if !reflect.DeepEqual(fast.batch, careful.batch) || fast.lines != careful.lines || fast.badLines != careful.badLines ||
		!reflect.DeepEqual(fast.bad, careful.bad) || !reflect.DeepEqual(fast.seen, careful.seen) {
		t.Fatalf("%q\nfast: %+v, %d lines, %v\ncareful: %+v, %d lines, %v", text, fast.batch, fast.lines, fast.bad, careful.batch, careful.lines, careful.bad)
	}
}

func FuzzFastPath(f *testing.F) {
	seedRows(func(text []byte, bits uint8) { f.Add(text, bits) })
	f.Fuzz(checkFastPath)
}

func TestFastPathForLabels(t *testing.T) {
	pieces := strings.Split("a_b7_long-label-9_1_007_0.5_,_,_,_,_\n_\n_\r_\"_\"_ _\t_#_// _!_\\_NA_(_{}_total_to_from_é_\xff_\u00a0_\ufeff_\x00_\x1a", "_")
	random := rand.New(rand.NewPCG(1, 1))
	for range 60_000 {
		bits, text := 4|uint8(random.IntN(256))&(128|16|3), "w,a,b\na,b\n"
		for range 3 + random.IntN(8) {
			text += pieces[random.IntN(1+random.IntN(len(pieces)))]
		}
		checkFastPath(t, []byte(strings.ReplaceAll(text+"\n", ",", string(fuzzLayout(bits).Delimiter))), bits)
	}
}

// Wherever a window ends, cutting the text at its whole rows changes nothing.
func FuzzChunkBoundary(f *testing.F) {
	seedRows(func(text []byte, bits uint8) { f.Add(text, bits, uint8(len(text)/2)) })
	f.Fuzz(func(t *testing.T, text []byte, bits, window uint8) {
		l := fuzzLayout(bits)
		splitter := l.Splitter()
		cut := l.WholeRows(&splitter, text[:min(int(window), len(text))])
		whole, head, tail := parsed(l, text, true), parsed(l, text[:cut], true), parsed(l, text[cut:], true)
		if !slices.Equal(whole.batch.Pairs, slices.Concat(head.batch.Pairs, tail.batch.Pairs)) ||
			!bytes.Equal(whole.batch.Text, slices.Concat(head.batch.Text, tail.batch.Text)) ||
			whole.lines != head.lines+tail.lines || whole.badLines != head.badLines+tail.badLines {
			t.Errorf("cut at %d: %+v is not %+v and %+v", cut, whole.batch, head.batch, tail.batch)
		}
	})
}
