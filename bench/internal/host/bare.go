package host

import (
	"cmp"
	"context"
	"errors"
	"io"
	"net"
	"path/filepath"
	"syscall"

	"github.com/cockroachdb/pebble/v2/vfs"
)

const (
	bareFileBytes = 16 << 20
	pageBytes     = 4 << 10
)

// bareFile is the cheapest thing to sync: a file that is all on the disk already, and is written round and round.
type bareFile struct {
	vfs.File
	offset int64
}

func createBareFile(dir string) (*bareFile, error) {
	f, err := vfs.Default.Create(filepath.Join(dir, "floor"), vfs.WriteCategoryUnspecified)
	if err != nil {
		return nil, err
	}
	// A page at a time, since a larger write gets a larger unit of the page cache, which is slower to sync.
	page := make([]byte, pageBytes)
	for size := 0; size < bareFileBytes && err == nil; size += pageBytes {
		_, err = f.Write(page)
	}
	if err := cmp.Or(err, f.Sync()); err != nil {
		return nil, errors.Join(err, f.Close())
	}
	return &bareFile{File: f}, nil
}

func (f *bareFile) Commit(data []byte) error {
	if f.offset+int64(len(data)) > bareFileBytes {
		f.offset = 0
	}
	n, err := f.WriteAt(data, f.offset)
	f.offset += int64(n)
	return cmp.Or(err, f.SyncData())
}

// bareSocket blocks in the kernel, and so leaves out Go's network poller.
type bareSocket int

// echoBare is echoDurably on a bareSocket, until the peer hangs up or ctx ends.
func echoBare(ctx context.Context, conn net.Conn, store committer) error {
	raw, err := conn.(*net.TCPConn).SyscallConn()
	if err != nil {
		return err
	}
	var fd int
	closed := raw.Control(func(polled uintptr) { fd, err = syscall.Dup(int(polled)) })
	if err := cmp.Or(closed, err, conn.Close()); err != nil {
		return err
	}
	defer func() { _ = syscall.Close(fd) }()
	defer context.AfterFunc(ctx, func() { _ = syscall.Shutdown(fd, syscall.SHUT_RDWR) })()
	if err := syscall.SetNonblock(fd, false); err != nil {
		return err
	}
	return echoDurably(bareSocket(fd), store)
}

func (s bareSocket) Read(p []byte) (int, error) {
	switch n, err := syscall.Read(int(s), p); {
	case errors.Is(err, syscall.EINTR):
		return s.Read(p)
	case err == nil && n == 0:
		return 0, io.EOF
	default:
		return max(n, 0), err
	}
}

func (s bareSocket) Write(p []byte) (written int, _ error) {
	for written < len(p) {
		n, err := syscall.Write(int(s), p[written:])
		if err != nil && !errors.Is(err, syscall.EINTR) {
			return written, err
		}
		written += max(n, 0)
	}
	return written, nil
}
