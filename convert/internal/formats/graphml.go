package formats

import (
	"bytes"
	"fmt"
	"regexp"

	"github.com/sdfs-big/sdfs-big/convert/internal/record"
	"github.com/sdfs-big/sdfs-big/convert/internal/watch"
)

var graphMLFormat = format{
	name: "graphml", title: "GraphML", read: readGraphML, hasMark: isGraphML,
	takes: takesColumns | takesLimits, hasLongLines: true, sharing: watch.NoOthers,
}

// graphML reads GraphML 1.0 (graphml.graphdrawing.org):
//
//	<graphml><graph edgedefault="directed">
//	  <node id="a"/> <edge source="a" target="a" directed="false"/>
//	</graph></graphml>
//
// The graphs within vertices are part of the one around them, and ports are
// ignored. The depth of the calls is bounded by maxDepth.
type graphML struct {
	*namer
	x *xmlReader
	// limited gives the name of each key that a limit is on. A key that is not
	// declared is its own name.
	limited map[string]string
	// hasNames is set if igraph has kept the user's ids in igraphNames.
	hasNames bool
	// These are reused for the values of each element.
	id, source, target, flag, key, text []byte
}

const igraphNames = "v_name"

var xmlEncoding = regexp.MustCompile(`^<\?xml[^>]*\sencoding\s*=\s*["']([^"']+)`)

// readGraphML reads the one graph of a GraphML file.
func readGraphML(f *File) (err error) {
	// A file that claims UTF-16 and got this far unconverted has been saved anew.
	if match := xmlEncoding.FindSubmatch(f.Start.opening()); match != nil && f.DecodedFrom == "" && !f.AnyBytes && !bytes.HasPrefix(bytes.ToLower(match[1]), []byte("utf")) {
		if f.DecodedFrom, err = f.Text.decode(string(match[1])); err != nil {
			return fmt.Errorf("%w, with --encoding", err)
		}
	}
	g := &graphML{namer: newNamer(f, "n"), x: &xmlReader{Scanner: f.Text}, limited: map[string]string{}}
	for _, l := range f.Limits {
		g.limited[l.Column] = l.Column
	}
	hasGraph := false
	for g.x.child(nil) {
		if !g.isIn("graphml") {
			g.reject("expected <graphml>, found <%s>", g.x.name())
		}
		for g.x.child(nil) {
			switch {
			case !g.isIn("graph"):
				g.other()
			case hasGraph:
				g.reject("the file holds a second graph: give each a file of its own")
			default:
				hasGraph = true
				g.graph(record.Unstated)
			}
		}
	}
	if !hasGraph {
		g.reject("the file ends without a <graph>")
	}
	return g.close()
}

func (g *graphML) isIn(element string) bool { return string(g.x.name()) == element }

// other passes over an element, unless part of the graph would go with it.
func (g *graphML) other() {
	switch name := g.x.name(); string(name) {
	case "key": // Neo4j and others put it within the graph
		g.declareKey()
	case "hyperedge":
		g.reject("a <hyperedge> joins any number of vertices, and cannot be read")
	case "locator":
		g.reject("a <locator> keeps part of the graph in another file, and cannot be read")
	case "node", "edge":
		g.reject("<%s> is outside a <graph>", name)
	default:
		g.x.finish(nil)
	}
}

func (g *graphML) declareKey() {
	var key, name, domain []byte
	g.x.attributes([]string{"id", "attr.name", "for"}, &key, &name, &domain)
	g.hasNames = g.hasNames || string(key) == igraphNames && string(name) == "name"
	if len(name) == 0 {
		name = key
	}
	isLimited := false
	switch {
	case len(domain) > 0 && string(domain) != "edge" && string(domain) != "all":
	case !g.wants(name):
		delete(g.limited, string(key))
	case g.hasEdges && g.limited[string(key)] != string(name):
		g.reject("the <key> of %.40q comes after the first edges: move it above them", name)
	default:
		g.limited[string(key)], isLimited = string(name), true
	}
	for g.x.child(nil) {
		if isLimited && g.isIn("default") {
			g.store(g.usual, string(name), g.readText())
		} else {
			g.x.finish(nil)
		}
	}
}

// readText finishes an element, and returns its text until the next call.
func (g *graphML) readText() []byte {
	g.text = g.text[:0]
	g.x.finish(&g.text)
	return g.text
}

// graph reads a graph, whose edges have the given direction unless it says otherwise.
func (g *graphML) graph(direction record.Direction) {
	g.x.attributes([]string{"edgedefault"}, &g.flag)
	for direction = g.flagged(direction); g.x.child(nil); {
		switch {
		case g.isIn("edge"):
			g.arc(direction)
		case g.isIn("node"):
			g.node(direction)
		default:
			g.other()
		}
	}
}

// flagged returns the direction that g.flag states, or else the usual one.
func (g *graphML) flagged(usual record.Direction) record.Direction {
	switch string(bytes.ToLower(g.flag)) {
	case "":
	case "directed", "true", "1":
		return record.Directed
	case "undirected", "false", "0":
		return record.Symmetric
	default:
		g.reject("cannot tell from %.40q whether edges are directed", g.flag)
	}
	return usual
}

func (g *graphML) node(direction record.Direction) {
	if g.x.attributes([]string{"id"}, &g.id); len(g.id) == 0 {
		g.reject("the <node> has no id")
	}
	var name []byte
	g.children(direction, g.hasNames && g.wantsNames(), func() {
		if string(g.key) == igraphNames {
			name = g.readText()
		} else {
			g.x.finish(nil)
		}
	}, func() { g.vertex(g.id, name, "name") })
}

var edgeAttributes = []string{"source", "target", "directed"}

func (g *graphML) arc(usual record.Direction) {
	if g.x.attributes(edgeAttributes, &g.source, &g.target, &g.flag); len(g.source) == 0 || len(g.target) == 0 {
		g.reject("the <edge> lacks its source or its target")
	}
	direction := g.flagged(usual)
	g.start()
	g.children(usual, len(g.limited) > 0, g.edgeData, func() { g.edge(g.source, g.target, direction) })
}

func (g *graphML) edgeData() {
	if name, isLimited := g.limited[string(g.key)]; isLimited {
		g.noteText(name, g.readText())
	} else {
		g.x.finish(nil)
	}
}

// children reads what is within a vertex or an edge. If its data are wanted, data finishes
// each of them once g.key is read. send is called once, after the data: the schema
// puts them before any graph within, which reuses the buffers.
func (g *graphML) children(direction record.Direction, wantsData bool, data, send func()) {
	isSent := false
	for g.x.child(nil) {
		switch {
		case g.isIn("graph"):
			if !isSent {
				isSent = true
				send()
			}
			g.graph(direction)
		case g.isIn("data") && wantsData:
			g.x.attributes([]string{"key"}, &g.key)
			data()
		default:
			g.other()
		}
	}
	if !isSent {
		send()
	}
}

var graphMLStart = regexp.MustCompile(`^(\s|<\?(?s:.*?)\?>|<!--(?s:.*?)-->|<!DOCTYPE[^\[>]*(\[(?s:.*?)\])?\s*>)*<(\w+:)?graphml[\s>]`)

// isGraphML reports whether a sample is XML whose first element is graphml.
func isGraphML(f *File) bool { return graphMLStart.Match(f.Start.opening()) }
