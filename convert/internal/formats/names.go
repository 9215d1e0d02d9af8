package formats

import (
	"bytes"
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/cespare/xxhash/v2"

	"github.com/sdfs-big/sdfs-big/convert/internal/record"
	"github.com/sdfs-big/sdfs-big/internal/fields"
	"github.com/sdfs-big/sdfs-big/internal/hint"
)

// NetworkX's GML and igraph's GraphML number the vertices afresh, and keep the
// user's own ids in an attribute. Answering in the numbers would mislead: the
// user's vertex 5 may be the file's vertex 3. So where the vertices come before
// the edges and each has a name of its own, the names are the ids.

// keepIDs ends each error that reading the file's own ids would avoid.
const keepIDs = "--columns source,target reads the ids that the edges use, and ignores the names"

// namer sends the vertices and edges of such a file, under their names if it can.
type namer struct {
	*gauge
	// prefix starts the ids that a writer has numbered, as n does in n7.
	prefix string
	// attribute is what the names are called, and is empty once they are given up.
	attribute string
	// isSettled is set at the first edge. Until then no vertex has been sent.
	isSettled bool
	// settled is how many vertices there were then.
	settled int

	// Vertex i has the name that ends at ends[i] in text. Its id is the number
	// first+i, until some id breaks that sequence. From then on ids lists them.
	text   []byte
	ends   []int
	first  uint64
	ids    []string
	places map[string]int
	// idBytes is the memory of ids and places.
	idBytes uint64

	from, to fields.ID
	// spelled is reused for the id of a numbered vertex.
	spelled []byte
}

func newNamer(f *File, prefix string) *namer {
	n := &namer{gauge: newGauge(newEmitter(f, false)), prefix: prefix}
	if strings.EqualFold(strings.Join(f.Columns, ","), "source,target") {
		n.settle()
	} else if len(f.Columns) > 0 {
		n.s.fail(hint.Errorf("this format has no columns to choose from; " + keepIDs))
	}
	return n
}

// wantsNames reports whether the name of the next vertex could be of use.
func (n *namer) wantsNames() bool { return !n.isSettled || n.attribute != "" }

// vertex takes a vertex. name is empty if it has none.
func (n *namer) vertex(vertexID, name []byte, attribute string) {
	if !n.isSettled && (len(name) == 0 || len(name) > record.MaxLabelBytes) {
		if len(n.ends) > 0 {
			n.Graph.Warn("vertex %.40q has no %q, so the ids are those that the edges use", vertexID, n.attribute)
		}
		n.attribute = ""
		n.settle()
	}
	switch {
	case !n.wantsNames():
		n.declare(vertexID)
	case len(name) == 0:
		n.reject("vertex %.40q has no %q, unlike those before it: "+keepIDs, vertexID, n.attribute)
	default:
		n.attribute = attribute
		if n.remember(vertexID, name); n.isSettled {
			n.declare(name)
		}
	}
}

func (n *namer) declare(text []byte) {
	n.set(&n.from, text)
	n.vertices.declare(&n.from)
}

func (n *namer) remember(vertexID, name []byte) {
	number, isNumbered := n.numberOf(vertexID)
	if len(n.ends) == 0 {
		n.first = number
	}
	if n.places == nil && (!isNumbered || number-n.first != uint64(len(n.ends))) {
		places := map[string]int{}
		for i := range n.ends {
			n.list(places, string(n.idOf(i)))
		}
		n.places = places
	}
	if n.places != nil {
		if _, isKnown := n.places[string(vertexID)]; isKnown {
			n.reject("two vertices have the id %.40q: "+keepIDs, vertexID)
		}
		n.list(n.places, string(vertexID))
	}
	// A slice that grows exists twice for a moment, and settling adds a hash each.
	need := 5*uint64(len(n.text)+len(name))/2 + 28*uint64(len(n.ends)) + n.idBytes
	if step := uint64(1 << 20); need > n.tableBytes+step {
		if err := n.reserve(&n.tableBytes, need+step); err != nil {
			n.s.fail(hint.Errorf("%w ("+keepIDs+", which takes less)", err))
			return
		}
	}
	n.text = append(n.text, name...)
	n.ends = append(n.ends, len(n.text))
}

func (n *namer) list(places map[string]int, vertexID string) {
	const entryBytes = 128
	places[vertexID], n.ids = len(n.ids), append(n.ids, vertexID)
	n.idBytes += entryBytes + uint64(len(vertexID))
}

func (n *namer) numberOf(vertexID []byte) (uint64, bool) {
	digits, hasPrefix := bytes.CutPrefix(vertexID, []byte(n.prefix))
	number, how := fields.ParseID(digits)
	return number, hasPrefix && how == fields.Plain
}

func (n *namer) idOf(i int) []byte {
	if n.places != nil {
		return []byte(n.ids[i])
	}
	n.spelled = fmt.Appendf(n.spelled[:0], "%s%d", n.prefix, n.first+uint64(i))
	return n.spelled
}

func (n *namer) nameOf(i int) []byte {
	if i == 0 {
		return n.text[:n.ends[0]]
	}
	return n.text[n.ends[i-1]:n.ends[i]]
}

// repeatedName returns a name that two vertices have, or nil.
func (n *namer) repeatedName() []byte {
	hashes := make([]uint64, len(n.ends))
	for i := range hashes {
		hashes[i] = xxhash.Sum64(n.nameOf(i))
	}
	slices.Sort(hashes)
	for i := 1; i < len(hashes); i++ {
		for v := 0; hashes[i] == hashes[i-1] && v < len(hashes); v++ {
			if xxhash.Sum64(n.nameOf(v)) == hashes[i] {
				return n.nameOf(v)
			}
		}
	}
	return nil
}

// settle chooses between names and ids, and sends the vertices so far.
func (n *namer) settle() {
	if n.isSettled || n.s.err != nil {
		return
	}
	n.isSettled, n.settled = true, len(n.ends)
	if name := n.repeatedName(); name != nil && n.attribute != "" {
		n.Graph.Warn("several vertices have the %s %.40q, so the ids are those that the edges use", n.attribute, name)
		n.attribute = ""
	}
	spell := n.nameOf
	if n.attribute == "" {
		spell = n.idOf
		n.describe("vertices by their id")
		n.warnOfLocalIDs()
	} else {
		n.describe("vertices by their " + n.attribute)
	}
	for i := range n.ends {
		n.declare(spell(i))
	}
}

// edge takes an edge, whose values the gauge has noted.
func (n *namer) edge(source, target []byte, direction record.Direction) {
	n.settle()
	n.set(&n.from, n.end(source))
	n.set(&n.to, n.end(target))
	n.lane(direction).add(&n.from, &n.to)
}

// end returns what the vertex with an id is sent as.
func (n *namer) end(vertexID []byte) []byte {
	if n.attribute == "" {
		return vertexID
	}
	if n.places != nil {
		if i, isKnown := n.places[string(vertexID)]; isKnown {
			return n.nameOf(i)
		}
	} else if number, ok := n.numberOf(vertexID); ok && number-n.first < uint64(len(n.ends)) {
		return n.nameOf(int(number - n.first))
	}
	n.reject("the edge has the end %.40q, which is no vertex above it: "+keepIDs, vertexID)
	return nil
}

// close ends the graph, or returns the first failure.
func (n *namer) close() error {
	if n.settle(); n.s.err == nil && n.attribute != "" && len(n.ends) > n.settled {
		if name := n.repeatedName(); name != nil {
			return hint.Errorf("several vertices have the %s %.40q: "+keepIDs, n.attribute, name)
		}
	}
	return cmp.Or(n.finish(), n.checkNames(""))
}
