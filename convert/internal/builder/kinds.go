package builder

import (
	"cmp"
	"context"
	"hash/maphash"
	"slices"

	"github.com/sdfs-big/sdfs-big/convert/internal/extsort"
	"github.com/sdfs-big/sdfs-big/convert/internal/ram"
	"github.com/sdfs-big/sdfs-big/convert/internal/record"
)

// In a multigraph of RDF, SIF or GFA, an edge is parallel only to one of another
// record.Kind. A sort key has no room for that, and a set of all edges would grow with
// them. So such edges are stored with their kinds, and go through a set of fixed size
// at the end, one share of the hashes at a time. Those that are new become keys.

const (
	// maxKindedKeys keeps the queue of kinds within the memory of a reader.
	maxKindedKeys = 1 << 16
	// minSlots is so many that no share overflows the set by chance.
	minSlots = 1 << 11
)

// runKeys returns how many keys a run can have.
func (b *Builder) runKeys() int {
	if b.kinds != nil {
		return min(cap(b.pending)/2, maxKindedKeys)
	}
	return cap(b.pending)
}

// queueKinds notes the kinds of the count keys that a batch is about to add.
func (b *Builder) queueKinds(batch *record.Batch, count int) error {
	if b.kinds == nil {
		if len(batch.Kinds) == 0 {
			return nil
		}
		if err := b.Flush(); err != nil {
			return err
		}
	}
	b.tally.HasKinds = true
	b.kinds = append(append(b.kinds, batch.Kinds...), make([]record.Kind, count-len(batch.Kinds))...)
	return nil
}

func (b *Builder) storeWithKinds() error {
	n := len(b.pending)
	both := b.pending[:2*n]
	for i := n - 1; i >= 0; i-- {
		both[2*i], both[2*i+1] = both[i], uint64(b.kinds[i])
	}
	if b.kinds = slices.Delete(b.kinds, 0, n); b.tally.Coded {
		return b.sorter.Store(both, codesWithKinds)
	}
	return b.sorter.Store(both, idsWithKinds)
}

// kinded is an edge and its kind. In the set, record.NoKind marks a free slot.
type kinded struct {
	key  uint64
	kind record.Kind
}

// DropRepeats is Flush for the end of the input. It leaves no kinds in the runs, and
// the Builder cannot be saved before it has succeeded.
func (b *Builder) DropRepeats(ctx context.Context) error {
	if err := b.Flush(); err != nil || !b.tally.HasKinds {
		return err
	}
	b.kinds = nil
	runs, err := b.sorter.Runs()
	if err != nil {
		return err
	}
	runs = slices.DeleteFunc(runs, func(run extsort.Run) bool { return run.Tag != idsWithKinds && run.Tag != codesWithKinds })
	var wanted uint64 // slots, which leave a third free
	for _, run := range runs {
		b.sorter.Drop(run)
		wanted += run.Keys / 2 * 3 / 2
	}
	if b.tally.Coded {
		if err := b.bitmap.Seal(); err != nil {
			return err
		}
	}
	// What is held back for the later steps is free until then.
	b.budget.Return(b.reserved)
	set, err := b.newSet(wanted)
	if err != nil {
		return err
	}
	shares, seed := (wanted+uint64(len(set))-1)/uint64(len(set)), maphash.MakeSeed()
	for share := range shares {
		clear(set)
		isNew := func(e kinded) bool {
			hash := maphash.Comparable(seed, e)
			return hash%shares == share && (e.kind == record.NoKind || insert(set, e, hash/shares))
		}
		for _, run := range runs {
			err := b.sorter.Read(run, func(both []uint64) error { return b.addNew(both, run.Tag, isNew) })
			if err = cmp.Or(err, ctx.Err()); err != nil {
				return err
			}
		}
	}
	ram.Free(b.budget, set)
	return cmp.Or(b.budget.Reserve(b.reserved), b.Flush())
}

// newSet returns the slots that are wanted, or as many as there is room for.
func (b *Builder) newSet(wanted uint64) ([]kinded, error) {
	// A slot takes 16 bytes, and the rest is for reading the runs.
	const slotBytes, fewShares = 20, 4
	wanted = min(wanted, b.config.SetBytes/slotBytes)
	// Runs that just fit in memory would leave a tiny set, and be read once for each share.
	if wanted > fewShares*(b.budget.Room()/slotBytes) {
		if err := b.budget.Reclaim(); err != nil {
			return nil, err
		}
	}
	return ram.Make[kinded](b.budget, int(max(minSlots, min(wanted, b.budget.Room()/slotBytes))))
}

// addNew adds the keys of some stored edges, if they are new.
func (b *Builder) addNew(both []uint64, tag extsort.Tag, isNew func(kinded) bool) error {
	if len(b.pending)+len(both) > cap(b.pending) {
		if err := b.Flush(); err != nil {
			return err
		}
	}
	for i := 0; i < len(both); i += 2 {
		if tag == idsWithKinds && b.tally.Coded {
			b.idsToCodes(both[i : i+1])
		}
		e := kinded{both[i], record.Kind(both[i+1])}
		if e.kind != record.NoKind && b.tally.Mirrored && b.layout == withDirection {
			e.key &^= 1 // the kind says all that the direction would
		}
		if isNew(e) {
			b.pending = append(b.pending, e.key)
		}
	}
	return nil
}

// insert adds an edge to a set by linear probing, and reports whether it was new.
func insert(set []kinded, e kinded, hash uint64) bool {
	for at := int(hash % uint64(len(set))); set[at] != e; at = (at + 1) % len(set) {
		if set[at].kind == record.NoKind {
			set[at] = e
			return true
		}
	}
	return false
}
