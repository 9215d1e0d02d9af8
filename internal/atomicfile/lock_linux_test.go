package atomicfile

import (
	"errors"
	"os"
	"path/filepath"
	"testing"
	"time"

	"golang.org/x/sys/unix"
)

// standIn replaces the system's locks for one test.
func standIn(t *testing.T, newFlock func(fd, how int) error, newFcntl func(fd int) error) {
	oldFlock, oldFcntl := flock, fcntlLock
	t.Cleanup(func() { flock, fcntlLock = oldFlock, oldFcntl })
	flock, fcntlLock = newFlock, newFcntl
}

// errNotSupp is the kernel's own ENOTSUPP, which Cray's DVS lets out.
const errNotSupp = unix.Errno(524)

func noFlock(int, int) error { return errNotSupp }
func noFcntl(int) error      { return unix.ENOSYS }

func openTwice(t *testing.T) (first, second *os.File) {
	path := filepath.Join(t.TempDir(), "lock")
	open := func() *os.File {
		file, err := os.OpenFile(path, os.O_RDWR|os.O_CREATE, 0o666)
		must(t, err)
		t.Cleanup(func() { file.Close() })
		return file
	}
	return open(), open()
}

func TestEitherKindOfLockKeepsASecondJobOut(t *testing.T) {
	holder := -1 // of the one lock of a system whose two kinds are the same
	take := func(fd int) error {
		if holder >= 0 {
			return unix.EAGAIN
		}
		holder = fd
		return nil
	}
	for name, c := range map[string]struct {
		flock func(int, int) error
		fcntl func(int) error
	}{
		"both":                   {unix.Flock, lockOpenFile},
		"flock fails":            {noFlock, lockOpenFile},
		"flock sees no one else": {func(int, int) error { return nil }, lockOpenFile},
		"fcntl fails":            {unix.Flock, noFcntl},
		"the two exclude each other": {func(fd, how int) error {
			if how != unix.LOCK_UN {
				return take(fd)
			}
			holder = -1
			return nil
		}, take},
	} {
		t.Run(name, func(t *testing.T) {
			standIn(t, c.flock, c.fcntl)
			first, second := openTwice(t)
			must(t, TryLock(first))
			if err := TryLock(second); !errors.Is(err, ErrLocked) {
				t.Fatalf("the second lock gave %v", err)
			}
			must(t, first.Close())
			holder = -1
			must(t, TryLock(second))
			holder = -1
		})
	}
}

func TestAJobOfRelease1IsSeenAndSeesUs(t *testing.T) {
	old, ours := openTwice(t)
	must(t, unix.Flock(int(old.Fd()), unix.LOCK_EX))
	if err := TryLock(ours); !errors.Is(err, ErrLocked) {
		t.Errorf("our lock gave %v", err)
	}
	must(t, unix.Flock(int(old.Fd()), unix.LOCK_UN))
	must(t, TryLock(ours))
	if unix.Flock(int(old.Fd()), unix.LOCK_EX|unix.LOCK_NB) == nil {
		t.Error("its lock was granted")
	}
}

func TestWithoutLocksLitterGoesByItsAge(t *testing.T) {
	standIn(t, noFlock, noFcntl)
	if file, _ := openTwice(t); !errors.Is(TryLock(file), errors.ErrUnsupported) {
		t.Fatalf("the lock gave %v", TryLock(file))
	}
	onBothFileSystems(t, func(t *testing.T, dir string) {
		path := filepath.Join(dir, "out")
		partial := func(written time.Time) string {
			name := hiddenName(path)
			must(t, errors.Join(os.WriteFile(name, nil, 0o666), os.Chtimes(name, written, written)))
			return name
		}
		exists := func(name string) bool {
			_, err := os.Stat(name)
			return err == nil
		}
		old, recent, live := partial(processStart.Add(-2*time.Hour)), partial(processStart.Add(-time.Minute)), partial(time.Now())
		f, err := Create(path)
		must(t, err)
		if exists(old) || !exists(recent) {
			t.Errorf("at the start, the old one exists: %t, the recent one: %t", exists(old), exists(recent))
		}
		must(t, f.Commit())
		if exists(recent) || !exists(live) {
			t.Errorf("at the end, the recent one exists: %t, the live one: %t", exists(recent), exists(live))
		}
	})
}
