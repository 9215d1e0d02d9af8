package formats

import (
	"bytes"
	"cmp"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// NetworkX writes lists with any delimiter, and labels may hold any sign, so GO:1|GO:2
// can be cut in two ways. The right one shows itself: each vertex starts one row, and
// the neighbours are vertices.

// signs matches what could be a delimiter. Brackets and quotes belong to ids.
const signs = `[^\pL\pN\pM\x{fffd}()\[\]{}"'\n]+`

var (
	anySigns     = regexp.MustCompile(signs)
	signsAtEnd   = regexp.MustCompile(signs + `$`)
	betweenTuple = regexp.MustCompile(`\)(` + signs + `)\(`)
)

// fit says how well some way of cutting rows makes them adjacency lists.
type fit struct {
	// neighbours counts the distinct ids after the first of a row, and known those
	// of them that start a row.
	neighbours, known int
	// isDistinct is set if no two rows start alike.
	isDistinct bool
}

func (l lists) fit() (f fit) {
	heads, neighbours := map[string]bool{}, map[string]bool{}
	for _, list := range l {
		heads[list[0]] = true
	}
	for _, list := range l {
		for _, word := range list[1:] {
			if !neighbours[word] && heads[word] {
				f.known++
			}
			neighbours[word] = true
		}
	}
	f.neighbours, f.isDistinct = len(neighbours), len(heads) == len(l)
	return f
}

// isClosed reports whether every neighbour has one row, as in a whole file of NetworkX.
func (f fit) isClosed() bool { return f.isDistinct && f.neighbours > 0 && f.known == f.neighbours }

func (f fit) beats(other fit, isFromNetworkX bool) bool {
	switch {
	case f.isClosed() != other.isClosed():
		return f.isClosed()
	case f.isDistinct != other.isDistinct && isFromNetworkX:
		return f.isDistinct
	}
	return f.known > other.known
}

// candidates returns the commonest runs of signs in some rows.
func candidates(rows [][]byte) []string {
	const most, rowBytes = 8, 256
	uses := map[string]int{}
	for _, row := range rows {
		for _, run := range anySigns.FindAll(row[:min(len(row), rowBytes)], -1) {
			uses[cmp.Or(strings.Trim(string(run), " "), " ")]++
		}
	}
	runs := slices.SortedFunc(maps.Keys(uses), func(a, b string) int { return cmp.Or(uses[b]-uses[a], len(b)-len(a), cmp.Compare(a, b)) })
	return runs[:min(len(runs), most)]
}

// otherDelimiter returns a delimiter that fits the rows better than the usual
// separators do, or else any doubt about those.
func otherDelimiter(rows [][]byte, separators string, isFromNetworkX, isWhole bool) (delimiter, doubt string) {
	words, runs := listsOf(rows, separators).trimmed(), candidates(rows)
	usual := words.fit()
	// They separate nothing in "a|b", and too much in "a | b".
	isDelimiter := func(list []string) bool { return len(list) == 1 || len(list) > 2 && slices.Contains(runs, list[1]) }
	isUseless := all(words, isDelimiter)
	if !isUseless && all(rows, isNumeric) {
		return "", ""
	}
	best := usual
	for _, run := range runs {
		if slices.ContainsFunc(rows, func(row []byte) bool { return bytes.HasPrefix(row, []byte(run)) }) {
			continue
		}
		split := splitAt(rows, run)
		f := split.fit()
		// Names and numbers hold signs such as - and . by chance.
		isLikely := len(run) > 1 || strings.ContainsAny(run, "|:,;") || run[0] <= ' '
		isSure := f.isClosed() || f.isDistinct && (isLikely && f.known > 0 || len(split.widths()) > 2)
		isEnough := isUseless && (run == "|" || run[0] < ' ' || isLikely && f.known > 0)
		if (isSure || isEnough) && (isUseless && delimiter == "" || f.beats(best, isFromNetworkX)) {
			delimiter, best = run, f
		}
	}
	switch {
	case delimiter == "" && isUseless && len(runs) > 0:
		doubt = fmt.Sprintf("the first rows are lone vertices, unless a sign such as %q separates their ids: then name it with --delimiter", runs[0])
	case isFromNetworkX && !all(rows, isNumeric) && (!best.isDistinct || isWhole && best.known < best.neighbours):
		doubt = "NetworkX gives each vertex one row, and this file does not: if its labels hold its delimiter, write it again with another"
	}
	return delimiter, doubt
}

// tupleDelimiter returns what stands between (0, 0) and (0, 1), unless that is a space.
func tupleDelimiter(rows [][]byte) string {
	if match := betweenTuple.FindSubmatch(bytes.Join(rows, []byte{'\n'})); match != nil {
		return strings.Trim(string(match[1]), " \t")
	}
	return ""
}

// multilineDelimiter returns the delimiter of rows in the form of NetworkX's
// write_multiline_adjlist, or "" if they are not in it:
//
//	a|2
//	b|{}
//	c|{'weight': 3}
func multilineDelimiter(rows [][]byte, isFromNetworkX bool) string {
	var shared []byte // the end of all the ids with their delimiters
	promised, hasEdges := 0, false
	for i, row := range rows {
		start, _, hasBrace := bytes.Cut(row, []byte{'{'})
		var err error
		if promised > 0 && hasBrace {
			promised, hasEdges = promised-1, true
		} else if start = bytes.TrimRight(row, "0123456789"); promised > 0 {
			return ""
		} else if promised, err = strconv.Atoi(string(row[len(start):])); err != nil {
			return ""
		}
		if i == 0 {
			shared = signsAtEnd.Find(start)
		}
		for !bytes.HasSuffix(start, shared) {
			shared = shared[1:]
		}
	}
	// Without edges, only NetworkX's comment tells "a 0" from an edge to 0.
	if !hasEdges && (!isFromNetworkX || promised > 0) {
		return ""
	}
	return string(shared)
}
