package fields

import (
	"errors"
	"math/big"
	"strconv"
	"strings"
	"testing"
)

func FuzzParseID(f *testing.F) {
	for _, id := range []string{"0", "007", "+7", "7.0", "7.5", "1e+05", "1.25E7", "1.000", "18446744073709551615", "18446744073709551616", "1e999"} {
		f.Add(id)
	}
	f.Fuzz(func(t *testing.T, id string) {
		value, how := ParseID([]byte(id))
		plainValue, err := strconv.ParseUint(id, 10, 64)
		if isPlain := err == nil && strconv.FormatUint(plainValue, 10) == id; isPlain != (how == Plain) {
			t.Errorf("%q has spelling %d", id, how)
		}
		if how != NotInteger {
			if exact, ok := new(big.Rat).SetString(strings.TrimLeft(id, "+")); how != Padded && (!ok || exact.Cmp(new(big.Rat).SetUint64(value)) != 0) {
				t.Errorf("%q is not %d", id, value)
			}
		}
		digits, _ := CutDigits([]byte(id))
		want, err := strconv.ParseUint(string(digits), 10, 64)
		got, n := DigitsAt(append([]byte(id), make([]byte, ReadAhead)...), 0)
		if len(digits) < ReadAhead && (err == nil && (got != want || n != len(digits)) || errors.Is(err, strconv.ErrRange) && n != 0) {
			t.Errorf("digitsAt(%q) = %d, %d", id, got, n)
		}
	})
}
