package sniff

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/sdfs-big/sdfs-big/internal/tabular"
)

// outcome sums up what Edges makes of a text, in which " / " ends a line: the
// positions of the ends, then "?" and any warning, or "stop" and the error.
func outcome(text string, opt Options) string {
	table, err := Edges(tabular.Sample{Lines: []byte(strings.ReplaceAll(text, " / ", "\n") + "\n"), Complete: true, FirstLine: 1}, opt)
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

func TestNamesThatMeanEnds(t *testing.T) {
	checkOutcomes(t, map[string]string{
		"Weight,TARGET,Source / 1,2,3":                         "3,2",
		"t,FromNodeId,ToNodeId / 1,2,3":                        "2,3",
		"from,to,src,dst / 1,2,3,4":                            "3,4",
		"source_name,target_name,source,target / a,b,1,2":      "3,4",
		"head,relation,tail / a,b,c":                           "1,3",
		"score,protein1,protein2 / 5,1,2":                      "2,3",
		"block,nonce,from_address,to_address / 1,2,x,y":        "3,4",
		"foo,bar,u,v / 1,2,3,4":                                "3,4",
		"src_port,dst_port,src_ip,dst_ip / 1,2,a,b":            "3,4",
		"src_port,dst_port,tons / 1,2,3":                       "1,2",
		"source_country,target_country,id_a,id_b / DE,FR,1,2":  "1,2",
		"a,b,fromage,toage / 1,2,3,4":                          "1,2",
		"a,b,u,v / 1,2,3,4":                                    "1,2",
		"type1,type2,count / fire,ice,4":                       "1,2",
		"child,parent,since / 1,2,3":                           "1,2",
		"foo,bar,src_bytes,dst_bytes / 1,2,3,4":                "1,2",
		"foo,bar,u,v / 1,2,0.3,0.4":                            "1,2",
		"foo,bar,source_country,target_country / 1,2,DE,FR":    "1,2? named as a pair",
		"client,server,src_ip,dst_ip / a,b,1,2":                "1,2? named as a pair",
		"person,company,from,to / ann,x,2020-01-01,2021-01-01": "1,2",
		"person,company,from,to / ann,x,2020,2021":             "1,2? named as a pair",
		"line,mode,from,to / 1,bus,2001,2002":                  "3,4? look like times",
		":START_ID,:START_ID,:END_ID / a,1,b":                  "stop composite",
	})
}

func TestFirstColumnsThatCannotHoldEnds(t *testing.T) {
	const late = " / 9,road,1,2 / 14,road,2,3 / 31,lane,3,1 / 40,road,3,4"
	cases := map[string]string{
		"Unnamed: 0,a,b / 0,5,6":                                  "2,3",
		" a b / 0 5 6 / 1 6 7":                                    "2,3",
		"name,bus0,bus1 / L1,1,2 / L2,2,3":                        "2,3",
		"name,bus0,bus1 / L1,1, / L2,2,":                          "2,3",
		"w,to_stop,from_stop / 0.5,1,2":                           "3,2",
		"lat1,lat2,id1,id2 / 0.5,0.7,1,2":                         "3,4",
		"_id,ltable_id,rtable_id,label / 0,5,7,1 / 1,6,9,0":       "2,3",
		"set_l,set_r,unique_id_l,unique_id_r / a,a,1,2 / a,a,2,3": "3,4?",
		"n,gene a,gene b,id a,id b / 1,p,q,1,2":                   "2,3",
		"#Interaction\tInteractor A\tInteractor B / 9\t1\t2":      "2,3",
		"s,p,o / 1,7,2 / 2,7,3":                                   "1,3",
		"FID1,IID1,FID2,IID2 / 1,10,2,20":                         "1,3? names are a pair",
		"day,giver,taker,from_city,to_city / 1,a,b,c,d":           "4,5? names are a pair",
		"id,x,y / 1,5,6 / 2,6,5":                                  "2,3? the id of a row",
		"user,rating,item / 1,5,6":                                "1,3? a value",
		"0.5 1 2 / 0.7 2 3":                                       "2,3? fractions",
		"0,5\t1\t2 / 0,7\t2\t3":                                   "2,3? fractions",
		"0.5 0.1 1 2 / 0.7 0.2 2 3":                               "3,4? fractions",
		"2024-05-01,a,b / 2024-05-02,b,c":                         "2,3? dates",
		"2024-05-01,a,b,x / 2024-05-01,b,c,y / 2024-05-02,c,a,x":  "2,3? dates",
		"1-May-24,1,2 / 2-May-24,2,3":                             "2,3? dates",
		"day,giver,taker,valid_from,valid_to / 1,2,3,4,5":         "2,3? a time",
		"a -> b / b -> c":                                         `1,3? "a" to "b", "b" to "c"`,
		"0.5 1 2 3 / 0.7 2 3 1":                                   "stop name two with --columns",
		"at,from_x,from_y,to_x,to_y / 1,2,3,4,5":                  "stop --columns",
		"id,name,age / 1,ann,30":                                  "stop --columns",
		"user,type,count / ann,x,3":                               "1,2? the kind of an edge",
		"id,parent,name / 1,1,ann / 2,1,bo":                       "1,2? the id of a row",
		"gene,cell_type,dose / g1,t,5":                            "1,2? no column is called",
		"paper_id,author,year / 0704.0001,ann,2007":               "1,2",
		"0704.0001 0704.0002 1 / 0704.0002 0704.0003 1":           "1,2",
		"18446744073709551615 1 2 / 18446744073709551614 7 3":     "1,2",
	}
	for _, pair := range []string{"u,v", "x_l,x_r", "bus0,bus1", "fromX,toX", "Compound A,Compound B", "PULocationID,DOLocationID", "qseqid,sseqid", "f_bus,t_bus"} {
		cases["ref,highway,"+pair+late] = "3,4"
	}
	checkOutcomes(t, cases)
}

func TestThirdColumnThatSharesLabels(t *testing.T) {
	checkOutcomes(t, map[string]string{
		"0,a,b / 1,b,c / 2,c,a / 3,c,d":                       "2,3? counts the rows",
		"a knows b / b knows c / c likes a / c knows d":       "1,3? kind of the edge",
		"a in b / c near a / b of d":                          "1,3? shares none",
		"0 a knows b / 1 b knows c / 2 c likes a":             "2,4? counts the rows",
		"a b a / b c b / c a a":                               "1,2",
		"u1 ann ann / u2 bo bo / u3 cy cy":                    "1,2",
		"user,item,referrer / ann,x,bo / bo,y,cy / cy,z,ann":  "1,2? --columns 1,3",
		"Ann Lee Bo Chan / Bo Chan Cy Diaz / Ann Lee Cy Diaz": "1,2? --columns picks others",
	})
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

func TestNoSignAgainstTheFirstTwo(t *testing.T) {
	f := fmt.Sprintf
	for _, text := range []string{
		"0 1 5 / 1 2 7 / 2 3 1",
		"1 10 5 / 1 20 3 / 2 10 4 / 3 30 1",
		"u1 i1 5 / u1 i2 3 / u2 i1 4 / u3 i3 1",
		"a b x / b c x / c a y / c d x",
		"a b person person / c d person firm / a c firm firm",
		"q1 s1 1 100 1 100 / q1 s2 1 100 1 100 / q2 s1 1 90 1 90",
		"1,555 1234 / 2,555 9876",
		"1 2 1 1 / 2 1 1 2",
		"1 2 5 100 / 2 3 6 200",
		"1 0 1600000062 / 2 0 1600000104 / 3 0 1600000119",
		"user,item,answer1,answer2 / 7,1,0.1,0.2",
		"account,counterparty,valid_from,valid_to / 5,6,2018,2021 / 7,8,2019,2019",
		rows(900, 3900, func(i, a, _ int) string { return f("%d %d %d", 1+i/100, a, 1+(i+1)%5) }),
		rows(300, 90, func(i, a, b int) string { return f("%d %d %d", a, b, i*37%90) }),
		rows(300, 900, func(i, a, b int) string { return f("%d %d %d 88%07d", a, b, 1+i%5, a*b) }),
		rows(300, 900, func(i, a, b int) string { return f("%d %d %d", a, b%4, 1+i%10) }),
		rows(300, 1e6, func(i, a, _ int) string { return f("%d %d 0.%d", i, a, i) }),
	} {
		checkOutcomes(t, map[string]string{text: "1,2"})
	}
}

func TestSignsOnlyWarn(t *testing.T) {
	f := fmt.Sprintf
	checkOutcomes(t, map[string]string{
		"2020 10 13 / 2020 11 20 / 2020 12 27":                                                    "1,2? is constant",
		"0 1 2 / 1 2 3 / 2 3 1":                                                                   "1,2? counts the rows",
		"100 1 2 / 120 2 3 / 140 3 1 / 160 3 4":                                                   "1,2? pass --columns 2,3",
		"1246262420 4 7 / 1246262441 1 2 / 1246262467 4 9":                                        "1,2? rises like a clock",
		"1 knows 2 / 2 knows 3 / 3 likes 1 / 3 knows 4":                                           "1,2? pass --columns 1,3",
		"1 part_of 10 / 8 is_a 12 / 5 part_of 9":                                                  "1,2? kind of the edge",
		"Q1 P31 Q5 / Q2 P17 Q8 / Q3 P31 Q9":                                                       "1,2? columns 1 and 3 have more in common",
		"tx0 1400 1401 / tx1 1400 1402 / tx2 1401 1400":                                           "1,2? pass --columns 2,3",
		"q1 300 s1 280 / q1 300 s2 210 / q2 150 s1 280":                                           "1,2? a length",
		"child,parent1,parent2 / 1,2,3 / 1,3,4 / 2,1,4":                                           "1,2? named as a pair",
		"user,item,from_page_id,to_page_id / 7,10,1,2":                                            "1,2? named as a pair",
		"foo,bar,baz / 1,2,3":                                                                     "1,2? no column is called",
		rows(60, 30, func(i, a, b int) string { return f("%d,u%d,i%d", i, a, b) }):                "1,2? counts the rows",
		rows(900, 1e6, func(i, a, b int) string { return f("%d %d %d", a, i%7, b) }):              "1,2? kind of the edge",
		rows(900, 1e6, func(i, a, b int) string { return f("%d %d %d", i/30, a%11, b) }):          "1,2? kind of the edge",
		rows(900, 15000, func(i, a, b int) string { return f("%d %d %d", a, i*i%1345, b) }):       "1,2? columns 1 and 3",
		rows(300, 200, func(i, a, b int) string { return f("%d %d %d", 1+i/100, a, b) }):          "1,2? columns 2 and 3",
		rows(60, 20, func(i, a, b int) string { return f("%d %d %d", 1+i/20, a, (a+1+b%19)%20) }): "1,2? columns 2 and 3",
	})
}

func TestRowsThatAreNoEdges(t *testing.T) {
	checkOutcomes(t, map[string]string{
		"1\t2;3 / 2\t1;3 / 3\t1":                            "stop lists of neighbours",
		"(1,CompactBuffer(2, 3)) / (2,CompactBuffer(1, 3))": "stop lists of neighbours",
		"((1,2),0.5) / ((2,3),0.7)":                         "stop tuples",
		"(0, 0) (0, 1) {} / (0, 0) (1, 0) {}":               "stop brackets",
		"1 2 3 4 / 2 3 / 3 4 1":                             "stop adjacency lists",
		"Eve Jay E1 {} / Eve Jay E2 {}":                     "stop labels hold spaces",
		"0 1 1 2 / 1 0 2 1":                                 "stop 2 x M",
	})
}

func TestLaterPartsKeepTheEnds(t *testing.T) {
	first, err := Edges(tabular.Sample{Lines: []byte(strings.Repeat("0.5 a b\n0.7 b a\n0.1 b c\n", 10)), Complete: true}, Options{})
	if err != nil {
		t.Fatal(err)
	}
	if got := outcome("1 x y", Options{Wanted: Wanted{Previous: first.Onward}}); got != "2,3" {
		t.Errorf("after a long part: %s", got)
	}
	first, _ = Edges(tabular.Sample{Lines: []byte("7 a b\n"), Complete: true}, Options{})
	if got := outcome("0 a b / 1 b c / 2 c a / 3 c d", Options{Wanted: Wanted{Previous: first.Onward}}); !strings.Contains(got, "an earlier part") {
		t.Errorf("after a short part: %s", got)
	}
}

// Whatever the text, a layout that is returned can be used on it.
func FuzzEdges(f *testing.F) {
	for _, text := range []string{"a,b,u,v\n1,2,3,4\n", "0 a b\n1 b c\n2 c a\n3 c d\n", "Row(a=1, b='x')\n(1, [2])\n", "1::2\n", "1\x012\n", "dst\n1\n", "5 5 2\n0 1\n1 2\n"} {
		f.Add(text, false)
		f.Add(text, true)
	}
	f.Fuzz(checkUsable)
}

func checkUsable(t *testing.T, text string, isPartition bool) {
	var opt Options
	if isPartition {
		opt.Partition = []Constant{{"src", "7"}}
	}
	table, err := Edges(tabular.Sample{Lines: []byte(text), Complete: true, FirstLine: 1}, opt)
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
}

// Scraps of tables in any order reach the corners that bytes at random do not.
func TestScrapsGiveALayoutOrAnError(t *testing.T) {
	scraps := strings.Split(`0 1 2 3 0.5 a b u v id src dst name x1 x2 in NA - # % " ( ) [ {} , , , ; | :START_ID :ID`, " ")
	scraps = append(scraps, " ", " ", " ", "\t", "\n", "\n", "\n", "\n")
	random := rand.New(rand.NewPCG(5, 6))
	for range 5 * tableCount() {
		text := ""
		for range random.IntN(30) {
			text += scraps[random.IntN(len(scraps))] + []string{"", ",", " "}[random.IntN(3)]
		}
		checkUsable(t, text, random.IntN(4) == 0)
	}
}
