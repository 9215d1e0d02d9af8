package builder

import (
	"testing"

	"github.com/sdfs-big/sdfs-big/convert/internal/ram"
)

// Each time that the set is too small means one more reading of all statements.
func TestTheSetTakesMemoryFromRunsThatLeaveTooLittle(t *testing.T) {
	const limit, runs = 10 << 20, 9 << 20
	for wanted, staysResident := range map[uint64]bool{50_000: true, 500_000: false} {
		budget, isResident := ram.New(limit), true
		defer budget.Close()
		budget.Reclaim = func() error {
			budget.Return(runs)
			isResident = false
			return nil
		}
		if err := budget.Reserve(runs); err != nil {
			t.Fatal(err)
		}
		set, err := (&Builder{budget: budget, config: Config{SetBytes: limit}}).newSet(wanted)
		if err != nil || uint64(len(set)) != wanted || isResident != staysResident {
			t.Errorf("%d of %d slots, resident runs %v, error %v", len(set), wanted, isResident, err)
		}
	}
}
