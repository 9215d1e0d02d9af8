package columns

import (
	"errors"
	"regexp"
	"slices"
	"strings"
)

// Meaning is what the name of a column says of its cells.
type Meaning uint8

// The meanings. Those from RowName on are not the ends of edges.
const (
	Unknown  Meaning = iota
	Thing            // user, item_id
	RowName          // id, edge_id
	Time             // year, created_at
	Measure          // match_weight, lat
	Relation         // predicate, edge_type
)

func (m Meaning) String() string {
	return [...]string{"anything", "a vertex", "the id of a row", "a time", "a value", "the kind of an edge"}[m]
}

var meanings = [...][]string{
	Thing:   slices.Concat(roles, strings.Fields(`actor gene item node paper parent person product protein vertex`)),
	RowName: strings.Fields(`edge link`),
	Time:    strings.Fields(`at date datetime day epoch hour month time timestamp ts week year`),
	Measure: strings.Fields(`age amount bp capacity chr chrom confidence cost count depth dist distance duration freq frequency lat latitude
		len length lng lon longitude port pos price prob probability pvalue quantity rating score similarity size stars strand val value w weight`),
	Relation: strings.Fields(`interaction kind predicate rel relation relationship type`),
}

// idWords end the name of a column of ids, and vertexWords may stand anywhere in it.
var (
	idWords     = strings.Fields(`id ids idx index key uid uuid seqid`)
	vertexWords = strings.Fields(`node vertex interactor gene protein entity`)
)

var nameWord = regexp.MustCompile(`\p{Lu}?\p{Ll}+|\p{Lu}+|\pL+|\d+`)

// wordsOf splits PULocationID into pu, location and id, and bus0 into bus and 0.
func wordsOf(name string) (all []string) {
	for rest := name; ; {
		at := nameWord.FindStringIndex(rest)
		if at == nil {
			return all
		}
		// The last of several capitals starts the next word.
		if at[1]-at[0] > 1 && at[1] < len(rest) && rest[at[1]]-'a' < 26 && rest[at[1]-1]-'A' < 26 {
			at[1]--
		}
		all, rest = append(all, strings.ToLower(rest[at[0]:at[1]])), rest[at[1]:]
	}
}

// MeaningOf goes by the last word of a name, less any "id".
func MeaningOf(name string) Meaning { return meaningOfWords(wordsOf(name)) }

// NamesIDs reports whether a name, such as manager_id, says that its cells are ids.
func NamesIDs(name string) bool {
	all := wordsOf(name)
	return len(all) > 0 && slices.Contains(idWords, all[len(all)-1])
}

func meaningOfWords(all []string) Meaning {
	if slices.Equal(all, []string{"id"}) {
		return RowName
	}
	if len(all) > 1 && all[len(all)-1] == "id" {
		all = all[:len(all)-1]
	}
	for meaning := Relation; meaning > Unknown && len(all) > 0; meaning-- {
		if slices.Contains(meanings[meaning], all[len(all)-1]) {
			return meaning
		}
	}
	return Unknown
}

// Rank says how much the rest of two paired names speaks for their being ends.
type Rank uint8

// The ranks, from the least.
const (
	OfMeasures Rank = iota // lat1, lat2
	OfAnything             // x, y
	OfThings               // bus0, bus1
	OfIDs                  // unique_id_l, unique_id_r; u, v
)

// Pair is two columns whose names differ only as the first and second of a kind.
type Pair struct {
	Index [2]int
	Rank  Rank
}

// arrows are marks that also say which end comes first. sides do not.
var (
	arrows = slices.Concat(ends, markPairs(`start/end begin/end orig/dest pickup/dropoff pu/do pre/post u/v f/t s/t s/o h/t o/d`))
	sides  = markPairs(`1/2 0/1 a/b l/r x/y i/j left/right ltable/rtable first/second parent/child bait/prey home/away winner/loser
		query/subject query/target query/reference query/ref q/s q/t`)
	// vague marks are as often coordinates or times, unless more of a name follows.
	vague = strings.Fields(`start begin pre pickup f o q 1 0 a l x left first home`)
)

func markPairs(list string) (all [][2]string) {
	for _, both := range strings.Fields(list) {
		first, second, _ := strings.Cut(both, "/")
		all = append(all, [2]string{first, second})
	}
	return all
}

// Pairs finds the names that come in pairs, in the order of their columns. V1 and
// V2 are no pair beside V3, since they only number the columns.
func Pairs(names []string) (pairs []Pair) {
	split := make([][]string, len(names))
	for i, name := range names {
		split[i] = wordsOf(name)
	}
	for i, a := range split {
		for j := i + 1; j < len(split); j++ {
			at := onlyDifference(a, split[j])
			if at < 0 || isSeries(split, a, split[j], at) || isAxis(split, a, at) {
				continue
			}
			if rank, _, ok := rankOf(a, split[j], at); ok {
				pairs = append(pairs, Pair{[2]int{i, j}, rank})
			} else if rank, isArrow, ok := rankOf(split[j], a, at); ok && isArrow {
				pairs = append(pairs, Pair{[2]int{j, i}, rank})
			} else if ok {
				pairs = append(pairs, Pair{[2]int{i, j}, rank})
			}
		}
	}
	return pairs
}

// onlyDifference returns the position of the one word that differs, or -1.
func onlyDifference(a, b []string) int {
	at := -1
	for i := range a {
		if len(a) != len(b) || a[i] != b[i] && at >= 0 {
			return -1
		}
		if a[i] != b[i] {
			at = i
		}
	}
	return at
}

func isSeries(all [][]string, a, b []string, at int) bool {
	isMember := func(word string) bool { return len(word) == 1 && strings.ContainsAny(word, "0123abc") }
	return isMember(a[at]) && slices.ContainsFunc(all, func(other []string) bool {
		return onlyDifference(a, other) == at && other[at] != b[at] && isMember(other[at])
	})
}

// isAxis recognises from_x beside from_y, but not x_id, where x is the mark.
func isAxis(all [][]string, a []string, mark int) bool {
	isAxisWord := func(word string) bool { return word == "x" || word == "y" || word == "z" }
	return slices.ContainsFunc(all, func(other []string) bool {
		at := onlyDifference(a, other)
		return at >= 0 && at != mark && isAxisWord(a[at]) && isAxisWord(other[at])
	})
}

// rankOf finds the marks in the words that differ. They may be stuck to the rest,
// as in fromnode or qseqid, but a single letter only to a word for an id.
func rankOf(a, b []string, at int) (rank Rank, isArrow, ok bool) {
	for i, marks := range slices.Concat(arrows, sides) {
		rest, ok := strings.CutPrefix(a[at], marks[0])
		if ok = ok && b[at] == marks[1]+rest; !ok {
			rest, ok = strings.CutSuffix(a[at], marks[0])
			ok = ok && b[at] == rest+marks[1]
		}
		if !ok || rest != "" && len(marks[0]) == 1 && !slices.Contains(idWords, rest) && !slices.Contains(vertexWords, rest) && rest != "name" {
			continue
		}
		stem := slices.Concat(a[:at], strings.Fields(rest), a[at+1:])
		return rankOfStem(stem, marks[0]), i < len(arrows), true
	}
	return 0, false, false
}

func rankOfStem(stem []string, mark string) Rank {
	if len(stem) == 0 {
		if slices.Contains(vague, mark) {
			return OfAnything
		}
		return OfIDs
	}
	last := stem[len(stem)-1]
	switch {
	case meaningOfWords(stem) > RowName, slices.Contains([]string{"start", "end"}, last):
		return OfMeasures
	case slices.Contains(idWords, last), slices.Contains(vertexWords, last), mark == "from", mark == "src":
		return OfIDs
	case mark == "x" && last != "name" && meaningOfWords(stem) != Thing:
		return OfAnything // pickup_x and pickup_y, but not the user_x and user_y of a join
	}
	return OfThings
}

// IsEndWord reports whether a name, such as src or to_id, is that of either end.
func IsEndWord(name string) bool { return hasMark(name, 0) || hasMark(name, 1) }

// IsSecondEnd reports whether a name is that of the end that an arc points to.
func IsSecondEnd(name string) bool { return hasMark(name, 1) }

func hasMark(name string, end int) bool {
	all := wordsOf(name)
	return len(all) > 0 && slices.ContainsFunc(arrows, func(marks [2]string) bool { return marks[end] == all[0] })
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
