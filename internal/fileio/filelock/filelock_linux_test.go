package filelock

import (
	"os"
	"path/filepath"
	"testing"

	"golang.org/x/sys/unix"
)

func TestLocksAreThoseOfFcntlAndEndWithTheirFile(t *testing.T) {
	path := filepath.Join(t.TempDir(), "lock")
	open := func() *os.File {
		file, err := os.OpenFile(path, os.O_RDWR|os.O_CREATE, 0o600)
		if err != nil {
			t.Fatal(err)
		}
		t.Cleanup(func() { _ = file.Close() })
		return file
	}
	first, second, writer := open(), open(), open()
	if a, b := Share(first), Share(second); a != nil || b != nil {
		t.Fatalf("sharing gave %v and %v", a, b)
	}
	held := unix.Flock_t{Type: unix.F_WRLCK}
	if err := unix.FcntlFlock(writer.Fd(), unix.F_GETLK, &held); err != nil || held.Type != unix.F_RDLCK {
		t.Errorf("fcntl sees the lock %d, with %v", held.Type, err)
	}
	for _, reader := range []*os.File{first, second} {
		if err := TryExclusive(writer); err != ErrHeld {
			t.Errorf("beside a reader, got %v", err)
		}
		_ = reader.Close()
	}
	if own, other := TryExclusive(writer), TryExclusive(open()); own != nil || other != ErrHeld {
		t.Errorf("without readers, got %v and then %v", own, other)
	}
}

func TestAMountThatKeepsLocksToItsNodeIsKnown(t *testing.T) {
	const mounts = `21 1 254:0 / / rw,relatime shared:1 - ext4 /dev/vda rw
40 21 0:51 / /home rw shared:9 - nfs4 server:/home rw,vers=4.2,local_lock=none,addr=10.0.0.1
41 21 0:5 / /old rw - nfs server:/old rw,vers=3,nolock,local_lock=all
42 21 1273:181606 / /scratch rw - lustre 10.0.0.2@tcp:/fs rw,localflock,lazystatfs
`
	for device, want := range map[uint64]string{unix.Mkdev(254, 0): "", unix.Mkdev(0, 51): "", unix.Mkdev(0, 5): "nolock", unix.Mkdev(1273, 181606): "localflock", 7: ""} {
		if got := localOption(mounts, device); got != want {
			t.Errorf("device %d has %q, want %q", device, got, want)
		}
	}
}
