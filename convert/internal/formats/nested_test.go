package formats

import (
	"strings"
	"testing"
)

var byID = Input{Columns: []string{"source", "target"}}

const namedGML = "graph [\n node [ id 0 label \"5\" ]\n node [ id 1 label \"&#233;&quot;&amp; ]\" ]\n edge [ source 1 target 0 w 2.5 ]\n"

var gmls = []example{
	{text: "Creator \"x [\"\n# c\ngraph\n[\n node [ id 1 g [ id 9 a [ ] ] ]\n node [id 2] edge [source +1 target 2 label \"\n\"]]", want: "1 1=2 2"},
	{text: "graph [ directed 1 edge [ target 1 source 2 ] edge [ source 1 target 3 directed 0 ] ]", want: "1=3 2>1"},
	{text: namedGML + "]", want: `5 é"& ] é"& ]=5`},
	{text: namedGML + "]", in: byID, want: "0 1 1=0"},
	{text: namedGML + "edge [ source 0 target 1 w 1 ] edge [ source 0 target 0 ] ]", in: atLeast("w=2"), want: `5 5/5 5/é"& ] é"& ] é"& ]=5`},
	{text: namedGML + "node [ id 7 label \"x\" ] edge [ source 7 target 0 ] ]", want: `5 x x=5 é"& ] é"& ]=5`},
	{text: "graph [ node [ id \"b\" name \"caf\xe9\" ] node [ id \"a\" name \"x\" ] edge [ source \"a\" target \"b\" ] ]", want: "café x x=café"},
	{text: `graph [ node [ id 1 label "a" ] node [ id 2 label "a" ] edge [ source 1 target 2 ] ]`, want: `1 1=2 2 warning: several vertices have the label "a"...`},
	{text: `graph [ node [ id 1 label "a" ] node [ id 5 ] ]`, want: `1 5 warning: vertex "5" has no "label"...`},
	{text: namedGML + "node [ id 2 label \"5\" ] ]", want: "error: several...--columns source,target..."},
	{text: namedGML + "edge [ source 0 target 2 ] ]", want: "error: line 5: ...--columns source,target..."},
	{text: namedGML + "directed 1 ]", in: Input{Directed: true}, want: "error: line 5: ...move it above them"},
	{text: namedGML + "] graph [ ]", want: "error: line 5: ...second graph..."},
	{text: `graph [ node [ id 1 label "the \"x\" of 5" a "\"" ] node [ id 2 a "5\" disk" label "C:\" b "\\" ] ]`, want: `C:\ the "x" of 5`},
	{text: "graph [ edge [ source 1 ] ]", want: "error: line 1: ...lacks..."},
	{text: "graph [ node [ id 1 id 2 ] ]", want: "error: line 1: ...twice"},
}

func inGraph(keys, elements string) string {
	return "<graphml>" + keys + "\n<graph edgedefault='undirected'>\n" + elements + "\n</graph></graphml>"
}

const (
	igraphKey   = `<key id="v_name" for="node" attr.name="name"/>`
	igraphNodes = `<node id="n0"><data key="v_name">a&amp;<![CDATA[<b>]]></data></node><node id="n1"><data key="v_name">7</data></node><edge source="n1" target="n0"/>`
)

var graphMLs = []example{
	{
		text: "<?xml version=\"1.0\"?>\n<!DOCTYPE g [ <!ELEMENT a \">\"> ]><!-- <node id='x'/> -->\n<g:graphml xmlns:g='y'><g:graph edgedefault = \"directed\">" +
			"<g:node id='&#x61;&lt;' note='>'/><g:edge target='b'\nsource='a&lt;'></g:edge ><g:edge source='b' target='c' directed='false'/></g:graph></g:graphml>\n",
		want: "a< a<>b b=c",
	},
	{text: inGraph("", `<node id="a"><data><node id="no"/><![CDATA[<edge]]></data><port name="p"/><graph edgedefault="directed"><edge source="b" target="c"/></graph></node><edge source="a" target="b"/>`), want: "a a=b b>c"},
	{text: inGraph(igraphKey, igraphNodes), want: "7 7=a&<b> a&<b>"},
	{text: inGraph(igraphKey, igraphNodes), in: byID, want: "n0 n1 n1=n0"},
	{
		text: inGraph(`<key id="d0" for="node" attr.name="w"/><key id="d1" for="edge" attr.name="w"><default>3</default></key>`,
			`<edge source="1" target="2"><data key="d1"> 1.5 </data></edge><edge source="2" target="3"/>`),
		in: atLeast("w=2"), want: "1/2 2=3",
	},
	{text: "<?xml version='1.0' encoding='ISO-8859-1'?>" + inGraph("", "<node id='\xe9'/>"), want: "é"},
	{text: "<!DOCTYPE graphml [ <!-- Ann's ] --> <?pi \"?> ]>" + inGraph("", "<node id='a'/>"), want: "a"},
	{text: inGraph("", `<key id="d0" attr.name="w"/><edge source="1" target="2"><data key="d0">3</data></edge><edge source="2" target="3"/>`), in: atLeast("w=2"), want: "1=2 2/3"},
	{text: inGraph("", `<edge source="1" target="2"><data key="w">3</data></edge><edge source="2" target="3"/>`), in: atLeast("w=2"), want: "1=2 2/3"},
	{text: inGraph("", `<edge source="1" target="2"/><key id="d0" attr.name="w"/>`), in: atLeast("w=2"), want: "error: line 3: ...move it above them"},
	{text: inGraph("", `<hyperedge/>`), want: "error: line 3: ...hyperedge..."},
	{text: inGraph("", `</graph><graph>`), want: "error: line 3: ...second graph..."},
	{text: inGraph("", `<node id="&mine;"/>`), want: "error: line 3: ...&mine..."},
	{text: inGraph("", `<node id="a">`), want: "error: line 4: ...does not close..."},
	{text: inGraph("", `<edge source="a"/>`), want: "error: line 3: ...lacks..."},
	{text: inGraph("", strings.Repeat(`<node id="a"><graph>`, 600)), want: "error: line 3: ...nest..."},
}

func TestGML(t *testing.T)     { check(t, readGML, gmls) }
func TestGraphML(t *testing.T) { check(t, readGraphML, graphMLs) }

func FuzzGML(f *testing.F)     { fuzz(f, gmlFormat, gmls) }
func FuzzGraphML(f *testing.F) { fuzz(f, graphMLFormat, graphMLs[:len(graphMLs)-1]) }

func TestEveryCutIsAnError(t *testing.T) {
	for text, read := range map[string]reader{
		namedGML + "]": readGML, inGraph(igraphKey, igraphNodes): readGraphML, arrays[0].text: readNPY, arrays[1].text: readNPY,
	} {
		for size := range text {
			if got := withWindow(64, func() string { return outcome(read, Input{}, text[:size]) }); !matches(got, "error: ...") {
				t.Errorf("%q gives %s", text[:size], got)
			}
		}
	}
}
