package fields

import (
	"bytes"
	"encoding/csv"
	"errors"
	"slices"
	"strings"
	"testing"
)

func (s *Splitter) texts() []string {
	var all []string
	for _, field := range s.Fields {
		all = append(all, string(field.Text))
	}
	return all
}

func TestSplit(t *testing.T) {
	for _, c := range []struct {
		delimiter byte
		row, want string
		lines     int
	}{
		{',', " a b ,\t, c\r\n", "a b||c", 1},
		{',', `"a,""b""" , " c "` + "\r", `a,"b"| c `, 1},
		{',', "\"a\r\nb\n\",c\n", "a\r\nb\n|c", 3},
		{',', `"a\"b",5'1",` + "\n", `a"b|5'1"|`, 1},
		{',', `"a\",b` + "\n", `a\|b`, 1},
		{'\t', "\ta\t\"b\" c\n", `|a|"b" c`, 1},
		{Blank, " a \t \"b c\"  d \n", "a|b c|d", 1},
		{Blank, "\n", "", 1},
	} {
		s := Splitter{Dialect: Dialect{Delimiter: c.delimiter}}
		n, err := s.Split([]byte(c.row+"next"), true)
		if got := strings.Join(s.texts(), "|"); got != c.want || n != len(c.row) || s.Lines != c.lines || err != nil {
			t.Errorf("%q: got %q, %d bytes, %d lines, %v", c.row, got, n, s.Lines, err)
		}
	}
	for _, row := range []string{"\"a,b\n", "\"a,b\"c,d\n"} {
		s := Splitter{Dialect: Dialect{Delimiter: ','}}
		if n, err := s.Split([]byte(row+"next"), true); n != len(row) || !errors.Is(err, ErrQuote) {
			t.Errorf("%q: %d bytes, %v", row, n, err)
		}
	}
}

// What encoding/csv writes comes back, and no part of it passes for a row.
func FuzzRoundTrip(f *testing.F) {
	f.Add("a,\"b\"\n", `c\`, uint8(5))
	f.Fuzz(func(t *testing.T, a, b string, cut uint8) {
		want := []string{a + "x", b + "\n"}
		var row bytes.Buffer
		if err := csv.NewWriter(&row).WriteAll([][]string{want}); err != nil {
			t.Fatal(err)
		}
		s := Splitter{Dialect: Dialect{Delimiter: ','}}
		if n, err := s.Split(row.Bytes(), false); n != row.Len() || err != nil || !slices.Equal(s.texts(), want) {
			t.Errorf("%q: got %q, %d bytes, %v", row.String(), s.texts(), n, err)
		}
		part := row.Bytes()[:int(cut)%row.Len()]
		if _, err := s.Split(part, false); !errors.Is(err, ErrIncomplete) {
			t.Errorf("%q: %v", part, err)
		}
	})
}
