package replay

import (
	"errors"
	"fmt"
	"slices"
	"testing"

	"github.com/sdfs-big/sdfs-big/convert/internal/record"
)

func TestBatchesMayBeCutDifferently(t *testing.T) {
	first := From(Position{})
	if _, err := first.Batch(record.Batch{Pairs: []record.Pair{{A: 1, B: 2}}, Text: []byte("abc"), Ends: []uint32{1, 3}}); err != nil {
		t.Fatal(err)
	}
	whole := record.Batch{Pairs: []record.Pair{{A: 1, B: 2}, {A: 3, B: 4}}, Text: []byte("abcdef"), Ends: []uint32{1, 3, 5, 6}}
	resumed, straight := From(first.Position()), From(Position{})
	if resumed.CaughtUp() {
		t.Error("it has caught up before any input")
	}
	rest, err := resumed.Batch(whole)
	if got := fmt.Sprintf("%v %s %v", rest.Pairs, rest.Text, rest.Ends); err != nil || got != "[{3 4}] def [2 3]" {
		t.Errorf("the rest is %s, with the error %v", got, err)
	}
	if _, err := straight.Batch(whole); err != nil || !resumed.CaughtUp() || resumed.Position() != straight.Position() {
		t.Errorf("the positions are %v and %v, with the error %v", resumed.Position(), straight.Position(), err)
	}
	whole.Ends[0] = 2
	if _, err := From(first.Position()).Batch(whole); !errors.Is(err, ErrDiffers) {
		t.Errorf("other labels of the same bytes give the error %v", err)
	}
}

func TestRanges(t *testing.T) {
	first := From(Position{})
	if isNew, err := first.Range("a", 1, 5); !isNew || err != nil {
		t.Fatal(isNew, err)
	}
	if isNew, err := From(first.Position()).Range("a", 1, 5); isNew || err != nil {
		t.Errorf("the same range is new: %v, with the error %v", isNew, err)
	}
	if _, err := From(first.Position()).Range("a", 1, 6); !errors.Is(err, ErrDiffers) {
		t.Errorf("another range gives the error %v", err)
	}
}

func TestKindsStayWithTheirEdges(t *testing.T) {
	first := From(Position{})
	if _, err := first.Batch(record.Batch{Pairs: []record.Pair{{A: 1}}, Text: []byte("ab"), Ends: []uint32{1, 2}}); err != nil {
		t.Fatal(err)
	}
	whole := record.Batch{Pairs: []record.Pair{{A: 1}, {A: 2}}, Text: []byte("abcd"), Ends: []uint32{1, 2, 3, 4}, Kinds: []record.Kind{5, 6, 7, 8}}
	if rest, err := From(first.Position()).Batch(whole); err != nil || !slices.Equal(rest.Kinds, []record.Kind{6, 8}) {
		t.Errorf("got %+v and %v", rest, err)
	}
}
