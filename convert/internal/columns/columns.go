// Package columns knows what the names of a table's columns mean, and finds the
// columns that flags name.
package columns

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/sdfs-big/sdfs-big/internal/hint"
)

// Pick returns the positions, from 0, of the two columns that want gives by name or
// by position from 1. In a table without a header, the names are empty strings.
func Pick(names, want []string) (index [2]int, err error) {
	if err := Check(want); err != nil {
		return index, err
	}
	for i, w := range want {
		if index[i], err = find("--columns", names, w); err != nil {
			return index, err
		}
	}
	if index[0] == index[1] {
		return index, hint.Errorf("--columns names column %d twice", index[0]+1)
	}
	return index, nil
}

// Spaces returns the id spaces that a Neo4j header gives two columns, or empty strings.
func Spaces(names []string, index [2]int) [2]string {
	from, to := Space(names[index[0]]), Space(names[index[1]])
	if from == "" && to == "" {
		return [2]string{}
	}
	return [2]string{cmp.Or(from, "global"), cmp.Or(to, "global")}
}

// Check returns an error unless want is empty or could name two columns.
func Check(want []string) error {
	if len(want) != 0 && (len(want) != 2 || want[0] == "" || want[1] == "") {
		return hint.Errorf("--columns takes two names or positions, such as source,target or 1,3, not %q", strings.Join(want, ","))
	}
	return nil
}

// StartsWithIndex reports whether the first of three or more columns is named as
// the index of the rows, as pandas and R write it. row,col,value has no index.
func StartsWithIndex(names []string) bool {
	indexes := []string{"", "unnamed0", "index", "indexlevel0", "row", "rowid", "rowname", "rownames", "edge", "edgeid", "no", "nr"}
	return len(names) > 2 && names[1] != "" && slices.Contains(indexes, normalize(names[0])) &&
		!slices.ContainsFunc(names[1:], func(name string) bool { return strings.HasPrefix(normalize(name), "col") })
}

func find(flag string, names []string, want string) (int, error) {
	want = strings.TrimSpace(want)
	if position, err := strconv.Atoi(want); err == nil && position >= 1 && position <= len(names) {
		return position - 1, nil
	}
	for _, same := range []func(string) bool{
		func(name string) bool { return name == want },
		func(name string) bool { return strings.EqualFold(strings.TrimLeft(name, "#% "), want) },
		func(name string) bool { before, _, typed := strings.Cut(name, ":"); return typed && before == want },
	} {
		if i := slices.IndexFunc(names, same); i >= 0 {
			if slices.ContainsFunc(names[i+1:], same) {
				return 0, hint.Errorf("several columns are called %q: give "+flag+" their positions", want)
			}
			return i, nil
		}
	}
	if strings.Join(names, "") == "" {
		return 0, hint.Errorf(flag+": no column %q; there is no header, and the positions are 1 to %d", want, len(names))
	}
	return 0, hint.Errorf(flag+": no column %q among %s (positions 1 to %d)", want, list(names), len(names))
}

func list(names []string) string {
	const most = 20
	if len(names) > most {
		return fmt.Sprintf("%.40q and %d more", names[:most], len(names)-most)
	}
	return fmt.Sprintf("%.40q", names)
}
