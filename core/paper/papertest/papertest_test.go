package papertest_test

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/sdfs-big/sdfs-big/core"
	"github.com/sdfs-big/sdfs-big/core/paper"
	"github.com/sdfs-big/sdfs-big/core/paper/papertest"
	"github.com/sdfs-big/sdfs-big/core/verify"
	"github.com/sdfs-big/sdfs-big/internal/gen"
)

// literal is Maintain-DFS as in the paper's pseudocode, on a bare parent array.
// Each flaw breaks one clause of the contract.
type literal struct {
	flaw   string
	k      uint32
	parent []uint32
	stored []core.Edge
}

func (l *literal) Start(parent []uint32, k uint32, _ uint64) {
	l.k, l.parent, l.stored = k, slices.Clone(parent), nil
}

// path lists the ancestors of v from the root down to v.
func (l *literal) path(v uint32) []uint32 {
	path := []uint32{v}
	for ; l.parent[v] != v; v = l.parent[v] {
		path = append(path, l.parent[v])
	}
	slices.Reverse(path)
	return path
}

// branches returns the level of the fork, and the paths from there to the ends.
func (l *literal) branches(e core.Edge) (level uint32, toU, toV []uint32) {
	toU, toV = l.path(e.U), l.path(e.V)
	for len(toU) > 1 && len(toV) > 1 && toU[1] == toV[1] {
		level, toU, toV = level+1, toU[1:], toV[1:]
	}
	return level, toU, toV
}

func (l *literal) Insert(_ context.Context, e core.Edge) error {
	if l.flaw == "skips deep edges" && l.ForkLevel(e.U, e.V) >= l.k {
		return nil
	}
	l.stored = append(l.stored, e)
	for i := 0; i < len(l.stored); i++ {
		_, stays, falls := l.branches(l.stored[i])
		if len(stays) == 1 || len(falls) == 1 {
			continue
		}
		if len(falls) > len(stays) != (l.flaw == "lifts the lower end") {
			stays, falls = falls, stays
		}
		l.stored[i] = core.Edge{U: falls[0], V: falls[1]}
		above := stays[len(stays)-1]
		if l.flaw == "invents an edge" {
			above = stays[1]
		}
		for _, v := range slices.Backward(falls[1:]) {
			l.parent[v], above = above, v
		}
		if l.flaw == "lifts the lower end" || l.flaw == "invents an edge" {
			break // these need not end
		}
		i = -1
	}
	l.trim()
	return nil
}

func (l *literal) trim() {
	if l.flaw == "keeps everything" {
		return
	}
	var kept []core.Edge
	for _, e := range l.stored {
		level, toU, toV := l.branches(e)
		e = core.Edge{U: min(e.U, e.V), V: max(e.U, e.V)}
		if level < l.k && len(toU)+len(toV) > 3 && !slices.Contains(kept, e) && l.flaw != "keeps nothing" {
			kept = append(kept, e)
		}
	}
	l.stored = kept
}

func (l *literal) ForkLevel(u, v uint32) uint32 {
	level, _, _ := l.branches(core.Edge{U: u, V: v})
	if l.flaw == "counts levels from 1" {
		level++
	}
	return level
}

func (l *literal) Stored() uint64 { return uint64(len(l.stored)) }

func (l *literal) Parents(parent []uint32) { copy(parent, l.parent) }

func TestSoundProceduresPass(t *testing.T) {
	if err := papertest.CheckRestructurer(paper.NewBaswanaKhan(), 2000); err != nil {
		t.Error("Baswana and Khan's:", err)
	}
	if err := papertest.CheckRestructurer(&literal{}, 150); err != nil {
		t.Error("the pseudocode:", err)
	}
}

func TestEachFlawIsNamed(t *testing.T) {
	for flaw, want := range map[string]string{
		"lifts the lower end":  "no monotonic fall",
		"invents an edge":      "never given",
		"keeps nothing":        "I_T is broken",
		"keeps everything":     "more than k·n",
		"skips deep edges":     "has not fallen",
		"counts levels from 1": "ForkLevel",
	} {
		if err := papertest.CheckRestructurer(&literal{flaw: flaw}, 500); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("a procedure that %s: got %v, want %q", flaw, err, want)
		}
	}
}

// At k = 1 no stored edge can become a cross edge, so there is no order of
// repairs to differ in: the link-cut tree must give the pseudocode's own forest.
func TestBaswanaKhanMatchesThePseudocode(t *testing.T) {
	for seed := range uint64(200) {
		g := gen.Mixed(60, seed).Shuffled(seed)
		for _, algorithm := range []paper.Algorithm{paper.KLevEager, paper.KLevPlain} {
			got, _, err := paper.Search(t.Context(), algorithm, g, core.Options{K: 1})
			if err == nil {
				err = verify.Forest(t.Context(), g, got.Parent)
			}
			if err != nil {
				t.Fatal(err)
			}
			want, _, err := paper.SearchWith(t.Context(), algorithm, &literal{}, g, core.Options{K: 1})
			if err != nil {
				t.Fatal(err)
			}
			if !slices.Equal(got.Parent, want.Parent) {
				t.Fatalf("%s on %s: parents %v, want %v", algorithm, g.Name, got.Parent, want.Parent)
			}
		}
	}
}

func ExampleCheckRestructurer() {
	fmt.Println(papertest.CheckRestructurer(paper.NewBaswanaKhan(), 100))
	// Output: <nil>
}
