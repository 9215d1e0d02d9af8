package columns

import (
	"errors"
	"regexp"
	"slices"
	"strings"
	"unicode"
)

// ends lists the words for the two ends of an edge, the surest first.
var ends = [][2]string{
	{"source", "target"}, {"src", "dst"}, {"from", "to"},
	{"source", "destination"}, {"source", "dest"}, {"src", "dest"}, {"src", "tgt"}, {"src", "trg"}, {"src", "target"},
	{"origin", "destination"}, {"origin", "dest"}, {"head", "tail"}, {"subject", "object"},
	{"sender", "receiver"}, {"sender", "recipient"}, {"follower", "followee"}, {"citing", "cited"},
	{"caller", "callee"}, {"exporter", "importer"},
}

var (
	neo4jEnd   = regexp.MustCompile(`(?i):(START_|END_)?ID(?:\(([^)]*)\))?(?:\{.*\})?$`)
	idSuffix   = regexp.MustCompile(`^(node|vertex|id)?(n|node|vertex)?(id|name|label|index)?$`)
	numberedID = regexp.MustCompile(`^(node|vertex|protein|gene|id|user|nodeid)[1a](id)?$`)
)

// normalize drops case and punctuation, so that From_Node equals fromnode.
func normalize(name string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, name)
}

// Space returns the id space in a Neo4j column name such as :START_ID(Person).
func Space(name string) string {
	if match := neo4jEnd.FindStringSubmatch(name); match != nil {
		return match[2]
	}
	return ""
}

// Known finds a pair of names that can only mean the two ends of an edge.
func Known(names []string) ([2]int, bool) {
	plain := make([]string, len(names))
	neo4j := [2]int{-1, -1}
	for i, name := range names {
		plain[i] = normalize(name)
		if match := neo4jEnd.FindStringSubmatch(name); match != nil {
			if end := slices.Index([]string{"START_", "END_"}, strings.ToUpper(match[1])); end >= 0 {
				neo4j[end] = i
			}
		}
	}
	if min(neo4j[0], neo4j[1]) >= 0 {
		return neo4j, true
	}
	// Exact words win over words with a suffix, such as source_id or FromNodeId.
	for _, suffixed := range []bool{false, true} {
		for _, pair := range ends {
			for i, name := range plain {
				suffix, ok := strings.CutPrefix(name, pair[0])
				if !ok || (suffix != "") != suffixed || !idSuffix.MatchString(suffix) {
					continue
				}
				if j := slices.Index(plain, pair[1]+suffix); j >= 0 && (isSure(pair) || i < 2) {
					return [2]int{i, j}, true
				}
			}
		}
	}
	return [2]int{0, 1}, len(names) >= 2 && isQualifiedPair(names[0], names[1])
}

// isQualifiedPair recognises names that differ only in a word for an end, such as
// source_airport and target_airport.
func isQualifiedPair(first, second string) bool {
	a, b := splitWords(first), splitWords(second)
	if len(a) < 2 || len(a) > 3 || len(a) != len(b) {
		return false
	}
	last := len(a) - 1
	return slices.Contains(ends, [2]string{a[0], b[0]}) && slices.Equal(a[1:], b[1:]) && !strings.ContainsFunc(first, unicode.IsDigit) ||
		slices.Contains(ends, [2]string{a[last], b[last]}) && slices.Equal(a[:last], b[:last]) && IsColumnWord(a[0])
}

func splitWords(name string) []string {
	return strings.FieldsFunc(strings.ToLower(name), func(r rune) bool { return strings.ContainsRune(" _-.#", r) })
}

// isSure reports whether the pair means an edge wherever it stands in a header.
func isSure(pair [2]string) bool { return pair[0] != "head" && pair[0] != "subject" }

// Numbered finds a pair such as node1 and node2, or protein_a and protein_b.
// These make good column names, but they make good labels too.
func Numbered(names []string) ([2]int, bool) {
	for i, name := range names {
		if !numberedID.MatchString(normalize(name)) {
			continue
		}
		for j := max(i-1, 0); j < min(i+2, len(names)); j++ {
			if Twins(name, names[j]) {
				return [2]int{i, j}, true
			}
		}
	}
	return [2]int{}, false
}

// Twins reports whether two names differ only as the first and second of a kind.
func Twins(first, second string) bool {
	first, second = normalize(first), normalize(second)
	for _, marks := range [][2]string{{"1", "2"}, {"0", "1"}, {"a", "b"}, {"x", "y"}, {"u", "v"}, {"i", "j"}, {"from", "to"}, {"start", "end"}, {"left", "right"}} {
		for _, suffix := range []string{"", "id", "node"} {
			stem, ok := strings.CutSuffix(first, marks[0]+suffix)
			if ok && second == stem+marks[1]+suffix && strings.IndexFunc(stem, unicode.IsDigit) < 0 {
				return true
			}
		}
	}
	return false
}

// words are common in the names of columns and rare as labels.
var words = strings.Fields(`id ids name label node nodes vertex vertices source target src dst dest from to
	weight score type value user item person actor movie author paper gene protein parent child
	friend title product customer page key code group member column col`)

// IsColumnWord reports whether name reads like the name of a column.
func IsColumnWord(name string) bool {
	if neo4jEnd.MatchString(name) {
		return true
	}
	plain := normalize(name)
	for _, suffix := range []string{"", "id", "name"} {
		if stem, ok := strings.CutSuffix(plain, suffix); ok && slices.Contains(words, stem) {
			return true
		}
	}
	lower := strings.ToLower(name)
	return strings.HasSuffix(lower, "_id") || strings.HasSuffix(lower, ".id") || strings.HasSuffix(lower, " id")
}

// roles often name columns, but may also be the labels of a small graph.
var roles = strings.Fields(`account airport article artist author book boss borrower buyer category character child
	city class client clerk comic company compound country course customer dependency dependent director disease
	doctor domain drug employee employer entity film followed follower following friend gene hero host influencer
	institution lender link manager mentee mentor module movie neighbor neighbour organization owner package
	partner patient payee payer pet place player pollinator plant predator predecessor prerequisite prey
	project recipient repo repository school seller sender server site song species station student successor
	supervisor supplier synonym tag task teacher team term topic url user vendor winner loser word
	von nach quelle ziel origen destino origem cible`)

// IsRole reports whether name ends in a word for a kind of thing, not for one thing.
func IsRole(name string) bool {
	all := splitWords(name)
	return len(all) > 0 && slices.Contains(roles, all[len(all)-1])
}

// IsNeo4jID reports whether name marks ids in a Neo4j import header.
func IsNeo4jID(name string) bool { return neo4jEnd.MatchString(name) }

// IsVertexTable recognises the header of a node file of Neo4j or Gephi.
func IsVertexTable(names []string) bool {
	if _, known := Known(names); known || len(names) == 0 {
		return false
	}
	isNodeID := func(name string) bool {
		match := neo4jEnd.FindStringSubmatch(name)
		return match != nil && match[1] == ""
	}
	return slices.ContainsFunc(names, isNodeID) || len(names) > 1 && normalize(names[0]) == "id" && normalize(names[1]) == "label"
}

// Vertex returns the position of the ids in a table of vertices.
func Vertex(names []string) int {
	if i := slices.IndexFunc(names, neo4jEnd.MatchString); i >= 0 {
		return i
	}
	if i := slices.IndexFunc(names, func(name string) bool { return normalize(name) == "id" }); i >= 0 {
		return i
	}
	if len(names) > 1 && names[0] == "" && names[1] != "" {
		return 1
	}
	return 0
}

// CheckNotComposite refuses a Neo4j header that spreads an id over several columns.
func CheckNotComposite(names []string) error {
	seen := map[string]bool{}
	for _, name := range names {
		if match := neo4jEnd.FindStringSubmatch(name); match != nil {
			end := strings.ToUpper(match[1])
			if seen[end] {
				return errors.New("the header has Neo4j's composite ids, with several :" + end + "ID columns, which cannot be read: join them into one column")
			}
			seen[end] = true
		}
	}
	return nil
}
