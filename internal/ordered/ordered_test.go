package ordered

import (
	"errors"
	"runtime"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/sdfs-big/sdfs-big/internal/bug"
)

// feed starts the numbers below count, and drains the ring.
func feed(ring *Ring[int], count int) error {
	defer ring.Close()
	for i := range count {
		slot, err := ring.Next()
		if err != nil {
			return err
		}
		*slot = i
		ring.Start()
	}
	return ring.Drain()
}

func TestDeliversInOrderWithBoundedWorkers(t *testing.T) {
	for _, c := range []struct{ slots, workers int }{{1, 1}, {1, 4}, {4, 1}, {5, 2}, {64, 64}} {
		var active atomic.Int32
		delivered := 0
		square := func(slot *int) {
			if now := active.Add(1); int(now) > c.workers {
				t.Errorf("%+v: %d at work", c, now)
			}
			for range *slot % 7 {
				runtime.Gosched()
			}
			*slot *= *slot
			active.Add(-1)
		}
		ring := New(make([]int, c.slots), c.workers, square, func(slot *int) error {
			if *slot != delivered*delivered {
				t.Errorf("%+v: item %d is %d", c, delivered, *slot)
			}
			delivered++
			return nil
		})
		if err := feed(ring, 1000); err != nil || delivered != 1000 {
			t.Errorf("%+v: %d delivered: %v", c, delivered, err)
		}
	}
}

func TestAnErrorEndsDeliveryAndCloseWaits(t *testing.T) {
	failure := errors.New("full")
	var worked atomic.Int32
	ring := New(make([]int, 4), 4, func(*int) { worked.Add(1) }, func(slot *int) error {
		if *slot > 10 {
			t.Errorf("%d was delivered after the error", *slot)
		} else if *slot == 10 {
			return failure
		}
		return nil
	})
	if err := feed(ring, 100); !errors.Is(err, failure) || worked.Load() != 14 {
		t.Errorf("%d worked on: %v", worked.Load(), err)
	}
}

func divide(slot *int) { *slot = 1 / (*slot - 5) }

func TestAWorkersPanicReachesTheCallerWithItsStack(t *testing.T) {
	ring := New(make([]int, 3), 3, divide, func(*int) error { return nil })
	caught := bug.Catch(func() { t.Errorf("feed returned %v", feed(ring, 10)) })
	if caught == nil || !strings.Contains(caught.What, "divide by zero") || !strings.Contains(string(caught.Stack), "ordered.divide") {
		t.Errorf("caught %v", caught)
	}
}
