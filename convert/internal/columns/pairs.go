package columns

import (
	"cmp"
	"slices"
	"strings"
)

// Rank says how much the rest of two paired names speaks for their being ends.
type Rank uint8

// The ranks, from the least.
const (
	OfAttributes Rank = iota // lat1, lat2; valid_from, valid_to
	OfAnything               // x, y
	OfThings                 // bus0, bus1
	OfIDs                    // unique_id_l, unique_id_r; from_stop, to_stop
	OfEnds                   // from_address, to_address; u, v
)

// Pair is two columns whose names differ only as the first and second of a kind.
type Pair struct {
	Index [2]int
	Rank  Rank
}

// Has reports whether a column is one of the two.
func (p Pair) Has(column int) bool { return p.Index[0] == column || p.Index[1] == column }

// arrows are marks that also say which end comes first. sides do not.
var (
	arrows = slices.Concat(ends, markPairs(`start/end begin/end orig/dest pickup/dropoff pu/do pre/post u/v f/t s/t s/o h/t o/d`))
	sides  = markPairs(`1/2 0/1 a/b l/r x/y i/j left/right ltable/rtable first/second parent/child bait/prey s/d home/away winner/loser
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

// Pairs finds the names that come in pairs, the best first. V1 and V2 are no pair
// beside V3, since they only number the columns.
func Pairs(names []string) (pairs []Pair) {
	const widest = 200 // the search is cubic
	names = names[:min(len(names), widest)]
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
	slices.SortStableFunc(pairs, func(p, q Pair) int { return cmp.Compare(q.Rank, p.Rank) })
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
		return rankOfStem(stem, marks, at == 0), i < len(arrows), true
	}
	return 0, false, false
}

// rankOfStem judges two names by what they have in common.
func rankOfStem(stem []string, marks [2]string, isPrefix bool) Rank {
	if len(stem) == 0 {
		switch {
		case marks == [2]string{"u", "v"}:
			return OfEnds
		case slices.Contains(vague, marks[0]):
			return OfAnything
		}
		return OfIDs
	}
	last, meaning := stem[len(stem)-1], meaningOfWords(stem)
	isArrow := marks[0] == "start" || isSure(marks) && slices.Contains(ends, marks)
	switch {
	case meaning == Category, meaning > RowID, last == "start", last == "end":
		return OfAttributes
	case isArrow && isAmong(stem, idWords, vertexWords, addressWords):
		return OfEnds
	case slices.Contains(idWords, last), slices.Contains(vertexWords, last), isPrefix && (marks[0] == "from" || marks[0] == "src"):
		return OfIDs
	case marks[0] == "x" && last != "name" && meaning != Thing:
		return OfAnything // pickup_x and pickup_y, but not the user_x and user_y of a join
	}
	return OfThings
}

// isAmong reports whether each of the words is in one of the lists.
func isAmong(words []string, lists ...[]string) bool {
	all := slices.Concat(lists...)
	return !slices.ContainsFunc(words, func(word string) bool { return !slices.Contains(all, word) })
}

// IsEndWord reports whether a name, such as src or to_id, is that of either end.
func IsEndWord(name string) bool { return hasMark(name, 0) || hasMark(name, 1) }

// IsSecondEnd reports whether a name is that of the end that an arc points to.
func IsSecondEnd(name string) bool { return hasMark(name, 1) }

func hasMark(name string, end int) bool {
	all := wordsOf(name)
	return len(all) > 0 && slices.ContainsFunc(arrows, func(marks [2]string) bool { return marks[end] == all[0] })
}
