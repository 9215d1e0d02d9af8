package columns

import (
	"regexp"
	"slices"
	"strings"
)

// Meaning is what the name of a column says of its cells.
type Meaning uint8

// The meanings. A Record or a Category is a vertex in one table and describes the
// edge in the next. Those from RowID on are not the ends of edges.
const (
	Unknown  Meaning = iota
	Thing            // user, item_id
	Record           // name, trip_id
	Category         // cell_type, protocol
	RowID            // id, edge_id
	Time             // year, created_at
	Measure          // match_weight, lat
	Relation         // predicate, edge_type
)

func (m Meaning) String() string {
	return [...]string{"anything", "a vertex", "a record", "a category", "the id of a row", "a time", "a value", "the kind of an edge"}[m]
}

var meanings = [...][]string{
	Thing: slices.Concat(roles, strings.Fields(`actor counterparty gene item merchant node paper parent person product protein vertex`)),
	Record: strings.Fields(`call contact event fid flight game gid hash line match message name number objectid order osmid pair payment record
		ref rental ride road route segment trade transaction transfer trip tx txid txn uuid`),
	Category: strings.Fields(`dataset highway kind label layer method mode port proto protocol set status type`),
	RowID:    strings.Fields(`edge link`),
	Time: strings.Fields(`at created date datetime day effective epoch hour month seen since starttime time timestamp ts
		updated valid week year`),
	Measure: strings.Fields(`age amount bp bytes capacity chr chrom confidence cost count depth dist distance duration freq frequency lat latitude
		len length lng lon longitude packets pkts pos price prob probability pvalue qty quantity rating score similarity size stars strand
		tripduration units val value w weight`),
	Relation: strings.Fields(`interaction predicate rel relation relationship`),
}

// idWords end the name of a column of ids. vertexWords and addressWords may stand anywhere in it.
var (
	idWords      = strings.Fields(`id ids idx index key uid uuid seqid`)
	vertexWords  = strings.Fields(`node vertex interactor gene protein entity`)
	addressWords = strings.Fields(`account addr address email host ip mac url user wallet`)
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

func meaningOfWords(all []string) Meaning {
	if len(all) == 0 {
		return Unknown
	}
	switch rest, last := all[:len(all)-1], all[len(all)-1]; {
	case last == "id" && len(rest) == 0:
		return RowID
	case last == "id", last == "name" && meaningOfWords(rest) == Thing:
		return meaningOfWords(rest)
	case (last == "type" || last == "kind") && isAmong(rest, meanings[Record], meanings[RowID], meanings[Relation]):
		return Relation // of the row itself, unlike cell_type
	default:
		return Meaning(max(0, slices.IndexFunc(meanings[:], func(words []string) bool { return slices.Contains(words, last) })))
	}
}
