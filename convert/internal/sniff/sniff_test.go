package sniff

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"
)

// outcome sums up what Edges makes of a text, in which " / " ends a line: the
// positions of the ends, then "?" and any warning, or "stop" and the error.
func outcome(text string, opt Options) string {
	table, err := Edges(Sample{Lines: []byte(strings.ReplaceAll(text, " / ", "\n") + "\n"), Complete: true, FirstLine: 1}, opt)
	if err != nil {
		return "stop " + err.Error()
	}
	found := fmt.Sprintf("%d,%d", table.Index[0]+1, table.Index[1]+1)
	if table.Doubt != nil {
		found += "? " + table.Doubt.Error()
	}
	return found
}

// checkOutcomes takes, for each text, the first word of its outcome and a later part.
func checkOutcomes(t *testing.T, cases map[string]string) {
	t.Helper()
	for text, want := range cases {
		got := outcome(text, Options{})
		verdict, part, _ := strings.Cut(want, " ")
		if first, _, _ := strings.Cut(got, " "); first != verdict || !strings.Contains(got, part) {
			t.Errorf("%.90q:\ngot  %s\nwant %s", text, got, want)
		}
	}
}

func TestEndsByName(t *testing.T) {
	const late = " / 9,road,1,2 / 14,road,2,3 / 31,lane,3,1 / 40,road,3,4"
	cases := map[string]string{
		"Weight,TARGET,Source / 1,2,3":                                         "3,2",
		"t,FromNodeId,ToNodeId / 1,2,3":                                        "2,3",
		"from,to,src,dst / 1,2,3,4":                                            "3,4",
		"source_name,target_name,source,target / a,b,1,2":                      "3,4",
		"a,b,fromage,toage / 1,2,3,4":                                          "1,2",
		"head,relation,tail / a,b,c":                                           "1,3",
		"s,p,o / 1,7,2 / 2,7,3":                                                "1,3",
		"score,protein1,protein2 / 5,1,2":                                      "2,3",
		"Unnamed: 0,a,b / 0,5,6":                                               "2,3",
		"row,col,value / 1,2,3":                                                "1,2? --columns",
		"name,bus0,bus1 / L1,1,2 / L2,2,3":                                     "2,3",
		"name,bus0,bus1 / L1,1, / L2,2,":                                       "stop is empty",
		"w,to_stop,from_stop / 0.5,1,2":                                        "3,2",
		"child,parent,since / 1,2,3":                                           "1,2",
		"lat1,lat2,id1,id2 / 0.5,0.7,1,2":                                      "3,4",
		"at,from_x,from_y,to_x,to_y / 1,2,3,4,5":                               "stop --columns",
		"person,company,from,to / ann,x,2020-01-01,2021-01-01":                 "1,2? --columns",
		"user,item,answer1,answer2 / 7,1,1,2 / 8,2,2,1 / 9,3,1,1":              "1,2? --columns",
		"user,item,from_page_id,to_page_id / 7,10,1,2":                         "1,2? --columns 3,4",
		"reader,isbn,from_page_id,to_page_id / 7,10,1,2 / 7,11,2,3 / 8,10,3,1": "3,4? --columns 1,2",
		"_id,ltable_id,rtable_id,label / 0,5,7,1 / 1,6,9,0":                    "2,3",
		"emp_id,name,manager_id / 1,Ann,0 / 2,Bo,1 / 3,Cy,1 / 4,Di,2":          "stop --columns 1,3",
		"child,parent1,parent2 / 1,2,3 / 1,3,4 / 2,1,4 / 2,3,1":                "stop --columns 2,3",
		"FID1,IID1,FID2,IID2 / 1,10,2,20":                                      "stop --columns 2,4",
		"V1,V2,V3 / 1,2,5 / 2,3,1":                                             "1,2",
		"id,x,y / 1,5,6 / 2,6,5 / 3,5,5 / 4,6,6":                               "stop named like the id of a row",
		"set_l,set_r,unique_id_l,unique_id_r / a,a,1,2 / a,a,2,3":              "3,4",
		"n,gene a,gene b,id a,id b / 1,p,q,1,2":                                "2,3",
		"#Interaction\tInteractor A\tInteractor B / 9\t1\t2":                   "2,3",
		":START_ID,:START_ID,:END_ID / a,1,b":                                  "stop composite",
	}
	for _, pair := range []string{"u,v", "x_l,x_r", "bus0,bus1", "fromX,toX", "Compound A,Compound B", "PULocationID,DOLocationID", "qseqid,sseqid", "f_bus,t_bus"} {
		cases["ref,highway,"+pair+late] = "3,4"
	}
	checkOutcomes(t, cases)
}

// rows makes a table from a function of the row's number and two ids below n.
func rows(count, n int, row func(i, a, b int) string) string {
	random := rand.New(rand.NewPCG(1, 2))
	var all []string
	for i := range count {
		all = append(all, row(i, random.IntN(n), random.IntN(n)))
	}
	return strings.Join(all, " / ")
}

func TestTheFirstTwoStand(t *testing.T) {
	f := fmt.Sprintf
	checkOutcomes(t, map[string]string{
		"0 1 5 / 1 2 7 / 2 3 1":                                                                   "1,2",
		"1 2 1 / 2 3 2 / 3 1 3":                                                                   "1,2",
		"1 0 5 / 2 0 3 / 3 1 2 / 4 1 7":                                                           "1,2",
		"1 10 5 / 1 20 3 / 2 10 4 / 3 30 1":                                                       "1,2",
		"u1 i1 5 / u1 i2 3 / u2 i1 4 / u3 i3 1":                                                   "1,2",
		"a b x / b c x / c a y / c d x":                                                           "1,2",
		"a b person person / c d person firm / a c firm firm":                                     "1,2",
		"0704.0001 0704.0002 1 / 0704.0002 0704.0003 1":                                           "1,2",
		"1 apple 3 / 1 pear 2 / 2 apple 1 / 3 pear 3 / 2 pear 2":                                  "1,2",
		"q1 s1 1 100 1 100 / q1 s2 1 100 1 100 / q2 s1 1 90 1 90":                                 "1,2",
		"1,555 1234 / 2,555 9876":                                                                 "1,2",
		"1001 apple 2019 / 1002 pear 2020 / 1003 apple 2019":                                      "1,2? --columns 1,3",
		"10 20 5 / 10 30 7 / 20 40 5 / 30 50 9":                                                   "1,2",
		rows(40, 90, func(i, a, b int) string { return f("%c %d %d", 'a'+i%4, 10+a/10*10, b) }):   "1,2",
		rows(300, 300, func(i, a, b int) string { return f("%d %d %d", i+1, a%(i+1), b) }):        "1,2",
		rows(300, 2e9, func(i, a, b int) string { return f("%d %d %d", 7e8+i*997, a, b%9) }):      "1,2",
		rows(900, 3900, func(i, a, _ int) string { return f("%d %d %d", 1+i/100, a, 1+(i+1)%5) }): "1,2",
		rows(300, 1e5, func(i, a, _ int) string { return f("%d %d %d", i/20, a, 1+i%20) }):        "1,2? --columns 1,3",
		rows(30, 900, func(i, a, _ int) string { return f("%d 0 %d", i+1, a) }):                   "1,2? --columns 2,3",
		"1 2 1 1 / 2 1 1 2":     "1,2",
		"1 2 5 100 / 2 3 6 200": "1,2",
		rows(300, 90, func(i, a, b int) string { return f("%d %d %d", a, b, i*37%90) }):            "1,2",
		rows(300, 900, func(i, a, b int) string { return f("%d %d %d 88%07d", a, b, 1+i%5, a*b) }): "1,2",
		rows(300, 1e6, func(i, a, b int) string { return f("%d %d %d", i/100, a, b) }):             "1,2",
		rows(300, 1e6, func(i, a, _ int) string { return f("%d %d 0.%d", i, a, i) }):               "1,2",
	})
}

func TestEvidenceAgainstTheFirstTwo(t *testing.T) {
	f := fmt.Sprintf
	checkOutcomes(t, map[string]string{
		"0,a,b / 1,b,c / 2,c,a / 3,c,d":                                                          "2,3? counts the rows",
		"0.5 1 2 / 0.7 2 3 / 0.1 3 1 / 0.2 3 4":                                                  "2,3? weights",
		"2024-05-01,a,b / 2024-05-01,b,c / 2024-05-02,c,a / 2024-05-03,c,d":                      "2,3? dates",
		"a -> b / b -> c / c -> a / c -> d":                                                      "1,3? kind of the edge",
		"a knows b / b knows c / c likes a / c knows d":                                          "1,3? handful",
		"a in b / c near a / b of d":                                                             "stop --columns 1,3",
		"1 knows 2 / 2 knows 3 / 3 likes 1 / 3 knows 4":                                          "stop --columns 1,3",
		"Q1 P31 Q5 / Q2 P17 Q8 / Q3 P31 Q9":                                                      "stop --columns 1,3",
		"100 1 2 / 120 2 3 / 140 3 1 / 160 3 4":                                                  "stop --columns 2,3",
		"1246262420 4 7 / 1246262441 1 2 / 1246262467 4 9":                                       "stop --columns 2,3",
		"140 1157 1232 MED ADM / 160 1157 1191 MED MED / 500 1157 1159 MED MED":                  "stop --columns 2,3",
		"tx0 1400 1401 / tx1 1400 1402 / tx2 1401 1400":                                          "stop --columns 2,3",
		"00260881 _hypernym 00260622 / 01332730 _also_see 03122748 / 06066555 _part_of 00645415": "stop --columns 1,3",
		"q1 300 s1 280 / q1 300 s2 210 / q2 150 s1 280":                                          "stop --columns 1,3",
		rows(900, 15000, func(i, a, b int) string { return f("%d %d %d", a, i*i%1345, b) }):      "stop --columns 1,3",
		rows(90, 9, func(i, a, b int) string { return f("%d %d %d", a, 20+i%7, (a+1+b%8)%9) }):   "stop --columns 1,3",
		"1 part_of 10 / 8 is_a 12 / 5 part_of 9":                                                 "stop --columns 1,3",
		"0 1 2 / 1 1 3 / 2 2 1 / 3 2 3 / 4 3 1 / 5 3 2":                                          "stop --columns 2,3",
		"1500000020 cy ann / 1500000061 cy bo / 1500000082 cy ann":                               "stop --columns 2,3",
		rows(40, 9, func(i, a, _ int) string { return f("%d %d %d", 2*i, a, 2*i+1) }):            "stop in order of appearance",
		rows(900, 80, func(i, a, b int) string { return f("%d %d %d", i/9, a, (a+1+b%79)%80) }):  "stop --columns 2,3",
		"1246262420 1336 1337 / 1246262440 1336 1337 / 1246262460 1336 1338":                     "stop --columns 2,3",
		"31240 0 4 / 31280 0 5 / 31320 1 4 / 31360 3 0 / 31380 3 6 / 31400 5 2 / 31420 6 0":      "1,2? clock",
		"r1 900 0 + r2 / r2 800 5 - r3":                                                          "stop --columns 1,5",
		"1\t2;3 / 2\t1;3 / 3\t1":                                                                 "stop lists of neighbours",
		"(1,CompactBuffer(2, 3)) / (2,CompactBuffer(1, 3))":                                      "stop lists of neighbours",
		"((1,2),0.5) / ((2,3),0.7)":                                                              "stop tuples",
		"(0, 0) (0, 1) {} / (0, 0) (1, 0) {}":                                                    "stop brackets",
		"1 2 3 4 / 2 3 / 3 4 1":                                                                  "stop adjacency lists",
		"Ann Lee Bo Chan / Bo Chan Cy Diaz / Ann Lee Cy Diaz":                                    "stop labels hold spaces",
		"Eve Jay E1 {} / Eve Jay E2 {}":                                                          "stop labels hold spaces",
		"0 1 1 2 / 1 0 2 1":                                                                      "stop 2 x M",
		rows(60, 30, func(i, a, b int) string { return f("%d,%d,%d", i, a, b) }):                 "stop counts the rows",
		rows(60, 30, func(i, a, b int) string { return f("%d,u%d,i%d", i, a, b) }):               "stop --columns 2,3",
		rows(60, 30, func(i, a, b int) string { return f("%d %d %d", i/3*20, a+1400, b+1400) }):  "stop --columns 2,3",
		rows(900, 1e6, func(i, a, b int) string { return f("%d %d %d", a, i%7, b) }):             "stop --columns 1,3",
		rows(900, 1e6, func(i, a, _ int) string { return f("%d %d %d", i, i/50, i%50*1e6+a) }):   "stop counts the rows",
	})
}

func TestLaterPartsKeepTheEnds(t *testing.T) {
	first, err := Edges(Sample{Lines: []byte(strings.Repeat("0.5 a b\n0.7 b a\n0.1 b c\n", 10)), Complete: true}, Options{})
	if err != nil {
		t.Fatal(err)
	}
	if got := outcome("1 x y", Options{Wanted: Wanted{Previous: first.Onward}}); got != "2,3" {
		t.Errorf("after a long part: %s", got)
	}
	first, _ = Edges(Sample{Lines: []byte("7 a b\n"), Complete: true}, Options{})
	if got := outcome("0 a b / 1 b c / 2 c a / 3 c d", Options{Wanted: Wanted{Previous: first.Onward}}); !strings.Contains(got, "an earlier part") {
		t.Errorf("after a short part: %s", got)
	}
}

func TestTuples(t *testing.T) {
	for line, want := range map[string]string{
		`(1,2)`:                        `1|2`,
		` ('a, b', u"it's", 0.5),`:     `a, b|it's|0.5`,
		`(O'Day,D'Arcy)`:               `O'Day|D'Arcy`,
		`[1L, np.int64(2)]`:            `1|2`,
		`Row(src='a=b', dst=2)`:        `a=b|2`,
		`((0, 0), (0, 1), {'w': ')'})`: `(0, 0)|(0, 1)|{'w': ')'}`,
		`(a),(b)`:                      ``,
		`(0, 0) (0, 1)`:                ``,
		`('a, b)`:                      ``,
		`(1,2`:                         ``,
	} {
		row, ok := splitTuple(nil, []byte(line), nil)
		var got []string
		for i := 0; ok && i < len(row); i++ {
			got = append(got, string(row[i].Text))
		}
		if strings.Join(got, "|") != want {
			t.Errorf("%s gives %q, want %s", line, got, want)
		}
	}
}

// Whatever the text, a layout that is returned can be used on it.
func FuzzEdges(f *testing.F) {
	for _, text := range []string{"a,b,u,v\n1,2,3,4\n", "0 a b\n1 b c\n2 c a\n3 c d\n", "Row(a=1, b='x')\n(1, [2])\n", "1::2\n", "1\x012\n", "dst\n1\n", "5 5 2\n0 1\n1 2\n"} {
		f.Add(text, false)
		f.Add(text, true)
	}
	f.Fuzz(func(t *testing.T, text string, isPartition bool) {
		var opt Options
		if isPartition {
			opt.Partition = []Constant{{"src", "7"}}
		}
		table, err := Edges(Sample{Lines: []byte(text), Complete: true, FirstLine: 1}, opt)
		if err != nil {
			return
		}
		if a, b := table.Columns[0], table.Columns[1]; table.Skip > len(text) || min(a, b) < 0 || a == b && !table.IsVertexList || table.Header != nil && max(a, b) >= len(table.Header) {
			t.Fatalf("%+v", table)
		}
		splitter := table.Splitter()
		for rest := []byte(text[table.Skip:]); len(rest) > 0; {
			_, n, _ := table.Next(&splitter, rest, true)
			if n <= 0 {
				t.Fatalf("no progress at %q", rest)
			}
			rest = rest[n:]
		}
	})
}
