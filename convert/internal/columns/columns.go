// Package columns picks the two columns of a table that hold the ends of its
// edges, for text and Parquet alike.
package columns

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/sdfs-big/sdfs-big/internal/hint"
)

// Choice says where the ends of an edge are.
type Choice struct {
	// Index holds the two positions, from 0.
	Index [2]int
	// Spaces holds the id spaces of a Neo4j import header, or empty strings.
	Spaces [2]string
	// Named is false if nothing but their position speaks for the columns.
	Named bool
}

// Pick chooses two of the columns with the given names, which are empty strings
// in a table without a header. want is empty, or holds two names or positions
// from 1. Unasked, it takes a known pair such as Source and Target, or else the
// first two columns that are not a row index.
func Pick(names, want []string) (Choice, error) {
	choice := Choice{Index: [2]int{0, 1}}
	if len(want) > 0 {
		if err := Check(want); err != nil {
			return choice, err
		}
		for i, w := range want {
			var err error
			if choice.Index[i], err = find("--columns", names, w); err != nil {
				return choice, err
			}
		}
		if choice.Index[0] == choice.Index[1] {
			return choice, hint.Errorf("--columns names column %d twice", choice.Index[0]+1)
		}
		choice.Named = true
	} else if index, ok := Known(names); ok {
		choice.Index, choice.Named = index, true
	} else if err := choice.byPosition(names); err != nil {
		return choice, err
	}
	choice.Spaces = [2]string{Space(names[choice.Index[0]]), Space(names[choice.Index[1]])}
	if choice.Spaces != [2]string{} {
		for i, space := range choice.Spaces {
			if space == "" {
				choice.Spaces[i] = "global"
			}
		}
	}
	return choice, nil
}

// Check returns an error unless want is empty or could name two columns.
func Check(want []string) error {
	if len(want) != 0 && (len(want) != 2 || want[0] == "" || want[1] == "") {
		return hint.Errorf("--columns takes two names or positions, such as source,target or 1,3, not %q", strings.Join(want, ","))
	}
	return nil
}

func (c *Choice) byPosition(names []string) error {
	if len(names) < 2 {
		return fmt.Errorf("an edge needs two columns, and there is only %d", len(names))
	}
	if len(names) == 2 || names[1] == "" {
		return nil
	}
	if index, ok := Numbered(names); ok {
		c.Index = index
		return nil
	}
	switch normalize(names[0]) {
	case "", "unnamed0", "index", "indexlevel0", "row", "rowid", "rowname", "rownames", "edge", "edgeid", "no", "nr":
		if !slices.ContainsFunc(names[1:], func(name string) bool { return strings.HasPrefix(normalize(name), "col") }) {
			c.Index = [2]int{1, 2}
		}
	case "id", "time", "timestamp", "date", "year", "weight", "type":
		return hint.Errorf("cannot tell which of the columns %s hold the ends of the edges: name two with --columns", list(names))
	}
	return nil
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
				return 0, fmt.Errorf("several columns are called %q: give %s their positions", want, flag)
			}
			return i, nil
		}
	}
	if strings.Join(names, "") == "" {
		return 0, fmt.Errorf("%s: no column %q; there is no header, and the positions are 1 to %d", flag, want, len(names))
	}
	return 0, fmt.Errorf("%s: no column %q among %s (positions 1 to %d)", flag, want, list(names), len(names))
}

func list(names []string) string {
	const most = 20
	if len(names) > most {
		return fmt.Sprintf("%.40q and %d more", names[:most], len(names)-most)
	}
	return fmt.Sprintf("%.40q", names)
}
