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
func readGML(f *File) (err error) {
	g := &gml{direction: record.Symmetric}
	if g.namer, err = newNamer(f, ""); err != nil {
		return err
	}
	return g.close(g.file())
}

func (g *gml) file() error {
	hasGraph := false
	for g.skipSpace(); !g.s.atAny(classOf("\x1a")); g.skipSpace() {
		err := g.readKey()
		switch {
		case err != nil:
		case !g.keyIs("graph"):
			err = g.skipValue()
		case hasGraph:
			err = g.place("the file holds a second graph: give each a file of its own")
		default:
			hasGraph, err = true, g.list(g.graphEntry)
		}
		if err != nil {
			return err
		}
	}
	if !hasGraph {
		return g.place(`the file ends without "graph ["`)
	}
	return g.s.err
}

func (g *gml) graphEntry() error {
	switch {
	case g.keyIs("node"):
		return g.node()
	case g.keyIs("edge"):
		return g.arc()
	case g.keyIs("directed"):
		before := g.direction
		if err := g.readDirection(&g.direction); err != nil {
			return err
		}
		if g.hasEdges && g.direction != before && g.Directed {
			return g.place(`"directed" comes after the first edges: move it above them`)
		}
		return nil
	}
	return g.skipValue()
}

func (g *gml) readDirection(direction *record.Direction) error {
	value := &g.values[2]
	err := g.readValue(value)
	switch string(bytes.ToLower(*value)) {
	case "0", "false":
		*direction = record.Symmetric
	case "1", "true":
		*direction = record.Directed
	default:
		if err == nil {
			err = g.place(`expected 0 or 1 after "directed", found %.40q`, *value)
		}
	}
	return err
}

func (g *gml) node() error {
	id, label, name := &g.values[0], &g.values[1], &g.values[2]
	*id, *label, *name = (*id)[:0], (*label)[:0], (*name)[:0]
	err := g.list(func() error {
		switch {
		case g.keyIs("id"):
			return g.readID(id)
		case g.keyIs("graph"):
			return g.place("a graph within a vertex cannot be read")
		case !g.wantsNames() || g.s.startsWith("["):
		case g.keyIs("label"):
			return g.readValue(label)
		case g.keyIs("name"):
			return g.readValue(name)
		}
		return g.skipValue()
	})
	switch {
	case err != nil:
		return err
	case len(*id) == 0:
		return g.place("the node has no id")
	case g.attribute == "name" || g.attribute == "" && len(*label) == 0:
		return g.vertex(*id, *name, "name")
	}
	return g.vertex(*id, *label, "label")
}

func (g *gml) arc() error {
	source, target := &g.values[0], &g.values[1]
	*source, *target = (*source)[:0], (*target)[:0]
	direction := g.direction
	g.start()
	err := g.list(func() error {
		switch {
		case g.keyIs("source"):
			return g.readID(source)
		case g.keyIs("target"):
			return g.readID(target)
		case g.keyIs("directed") && (g.s.startsWith("0") || g.s.startsWith("1")): // as Gephi writes it
			return g.readDirection(&direction)
		case g.wants(g.key):
			if err := g.readValue(&g.values[2]); err != nil {
				return err
			}
			return g.note(string(g.key), g.values[2])
		}
		return g.skipValue()
	})
	if err == nil && (len(*source) == 0 || len(*target) == 0) {
		err = g.place("the edge lacks its source or its target")
	}
	if err != nil {
		return err
	}
	return g.edge(*source, *target, direction)
}

// list calls entry after each key of the list that comes next, to read its value.
func (g *gml) list(entry func() error) error {
	if !g.s.accept("[") {
		return g.place("expected [ after %.40q", g.key)
	}
	for g.skipSpace(); !g.s.accept("]"); g.skipSpace() {
		if err := g.readKey(); err != nil {
			return err
		}
		if err := entry(); err != nil {
			return err
		}
	}
	return nil
}

func (g *gml) skipSpace() {
	for g.s.skipWhile(whitespace); g.s.accept("#"); g.s.skipWhile(whitespace) {
		g.s.skipLine()
	}
}

func (g *gml) cutOff() error {
	return g.place("the file ends within a list or a string, so it is cut off")
}

func (g *gml) readKey() error {
	first, ok := g.s.peek()
	if !ok {
		return g.cutOff()
	}
	if g.key = append(g.key[:0], g.s.until(gmlWordEnd)...); first|0x20-'a' >= 26 && first != '_' {
		return g.place("expected a key, such as node or id, found %.40q", cmp.Or(string(g.key), string(first)))
	}
	g.skipSpace()
	return nil
}

func (g *gml) keyIs(key string) bool { return string(g.key) == key }

// readID reads a number by its value, since +7 and 7 are the same integer in GML.
func (g *gml) readID(value *[]byte) error {
	if len(*value) > 0 {
		return g.place("%q is given twice", g.key)
	}
	isString := g.s.startsWith(`"`)
	err := g.readValue(value)
	if number, how := fields.ParseID(*value); !isString && (how == fields.Padded || how == fields.Floating) {
		*value = strconv.AppendUint((*value)[:0], number, 10)
	}
	return err
}

// readValue replaces value with the number or string that comes next.
func (g *gml) readValue(value *[]byte) error {
	if !g.s.accept(`"`) {
		if *value = append((*value)[:0], g.s.until(gmlWordEnd)...); len(*value) == 0 {
			return g.noValue()
		}
		return nil
	}
	*value = (*value)[:0]
	if err := g.readString(value); err != nil {
		return err
	}
	// The format is defined in Latin-1 with HTML's entities, but many write UTF-8.
	if !utf8.Valid(*value) && !g.AnyBytes {
		*value, _ = charmap.Windows1252.NewDecoder().Bytes(*value) // every byte has a character
	}
	if bytes.IndexByte(*value, '&') >= 0 {
		*value = entity.ReplaceAllFunc(*value, unescapeEntity)
	}
	return nil
}

// readString adds the rest of a string to value, unless that is nil. GML has no
// escapes, so "C:\" is a whole string. But many write \" for a quote, so that ends a
// string only if it closes no earlier \", and GML goes on after it.
func (g *gml) readString(value *[]byte) error {
	for inQuotes := false; ; {
		if value == nil {
			g.s.skipUntil(stringStop)
		} else if *value = append(*value, g.s.until(stringStop)...); len(*value) > maxTokenBytes {
			return g.place("the string %.40q... is too long", *value)
		}
		kept, isEnd := `\`, false
		switch {
		case g.s.accept(`"`):
			return nil
		case g.s.accept(`\\`):
			kept = `\\`
		case g.s.accept(`\"`):
			const enough = 256
			if isEnd = !inQuotes && afterString.Match(g.s.ahead(enough)); !isEnd {
				kept, inQuotes = `"`, !inQuotes
			}
		case !g.s.accept(`\`):
			return g.cutOff()
		}
		if value != nil {
			*value = append(*value, kept...)
		}
		if isEnd {
			return nil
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

func (g *gml) noValue() error {
	if g.s.atEnd() {
		return g.cutOff()
	}
	return g.place("expected a number or a string after %.40q", g.key)
}

// skipValue passes over a value of any length and depth.
func (g *gml) skipValue() error {
	if g.s.startsWith("]") {
		return g.noValue()
	}
	for depth := 0; ; g.skipSpace() {
		switch {
		case g.s.atEnd():
			return g.cutOff()
		case g.s.accept("["):
			depth++
		case g.s.accept("]"):
			depth--
		case g.s.accept(`"`):
			if err := g.readString(nil); err != nil {
				return err
			}
		default:
			g.s.skipUntil(gmlWordEnd)
		}
		if depth == 0 {
			return nil
		}
	}
}

var gmlStart = regexp.MustCompile(`^(\s*#.*[\r\n])*\s*([A-Za-z]\w*\s+("([^"]|\\")*"|[\d.]+)\s+)*graph\s*\[(\s|$|[a-z]+\s)`)

// isGML reports whether a sample opens a graph, perhaps after its creator's name.
func isGML(f *File) bool { return gmlStart.Match(f.Start.opening()) }
