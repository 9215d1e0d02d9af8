package formats

import (
	"fmt"
	"io"
	"math/rand/v2"
	"runtime"
	"slices"
	"strings"
	"testing"
)

const networkxTop = "#make.py\n# GMT Mon Jan  1 00:00:00 2024\n# \n"

var adjLists = []example{
	{text: "#x.py\n# GMT\n1 2 3 # why\n2 3\n\n4\n", want: "1 1~2 1~3 2 2~3 4"},
	{text: "1 22 333 123456789012 18446744073709551615 4 5 6 7 8 9\t0  ", want: "1 1~0 1~123456789012 1~18446744073709551615 1~22 1~333 1~4 1~5 1~6 1~7 1~8 1~9"},
	{text: "1: 2, 3\n2 3\n3:\n4: 1, 2\n", want: "error: line 2: ...expected a vertex and then \":\"..."},
	{text: "1: 2, 3\n2 :3\n3:\n", want: "1 1~2 1~3 2 2~3 3"},
	{text: "1:100 2:200\n", in: Input{TextIDs: true}, want: "1:100 1:100~2:200"},
	{text: "a -> b, c d\nc d -> a\n", want: "a a~b a~c d c d c d~a"},
	{text: "GO:1: GO:2 GO:3\nGO:2:\n", want: "GO:1 GO:1~GO:2 GO:1~GO:3 GO:2"},
	{text: "GO:1 GO:2 #go\n#go\n", in: Input{Comments: "none"}, want: "#go GO:1 GO:1~#go GO:1~GO:2"},
	{text: "a b #go\n#go a\n", want: "error: line 1: ...--comments none..."},
	{text: "New York: San Jose\nRome: New York\n", want: "New York New York~San Jose Rome Rome~New York"},
	{text: "7 2 8 9\n8 1 9\n9 0\n", want: "7 7~8 7~9 8 8~9 9"},
	{text: "1\t2,50\t3,70\n2\t3,10\n", want: "error: line 1: ...weight..."},
	{text: "3 2\n0 1 2\n1\n2\n", want: "error: ...--header..."},
	{text: "3 2\n0 1 2\n1\n2\n", in: Input{Header: true}, want: "0 0~1 0~2 1 2"},
	{text: strings.Repeat("1 2 5\n2\n", 6), want: "...warning: ...weight..."},
	{text: "New York\tRome\tSan Jose\nRome\n", want: "New York New York~Rome New York~San Jose Rome"},
	{text: "a\tb c\nb\tc\n", want: "a a~b a~c b b~c"},
	{text: "1,2,3,,\n2,3,,,\n", want: "1 1~2 1~3 2 2~3"},
	{text: "\"a b\" \"c,d\" e\ne f\ne g\n", want: "a b a b~c,d a b~e e e e~f e~g"},
	{text: "node,neighbors\n1,\"[2, 3]\"\n2,[3]\n3,[]\n", want: "1 1~2 1~3 2 2~3 3"},
	{text: "a: ['b, c', 'd']\nd: []\n", want: "a a~b, c a~d d"},
	{text: "(0, 0) (0, 1) (1, 0)\n(0, 1)\n", want: "(0, 0) (0, 0)~(0, 1) (0, 0)~(1, 0) (0, 1)"},
	{text: "z 0\na 2\nb {}\nc {'w': 1, 'x': 2}\nb 0\n", want: "a a~b a~c b z"},
	{text: "a 2\nb {}\n", want: "error: ...1 neighbours short..."},
	{text: "1|2|a b\n", in: Input{Delimiter: "|", TextIDs: true}, want: "1 1~2 1~a b"},
	{text: "1 007 1e+05\n", in: Input{IntegerIDs: true}, want: "1 1~100000 1~7"},
	{text: "1 2 3\n2 x\n", want: "1 1~2 1~3 2 2~x warning: line 2: ...among integers..."},
	{text: "1 2 3\n2 1e+05\n", want: "error: line 2: ...--ids integer..."},
	{text: "1 2 3 4 5 6 7 8 9 007 10 11 12 13 14 15 16 17 18 19 20\n", want: "error: line 1: ...\"007\"..."},
	{text: "1 2:0.5 3:0.1\n", want: "error: line 1: ...weight..."},
	{text: "1: 2 3 -1\n", want: "error: line 1: ...\"-1\"..."},
	{text: "1 2\n2 NA\n", want: "error: line 2: ...\"NA\"..."},
	{text: "1,\"2,3\"\n", want: "error: line 1: ...\"2,3\"..."},
	{text: "1,[2]\n2,[3, 4", want: "error: line 2: ...not closed"},
	{text: "a b\u00a0c\n", want: "error: line 1: ...no-break space..."},
	{text: "1;[2, 3];\n;;\n2;[];\n", want: "1 1~2 1~3 2"},
	{text: "Club of 9\na b\nb c\n", want: "...warning: ...title..."},
	{text: "The club\n\na,b\nb,c\n", want: "error: ...looks like a title..."},
	{text: "Adjacency list:\n0: 1\n1: 2\n", want: "error: ...looks like a title..."},
	{text: "Adjacency list:\n0: 1\n1: 2\n", in: Input{Header: true}, want: "0 0~1 1 1~2"},
	{text: "z\na b\nb c\n", want: "a a~b b b~c z"},
	{text: "1,2\n,3,4\n", want: "error: line 2: ...start with a vertex"},
	{text: "a|b c|d\nb c\nd\n", want: "a a~b c a~d b c d"},
	{text: "GO:1|GO:2\nGO:2\n", want: "GO:1 GO:1~GO:2 GO:2"},
	{text: "0:1:2\n1:2\n2:0\n", want: "0 0~1 0~2 1 1~2 2 2~0"},
	{text: "a:1::b::c\nb\nc\n", want: "a:1 a:1~b a:1~c b c"},
	{text: "sp|P1|A sp|P2|B\nsp|P2|B sp|P3|C\n", want: "sp|P1|A sp|P1|A~sp|P2|B sp|P2|B sp|P2|B~sp|P3|C"},
	{text: "x-ray\nray-gun\n", want: "ray-gun x-ray warning: ...--delimiter"},
	{text: "a b;2\nc;{}\nd e;{'w': ';{'}\n", want: "a b a b~c a b~d e"},
	{text: networkxTop + "a 0\nb 0\n", want: "a b"},
	{text: networkxTop + "#go a\na\n", in: Input{Comments: "none"}, want: "#go #go~a a"},
	{text: networkxTop + "#go a\na\n", want: "a warning: line 4: ...--comments none..."},
	{text: networkxTop + "New York San Jose\nSan Jose\n", want: "...warning: ...its labels hold its delimiter..."},
	{text: "a b {}\n", want: "error: line 1: ...--format edgelist if each row is one edge"},
	{text: "1 2|3\n2 3\n", want: "error: line 1: ...one delimiter throughout"},
	{text: "a b\xe9\n", want: "error: line 1: ...not UTF-8..."},
}

var gfas = []example{
	{
		text: "H\tVN:Z:1.2\n# c\nS\t1\tACGT\tLN:i:4\nS\t2\t*\nS\tx y\tA\nL\t1\t+\t2\t-\t0M\nC\t2\t+\t3\t+\t1\t*\nJ\t3\t-\t1\t+\t*\n" +
			"P\tp\t1+,2-\t*\nW\ts\t0\tc\t0\t9\t>1<2\nA\t1\t0\t+\tread\n",
		want: "1 1~2 2 2~3 3~1 x y",
	},
	{text: "L\ta\t+\tb\t+\t0M\tRC:i:9\nL\tb\t+\tc\t+\t0M\tID:Z:x\tRC:i:2\nL\tc\t+\td\t+\t0M\n", in: atLeast("RC=5"), want: "a~b b/c c/d"},
	{text: "L\ta\t+\tb\t+\t0M\n", in: atLeast("XX=5"), want: `error: --min: no edge has a value called "XX"...`},
	{text: "S\t1\tA\nL\t1\t+\t2", want: "error: line 2: ...expected + or -..."},
	{text: "S\t1\tA\nS\t2", want: "error: line 2: ...no sequence..."},
	{text: "S\t1\tA\nL 1 + 2 + 0M\n", want: "error: line 2: ...a tab"},
	{text: "H\tTS:i:9\tVN:Z:2.0\n", want: "error: line 1: ...GFA 2..."},
	{text: "S\t1\t4\tACGT\nE\t*\t1+\t2+\t0\t1\t0\t1\t*\n", want: "error: line 2: ...GFA 2..."},
}

const overlaps = "a\t99\t0\t90\t+\tb\t98\t1\t91\t80\t100\t60\ttp:A:P\tdv:f:0.01\n#b\t98\t0\t90\t-\t7\t98\t1\t91\t40\t100\t0\n"

var pafs = []example{
	{text: overlaps + "c\t50\t0\t0\t*\t*\t0\t0\t0\t0\t0\t0\trl:i:0\n", want: "#b~7 a~b c"},
	{text: overlaps, in: atLeast("nmatch=80"), want: "#b/7 a~b"},
	{text: overlaps, in: atLeast("12=1"), want: "#b/7 a~b"},
	{text: overlaps, in: atLeast("identity=0.81"), want: "#b/7 a/b"},
	{text: overlaps, in: atLeast("dv=0.01"), want: "#b/7 a~b"},
	{text: "a\t9\t0\t9\t+\tb\t9\t0\t9\t9\t9\t255\n", in: atLeast("mapq=30"), want: "a/b warning: ...missing..."},
	{text: overlaps, in: atLeast("score=1"), want: "error: ...mapq..."},
	{text: overlaps + "c\t9\t0\t9\t+\t>s1<s2\t9\t0\t9\t9\t9\t0\n", want: "error: line 3: ...GAF..."},
	{text: overlaps + "c\t50\t0\t9\t+\td\t5", want: "error: line 3: ...found 7"},
	{text: overlaps + "c\td\t0\t9\t+\td\t5\t0\t0\t0\t0\t0\n", want: "error: line 3: ...qlen..."},
}

var statements = []example{
	{
		text: "# c\n<a> <p> <b#c> .\n<a><p>_:x.y.\n_:x.y <p> <\\u00e9\\U0001F600> <graph> . # c\n" +
			"<d> <p> \"<e> \\\" . \\\\\"@en-GB .\n<f> <p> \"1\"^^<int> _:g.\n",
		want: "_:x.y>é😀 a>_:x.y a>b#c d f",
	},
	{text: "<a> <p> <b> .\n<a> <p> <c>", want: "error: line 2: ...full stop..."},
	{text: "VERSION \"1.2\"\n<a> <p> \"1\" ^^ <int> .\n<b> <p> \"x\"\t@en--ltr .\n", want: "a b"},
	{text: "<a> <p> <b> ;\n", want: "error: line 1: ...Turtle..."},
	{text: "@prefix x: <y> .\n", want: "error: line 1: ...Turtle..."},
	{text: "<a> <p> <b> . <b> <p> <c> .\n", want: "error: line 1: ...text follows..."},
	{text: "<a> <p> \"b .\n<a> <p> \"c\" .\n", want: "error: line 1: ...closing quote..."},
	{text: "<a b> <p> <c> .\n", want: "error: line 1: ...white space..."},
	{text: "<< <a> <p> <b> >> <q> <c> .\n", want: "error: line 1: ...RDF-star..."},
	{text: "<a\\u00> <p> <c> .\n", want: "error: line 1: ...backslash..."},
}

var sifs = []example{
	{text: "a pp b c  d\ne\nb pd a \n", want: "a~b a~c a~d b~a e"},
	{text: "source\tinteraction\ttarget\nx y\tbinds to\tz w\t\t\nlone one\t\t\n", want: "lone one x y~z w"},
	{text: "My network of proteins\na pp b\nb pp c\n", want: "...warning: ...title..."},
	{text: "Exported interactions\na\tpp\tb\nb\tpp\tc\n", want: "error: ...looks like a title..."},
	{text: "New York\na\tpp\tb\nb\tpp\tc\n", in: Input{NoHeader: true}, want: "New York a~b b~c"},
	{text: "x pp y\na pp b\nb pp c\n", want: "a~b b~c x~y"},
	{text: "#made by hand\n# x\n#go binds b\n## x\nb binds #go\n", want: "#go~b b~#go warning: line 3: ...no comments..."},
	{text: "#a pp b\nb pp c\n", in: Input{Comments: "#"}, want: "b~c"},
	{text: "#source\tkind\ttarget\na\tbinds\tb\n", want: "a~b"},
	{text: "a pp b\nc d\n", want: "error: line 2: ...two fields..."},
	{text: "PARTICIPANT_A\tINTERACTION_TYPE\tPARTICIPANT_B\tSOURCE\na\tb\tc\td\n", want: "error: ...--columns 1,3..."},
	{text: "a pp b 0.9\nb pp c 0.5\n", want: "error: ...--format sif..."},
	{text: "a pp b 7\n", in: Input{IsAsked: true}, want: "a~7 a~b"},
	{text: "\"a b\"\t\"pp\"\t\"c\"\n", want: "a b~c"},
	{text: strings.Repeat("a pp b\n", 1000) + "c d\tpp\te\n", want: "error: line 1001: ...--delimiter tab..."},
}

// TestListsOfNetworkX writes lists as NetworkX does, with each delimiter and kind of id.
func TestListsOfNetworkX(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for _, delimiter := range []string{" ", "\t", ",", ";", "|", ":", "::", ", ", " | ", "->", "\x01", "/", "~"} {
		for _, spelling := range []string{"%d", "v%d", "GO:%d", "New York %d", "x-%d.b", "(0, %d)"} {
			if strings.Contains(spelling, strings.TrimSpace(delimiter)) && delimiter != " " && delimiter != "\t" || delimiter == " " && spelling == "New York %d" {
				continue
			}
			for _, size := range []int{4, 200} {
				text, multiline, want := networkxTop, networkxTop, []string{}
				for v := range size {
					row, below := []string{fmt.Sprintf(spelling, v)}, ""
					for w := v + 1; w < min(size, v+9); w += 1 + random.IntN(6) {
						name := fmt.Sprintf(spelling, w)
						row, below, want = append(row, name), below+name+delimiter+"{}\n", append(want, row[0]+"~"+name)
					}
					text, want = text+strings.Join(row, delimiter)+"\n", append(want, row[0])
					multiline += fmt.Sprintf("%s%s%d\n%s", row[0], delimiter, len(row)-1, below)
				}
				slices.Sort(want)
				for _, text := range []string{text, multiline} {
					if got := outcome(readAdjList, Input{}, text); got != strings.Join(want, " ") {
						t.Fatalf("%.200q gives %.200s ... %s", text, got, got[max(0, len(got)-200):])
					}
				}
			}
		}
	}
}

func TestAdjList(t *testing.T)  { check(t, readAdjList, adjLists) }
func TestGFA(t *testing.T)      { check(t, readGFA, gfas) }
func TestPAF(t *testing.T)      { check(t, readPAF, pafs) }
func TestNTriples(t *testing.T) { check(t, readNTriples, statements) }
func TestSIF(t *testing.T)      { check(t, readSIF, sifs) }

func FuzzAdjList(f *testing.F) {
	fuzz(f, listFormat, adjLists)
}
func FuzzGFA(f *testing.F)      { fuzz(f, gfaFormat, gfas) }
func FuzzPAF(f *testing.F)      { fuzz(f, pafFormat, pafs) }
func FuzzNTriples(f *testing.F) { fuzz(f, triplesFormat, statements) }
func FuzzSIF(f *testing.F)      { fuzz(f, sifFormat, sifs[:4]) }

// endless repeats one byte.
type endless byte

func (e endless) Read(p []byte) (int, error) {
	for i := range p {
		p[i] = byte(e)
	}
	return len(p), nil
}

func TestLongValuesAreNotKept(t *testing.T) {
	const long = 4 << 20
	for _, c := range []struct {
		read                reader
		in                  Input
		before, after, want string
	}{
		{readGFA, Input{}, "S\t1\t", "\nL\t1\t+\t2\t+\t0M\n", "1 1~2"},
		{readGFA, atLeast("RC=1"), "L\t1\t+\t2\t+\t", "\tRC:i:1\n", "1~2"},
		{readPAF, atLeast("NM=1"), "a\t9\t0\t9\t+\tb\t9\t0\t9\t9\t9\t0\tcs:Z:", "\tNM:i:1\n", "a~b"},
		{readNTriples, Input{}, `<a> <p> "`, `" .`, "a"},
		{readAdjList, Input{}, "1 2 # ", "\n3\n", "1 1~2 3"},
		{readGML, Input{}, `graph [ node [ id 1 image "`, `" ] ]`, "1"},
		{readGraphML, Input{}, `<graphml><graph><node id="a"><data>`, `</data></node></graph></graphml>`, "a"},
		{readGraphML, Input{}, `<graphml><graph><node image="`, `" id="a"/></graph></graphml>`, "a"},
	} {
		c.in.Content = io.MultiReader(strings.NewReader(c.before), io.LimitReader(endless('A'), long), strings.NewReader(c.after))
		var start, end runtime.MemStats
		runtime.ReadMemStats(&start)
		got := outcome(c.read, c.in, c.before)
		if runtime.ReadMemStats(&end); got != c.want || end.TotalAlloc-start.TotalAlloc > long/4 {
			t.Errorf("%q: got %s with %d bytes; want %s", c.before, got, end.TotalAlloc-start.TotalAlloc, c.want)
		}
	}
}

func TestAnEndlessIDIsRefused(t *testing.T) {
	if got := outcome(readAdjList, Input{Content: endless('a')}, "a"); !matches(got, "error: line 1: ...over the limit...") {
		t.Error(got)
	}
}
