package hint

import (
	"errors"
	"fmt"
	"io"
	"strings"
	"testing"
)

func TestOnlyTheWordingIsRespelled(t *testing.T) {
	inner := Errorf("%q is cut off (%w): pass --format", "3 --format", io.EOF)
	err := fmt.Errorf("%s: %w", "a --format.txt", Errorf("with --format %s, %w", "--format", inner))
	if got := Spell(t.Context(), err); got.Error() != err.Error() {
		t.Errorf("without a spelling: %v", got)
	}
	got := Spell(WithSpelling(t.Context(), strings.NewReplacer("--format", "--input-format")), err)
	const want = `a --format.txt: with --input-format --format, "3 --format" is cut off (EOF): pass --input-format`
	if got.Error() != want || !errors.Is(got, io.EOF) {
		t.Errorf("got  %v\nwant %s", got, want)
	}
}
