package numbering

import (
	"math/bits"
	"runtime"

	"github.com/sdfs-big/sdfs-big/convert/internal/ram"
)

// integers maps sparse ids to codes, by linear probing. An entry's ref is its
// code plus one. The table is between half and three quarters full.
type integers struct {
	slots []entry
	count int
}

// integerBytes is the most memory that an id takes in the table.
const integerBytes = 32

// place scales a hash to a table. It keeps the order of hashes, so growing the
// table reads and writes it from start to end.
func place(hash uint64, slots int) int {
	at, _ := bits.Mul64(hash, uint64(slots))
	return int(at)
}

func hashInteger(id uint64) uint64 {
	id *= 0x9e3779b97f4a7c15
	return (id ^ id>>32) * 0xd6e8feb86659fd93
}

// find returns the slot that holds id, or the free one where it belongs.
func find(slots []entry, id uint64, at int) *entry {
	for {
		if slot := &slots[at]; slot.key == id || slot.ref == 0 {
			return slot
		}
		if at++; at == len(slots) {
			at = 0
		}
	}
}

// reserve makes room for more ids.
func (t *integers) reserve(budget *ram.Budget, more int) error {
	if 4*(t.count+more) < 3*len(t.slots) {
		return nil
	}
	size := max(len(t.slots)*3/2, (t.count+more)*4/3+2*Group)
	slots, err := ram.Move(budget, t.slots, size, func(fresh, part []entry, _ int) {
		for _, e := range part {
			if e.ref != 0 {
				*find(fresh, e.key, place(hashInteger(e.key), len(fresh))) = e
			}
		}
	})
	if err == nil {
		t.slots = slots
	}
	return err
}

// intern looks up a group of ids, for which there must be room. codeFor gives
// the code of ids[i] if it is new.
func (t *integers) intern(ids []uint64, codes []uint32, codeFor func(i int) uint32) {
	// Loads that no branch depends on overlap their cache misses.
	var places [Group]int
	slots, touched := t.slots, uint64(0)
	for i, id := range ids {
		places[i] = place(hashInteger(id), len(slots))
		touched += slots[places[i]].ref + slots[min(places[i]+2, len(slots)-1)].ref
	}
	runtime.KeepAlive(touched) // or the compiler would drop the loads
	for i, id := range ids {
		slot := find(slots, id, places[i])
		if slot.ref == 0 {
			*slot = entry{key: id, ref: uint64(codeFor(i)) + 1}
			t.count++
		}
		codes[i] = uint32(slot.ref - 1)
	}
}

// sort turns the table into a list in ascending order.
func (t *integers) sort() {
	list := t.slots[:0]
	for _, e := range t.slots {
		if e.ref != 0 {
			list = append(list, e)
		}
	}
	t.slots = list
	sortEntries(list)
}
