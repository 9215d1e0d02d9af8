package column

import "math/bits"

// A number is one token, which holds its top bits, and 0 to 4 extra bytes with
// the rest. Tokens and extras are compressed apart, as their statistics differ.
const (
	oneExtra    = 128 // tokens below it stand for themselves
	twoExtras   = 192
	threeExtras = 224
	fourExtras  = 255

	// plainRun tokens in a row without extras are copied without a look at each.
	plainRun = 32
)

// tokenMeaning decodes a token without a branch.
type tokenMeaning struct {
	top, mask uint32
	extras    uint64
}

var meanings = func() (table [256]tokenMeaning) {
	for token := range uint32(len(table)) {
		extras, first := uint64(0), uint32(0)
		for i, start := range [...]uint32{oneExtra, twoExtras, threeExtras, fourExtras} {
			if token >= start {
				extras, first = uint64(i+1), start
			}
		}
		table[token] = tokenMeaning{(token - first) << (8 * extras), 1<<(8*extras) - 1, extras}
	}
	return table
}()

// tokenOfWidth is the first token for numbers of so many bits, and their extras.
var tokenOfWidth = func() (table [64]struct{ first, extras uint8 }) {
	for width := range table {
		switch t := &table[width]; {
		case width > 28:
			t.first, t.extras = fourExtras, 4
		case width > 21:
			t.first, t.extras = threeExtras, 3
		case width > 14:
			t.first, t.extras = twoExtras, 2
		case width > 7:
			t.first, t.extras = oneExtra, 1
		}
	}
	return table
}()

func (e *Encoder) appendTokens(dst []byte, values []uint32) []byte {
	e.tokens, e.extras = Resize(e.tokens, len(values)), Resize(e.extras, 4*len(values))
	tokens, extras, used := e.tokens, e.extras, 0
	for i, v := range values {
		t := tokenOfWidth[bits.Len32(v)]
		tokens[i] = t.first + byte(uint64(v)>>(8*t.extras&63))
		le.PutUint32(extras[used:used+4], v)
		used += int(t.extras)
	}
	dst = le.AppendUint32(e.AppendBytes(dst, tokens), uint32(used))
	return e.AppendBytes(dst, extras[:used])
}

func (d *Decoder) untoken(values []uint32, data []byte) (rest []byte, err error) {
	d.tokens = Resize(d.tokens, len(values)+slack)[:len(values)]
	if data, err = d.Bytes(d.tokens, data); err != nil {
		return nil, err
	}
	if len(data) < 4 || uint64(le.Uint32(data)) > 4*uint64(len(values)) {
		return nil, errMalformed
	}
	// The buffer has room for any tokens, so that the count is checked only once.
	d.extras = Resize(d.extras, 4*len(values)+slack)
	count := uint64(le.Uint32(data))
	if data, err = d.Bytes(d.extras[:count], data[4:]); err != nil {
		return nil, err
	}
	if expandFast(values, d.tokens, d.extras) != count {
		return nil, errMalformed
	}
	return data, nil
}

// expandTokens returns the number of extra bytes that the tokens called for.
func expandTokens(values []uint32, tokens, extras []byte) (used uint64) {
	for len(tokens) >= plainRun {
		in, out := (*[plainRun]byte)(tokens), (*[plainRun]uint32)(values)
		if (le.Uint64(in[0:])|le.Uint64(in[8:])|le.Uint64(in[16:])|le.Uint64(in[24:]))&0x8080808080808080 == 0 {
			for i := 0; i <= plainRun-4; i += 4 {
				out[i], out[i+1], out[i+2], out[i+3] = uint32(in[i]), uint32(in[i+1]), uint32(in[i+2]), uint32(in[i+3])
			}
		} else {
			used = expandEach(out[:], in[:], extras, used)
		}
		tokens, values = tokens[plainRun:], values[plainRun:]
	}
	return expandEach(values, tokens, extras, used)
}

func expandEach(values []uint32, tokens, extras []byte, used uint64) uint64 {
	values = values[:len(tokens)]
	for i, token := range tokens {
		m := &meanings[token]
		values[i] = m.top | le.Uint32(extras[used:used+4])&m.mask
		used += m.extras
	}
	return used
}
