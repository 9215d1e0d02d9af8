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
	hasGraph bool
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
	g := &graphML{x: &xmlReader{Scanner: f.Text}, limited: map[string]string{}}
	for _, l := range f.Limits {
		g.limited[l.Column] = l.Column
	}
	if g.namer, err = newNamer(f, "n"); err != nil {
		return err
	}
	err = g.x.eachChild(func() error {
		if !g.isIn("graphml") {
			return g.place("expected <graphml>, found <%s>", g.x.name())
		}
		return g.x.eachChild(g.topElement)
	})
	if err == nil && !g.hasGraph {
		err = g.place("the file ends without a <graph>")
	}
	return g.close(err)
}

func (g *graphML) isIn(element string) bool { return string(g.x.name()) == element }

func (g *graphML) topElement() error {
	switch {
	case !g.isIn("graph"):
		return g.other()
	case g.hasGraph:
		return g.place("the file holds a second graph: give each a file of its own")
	}
	g.hasGraph = true
	return g.graph(record.Unstated)
}

// other passes over an element, unless part of the graph would go with it.
func (g *graphML) other() error {
	switch name := g.x.name(); string(name) {
	case "key": // Neo4j and others put it within the graph
		return g.declareKey()
	case "hyperedge":
		return g.place("a <hyperedge> joins any number of vertices, and cannot be read")
	case "locator":
		return g.place("a <locator> keeps part of the graph in another file, and cannot be read")
	case "node", "edge":
		return g.place("<%s> is outside a <graph>", name)
	}
	return g.x.finish(nil)
}

func (g *graphML) declareKey() error {
	var key, name, domain []byte
	if err := g.x.attributes([]string{"id", "attr.name", "for"}, &key, &name, &domain); err != nil {
		return err
	}
	g.hasNames = g.hasNames || string(key) == igraphNames && string(name) == "name"
	if len(name) == 0 {
		name = key
	}
	if len(domain) > 0 && string(domain) != "edge" && string(domain) != "all" {
		return g.x.finish(nil)
	}
	if !g.wants(name) {
		delete(g.limited, string(key))
		return g.x.finish(nil)
	}
	limited := string(name)
	if g.hasEdges && g.limited[string(key)] != limited {
		return g.place("the <key> of %.40q comes after the first edges: move it above them", name)
	}
	g.limited[string(key)] = limited
	return g.x.eachChild(func() error {
		if !g.isIn("default") {
			return g.x.finish(nil)
		}
		if err := g.readText(); err != nil {
			return err
		}
		return g.store(g.usual, limited, g.text)
	})
}

func (g *graphML) readText() error {
	g.text = g.text[:0]
	return g.x.finish(&g.text)
}

// graph reads a graph, whose edges have the given direction unless it says otherwise.
func (g *graphML) graph(direction record.Direction) error {
	if err := g.x.attributes([]string{"edgedefault"}, &g.flag); err != nil {
		return err
	}
	if err := g.noteDirection(&direction); err != nil {
		return err
	}
	return g.x.eachChild(func() error {
		switch {
		case g.isIn("edge"):
			return g.arc(direction)
		case g.isIn("node"):
			return g.node(direction)
		}
		return g.other()
	})
}

func (g *graphML) noteDirection(direction *record.Direction) error {
	switch string(bytes.ToLower(g.flag)) {
	case "":
	case "directed", "true", "1":
		*direction = record.Directed
	case "undirected", "false", "0":
		*direction = record.Symmetric
	default:
		return g.place("cannot tell from %.40q whether edges are directed", g.flag)
	}
	return nil
}

func (g *graphML) node(direction record.Direction) error {
	if err := g.x.attributes([]string{"id"}, &g.id); err != nil {
		return err
	}
	if len(g.id) == 0 {
		return g.place("the <node> has no id")
	}
	var name []byte
	return g.children(direction, g.hasNames && g.wantsNames(), func() error {
		if string(g.key) != igraphNames {
			return g.x.finish(nil)
		}
		err := g.readText()
		name = g.text
		return err
	}, func() error { return g.vertex(g.id, name, "name") })
}

var edgeAttributes = []string{"source", "target", "directed"}

func (g *graphML) arc(usual record.Direction) error {
	if err := g.x.attributes(edgeAttributes, &g.source, &g.target, &g.flag); err != nil {
		return err
	}
	if len(g.source) == 0 || len(g.target) == 0 {
		return g.place("the <edge> lacks its source or its target")
	}
	direction := usual
	if err := g.noteDirection(&direction); err != nil {
		return err
	}
	g.start()
	return g.children(usual, len(g.limited) > 0, g.edgeData, func() error { return g.edge(g.source, g.target, direction) })
}

func (g *graphML) edgeData() error {
	name, isLimited := g.limited[string(g.key)]
	if !isLimited {
		return g.x.finish(nil)
	}
	if err := g.readText(); err != nil {
		return err
	}
	return g.note(name, g.text)
}

// children reads what is within a vertex or an edge. If its data are wanted, data finishes
// each of them once g.key is read. send is called once, after the data: the schema
// puts them before any graph within, which reuses the buffers.
func (g *graphML) children(direction record.Direction, wantsData bool, data, send func() error) error {
	isSent := false
	err := g.x.eachChild(func() (err error) {
		switch {
		case g.isIn("graph"):
			if !isSent {
				isSent, err = true, send()
			}
			if err == nil {
				err = g.graph(direction)
			}
			return err
		case !g.isIn("data") || !wantsData:
			return g.other()
		}
		if err := g.x.attributes([]string{"key"}, &g.key); err != nil {
			return err
		}
		return data()
	})
	if err != nil || isSent {
		return err
	}
	return send()
}

var graphMLStart = regexp.MustCompile(`^(\s|<\?(?s:.*?)\?>|<!--(?s:.*?)-->|<!DOCTYPE[^\[>]*(\[(?s:.*?)\])?\s*>)*<(\w+:)?graphml[\s>]`)

// isGraphML reports whether a sample is XML whose first element is graphml.
func isGraphML(f *File) bool { return graphMLStart.Match(f.Start.opening()) }
