package formats

import (
	"bytes"
	"cmp"
	"html"
	"regexp"
	"strconv"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"

	"github.com/sdfs-big/sdfs-big/convert/internal/record"
	"github.com/sdfs-big/sdfs-big/convert/internal/watch"
	"github.com/sdfs-big/sdfs-big/internal/fields"
)

var gmlFormat = format{
	name: "gml", title: "GML", read: readGML, hasMark: isGML,
	takes: takesColumns | takesLimits, hasLongLines: true, sharing: watch.NoOthers,
}

// gml reads the format of Himsolt, "GML: A portable Graph File Format" (1997). It
// is a list of keys and values, and a value is a number, a string or a list:
//
//	graph [ directed 1  node [ id 0 label "a" ]  edge [ source 0 target 0 ] ]
type gml struct {
	*namer
	direction record.Direction
	// key and the values are reused for each vertex and edge.
	key    []byte
	values [3][]byte
}

var (
	gmlWordEnd = classOf(" \t\r\n[]\"")
	stringStop = classOf(`"\`)
	// afterString matches what may follow a string: an end, or a key and its value.
	afterString = regexp.MustCompile(`^([ \t]*([\r\n\]]|$)|\s+(#|[A-Za-z_]\w*(\s*\[|\s+["\d.+-])))`)
)

// readGML reads the one graph of a GML file.
func readGML(f *File) error {
	g := &gml{namer: newNamer(f, ""), direction: record.Symmetric}
	hasGraph := false
	for g.skipSpace(); !g.s.atAny(classOf("\x1a")); g.skipSpace() {
		switch g.readKey(); {
		case !g.keyIs("graph"):
			g.skipValue()
		case hasGraph:
			g.reject("the file holds a second graph: give each a file of its own")
		default:
			hasGraph = true
			g.graph()
		}
	}
	if !hasGraph {
		g.reject(`the file ends without "graph ["`)
	}
	return g.close()
}

func (g *gml) graph() {
	for g.openList(); g.nextKey(); {
		switch before := g.direction; {
		case g.keyIs("node"):
			g.node()
		case g.keyIs("edge"):
			g.arc()
		case g.keyIs("directed"):
			if g.direction = g.readDirection(); g.hasEdges && g.direction != before && g.Directed {
				g.reject(`"directed" comes after the first edges: move it above them`)
			}
		default:
			g.skipValue()
		}
	}
}

func (g *gml) readDirection() record.Direction {
	value := &g.values[2]
	switch g.readValue(value); string(bytes.ToLower(*value)) {
	case "1", "true":
		return record.Directed
	case "0", "false":
	default:
		g.reject(`expected 0 or 1 after "directed", found %.40q`, *value)
	}
	return record.Symmetric
}

func (g *gml) node() {
	id, label, name := &g.values[0], &g.values[1], &g.values[2]
	*id, *label, *name = (*id)[:0], (*label)[:0], (*name)[:0]
	for g.openList(); g.nextKey(); {
		switch mayBeName := g.wantsNames() && !g.s.startsWith("["); {
		case g.keyIs("id"):
			g.readID(id)
		case g.keyIs("graph"):
			g.reject("a graph within a vertex cannot be read")
		case mayBeName && g.keyIs("label"):
			g.readValue(label)
		case mayBeName && g.keyIs("name"):
			g.readValue(name)
		default:
			g.skipValue()
		}
	}
	switch {
	case len(*id) == 0:
		g.reject("the node has no id")
	case g.attribute == "name" || g.attribute == "" && len(*label) == 0:
		g.vertex(*id, *name, "name")
	default:
		g.vertex(*id, *label, "label")
	}
}

func (g *gml) arc() {
	source, target := &g.values[0], &g.values[1]
	*source, *target = (*source)[:0], (*target)[:0]
	direction := g.direction
	g.start()
	for g.openList(); g.nextKey(); {
		switch {
		case g.keyIs("source"):
			g.readID(source)
		case g.keyIs("target"):
			g.readID(target)
		case g.keyIs("directed") && (g.s.startsWith("0") || g.s.startsWith("1")): // as Gephi writes it
			direction = g.readDirection()
		case g.wants(g.key):
			g.readValue(&g.values[2])
			g.noteText(string(g.key), g.values[2])
		default:
			g.skipValue()
		}
	}
	if len(*source) == 0 || len(*target) == 0 {
		g.reject("the edge lacks its source or its target")
	}
	g.edge(*source, *target, direction)
}

func (g *gml) openList() {
	if !g.s.accept("[") {
		g.reject("expected [ after %.40q", g.key)
	}
}

// nextKey reads the next key of the open list, or else closes it and returns false.
func (g *gml) nextKey() bool {
	if g.skipSpace(); g.s.accept("]") {
		return false
	}
	g.readKey()
	return g.s.err == nil
}

func (g *gml) skipSpace() {
	for g.s.skipWhile(whitespace); g.s.accept("#"); g.s.skipWhile(whitespace) {
		g.s.skipLine()
	}
}

func (g *gml) cutOff() { g.reject("the file ends within a list or a string, so it is cut off") }

func (g *gml) readKey() {
	first, ok := g.s.peek()
	if !ok {
		g.cutOff()
	}
	if g.key = append(g.key[:0], g.s.until(gmlWordEnd)...); first|0x20-'a' >= 26 && first != '_' {
		g.reject("expected a key, such as node or id, found %.40q", cmp.Or(string(g.key), string(first)))
	}
	g.skipSpace()
}

func (g *gml) keyIs(key string) bool { return string(g.key) == key }

// readID reads a number by its value, since +7 and 7 are the same integer in GML.
func (g *gml) readID(value *[]byte) {
	if len(*value) > 0 {
		g.reject("%q is given twice", g.key)
	}
	isString := g.s.startsWith(`"`)
	g.readValue(value)
	if number, how := fields.ParseID(*value); !isString && (how == fields.Padded || how == fields.Floating) {
		*value = strconv.AppendUint((*value)[:0], number, 10)
	}
}

// readValue replaces value with the number or string that comes next.
func (g *gml) readValue(value *[]byte) {
	if !g.s.accept(`"`) {
		if *value = append((*value)[:0], g.s.until(gmlWordEnd)...); len(*value) == 0 {
			g.noValue()
		}
		return
	}
	*value = (*value)[:0]
	g.readString(value)
	// The format is defined in Latin-1 with HTML's entities, but many write UTF-8.
	if !utf8.Valid(*value) && !g.AnyBytes {
		*value, _ = charmap.Windows1252.NewDecoder().Bytes(*value) // every byte has a character
	}
	if bytes.IndexByte(*value, '&') >= 0 {
		*value = entity.ReplaceAllFunc(*value, unescapeEntity)
	}
}

// readString adds the rest of a string to value, unless that is nil. GML has no
// escapes, so "C:\" is a whole string. But many write \" for a quote, so that ends a
// string only if it closes no earlier \", and GML goes on after it.
func (g *gml) readString(value *[]byte) {
	for inQuotes, isEnd := false, false; !isEnd && g.s.err == nil; {
		if value == nil {
			g.s.skipUntil(stringStop)
		} else if *value = append(*value, g.s.until(stringStop)...); len(*value) > maxTokenBytes {
			g.reject("the string %.40q... is too long", *value)
		}
		kept := `\`
		switch {
		case g.s.accept(`"`):
			return
		case g.s.accept(`\\`):
			kept = `\\`
		case g.s.accept(`\"`):
			const enough = 256
			if isEnd = !inQuotes && afterString.Match(g.s.ahead(enough)); !isEnd {
				kept, inQuotes = `"`, !inQuotes
			}
		case !g.s.accept(`\`):
			g.cutOff()
		}
		if value != nil {
			*value = append(*value, kept...)
		}
	}
}

var entity = regexp.MustCompile(`&#?\w+;`)

func unescapeEntity(text []byte) []byte {
	if character, ok := numberedCharacter(text[1 : len(text)-1]); ok {
		return utf8.AppendRune(nil, character)
	}
	return []byte(html.UnescapeString(string(text)))
}

func (g *gml) noValue() {
	if g.s.atEnd() {
		g.cutOff()
	}
	g.reject("expected a number or a string after %.40q", g.key)
}

// skipValue passes over a value of any length and depth.
func (g *gml) skipValue() {
	if g.s.startsWith("]") {
		g.noValue()
	}
	for depth := 0; ; g.skipSpace() {
		switch {
		case g.s.atEnd():
			g.cutOff()
		case g.s.accept("["):
			depth++
		case g.s.accept("]"):
			depth--
		case g.s.accept(`"`):
			g.readString(nil)
		default:
			g.s.skipUntil(gmlWordEnd)
		}
		if depth == 0 || g.s.err != nil {
			return
		}
	}
}

var gmlStart = regexp.MustCompile(`^(\s*#.*[\r\n])*\s*([A-Za-z]\w*\s+("([^"]|\\")*"|[\d.]+)\s+)*graph\s*\[(\s|$|[a-z]+\s)`)

// isGML reports whether a sample opens a graph, perhaps after its creator's name.
func isGML(f *File) bool { return gmlStart.Match(f.Start.opening()) }
