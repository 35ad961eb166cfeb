package backup

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"syscall"

	"golang.org/x/sys/unix"

	"github.com/tenor/tenor/journal"
)

const (
	// draftName is where a file is written before it is given its name, unless it can do without.
	draftName = "DRAFT"
	fileMode  = 0o640
)

// publish makes a file appear whole and durable, or not at all.
func publish(dir, name string, f file) error {
	if name != headName && publishUnnamed(dir, filepath.Join(dir, name), f) {
		return syncDir(dir)
	}
	draft := filepath.Join(dir, draftName)
	if f.kind == snapshotKind { // a follower writes one beside its segments
		draft += ".snapshot"
	}
	out, err := os.OpenFile(draft, os.O_WRONLY|os.O_CREATE|os.O_TRUNC, fileMode)
	if err != nil {
		return err
	}
	if err := errors.Join(f.writeTo(out), out.Sync(), out.Close()); err != nil {
		return errors.Join(err, os.Remove(draft))
	}
	if err := os.Rename(draft, filepath.Join(dir, name)); err != nil {
		return err
	}
	return syncDir(dir)
}

func readFile(path string, want kind, d depth) (file, error) {
	in, err := os.Open(path)
	if err != nil {
		return file{}, err
	}
	defer func() { _ = in.Close() }()
	info, err := in.Stat()
	if err != nil {
		return file{}, err
	}
	return decodeFile(in, info.Size(), want, d)
}

// blame reports err as damage to a file, unless it says nothing of the stored bytes.
func blame(seq journal.Seq, path string, err error) error {
	err = fmt.Errorf("%s: %w", path, err)
	for _, cause := range []error{journal.ErrNewerFormat, fs.ErrPermission, syscall.EMFILE, syscall.ENFILE, syscall.ENOMEM} {
		if errors.Is(err, cause) {
			return err
		}
	}
	return &journal.DamageError{Seq: seq, Err: err}
}

func isDamage(err error) bool {
	_, damaged := errors.AsType[*journal.DamageError](err)
	return damaged
}

func syncDir(dir string) error {
	d, err := os.Open(dir)
	if err != nil {
		return err
	}
	return errors.Join(d.Sync(), d.Close())
}

func makeDir(dir string) error {
	parent := filepath.Dir(filepath.Clean(dir))
	if _, err := os.Stat(dir); !errors.Is(err, fs.ErrNotExist) || parent == dir {
		return err
	}
	if err := makeDir(parent); err != nil {
		return err
	}
	if err := os.Mkdir(dir, 0o750); err != nil {
		return err
	}
	return syncDir(parent)
}

// claim makes a directory if need be, and keeps other writers out of it.
func claim(dir string) (release func() error, err error) {
	if dir == "" {
		return nil, errors.New("no directory to write to is given")
	}
	if err := makeDir(dir); err != nil {
		return nil, err
	}
	d, err := os.Open(dir)
	if err != nil {
		return nil, err
	}
	fd := int(d.Fd())
	if err := unix.Flock(fd, unix.LOCK_EX|unix.LOCK_NB); errors.Is(err, unix.EWOULDBLOCK) {
		return nil, errors.Join(fmt.Errorf("%s is in use by another process", dir), d.Close())
	} else if err != nil {
		return nil, errors.Join(fmt.Errorf("locking %s: %w", dir, err), d.Close())
	}
	return func() error { return errors.Join(unix.Flock(fd, unix.LOCK_UN), d.Close()) }, nil
}

// list returns the names in a directory, without the one that a new file system has.
func list(dir string) (names []string, err error) {
	entries, err := os.ReadDir(dir)
	for _, entry := range entries {
		if entry.Name() != "lost+found" {
			names = append(names, entry.Name())
		}
	}
	return names, err
}

// CheckApart refuses to write in a directory that is being read, or below it.
func CheckApart(target string, sources ...string) error {
	path, err := filepath.Abs(target)
	if err != nil {
		return err
	}
	for {
		if resolved, err := filepath.EvalSymlinks(path); err == nil {
			path = resolved
		}
		for _, source := range sources {
			if isSame(path, source) {
				return fmt.Errorf("%s is, or is inside, %s: choose a directory elsewhere", target, source)
			}
		}
		if path == filepath.Dir(path) {
			return nil
		}
		path = filepath.Dir(path)
	}
}

func isSame(a, b string) bool {
	x, errA := os.Stat(a)
	y, errB := os.Stat(b)
	return errA == nil && errB == nil && os.SameFile(x, y)
}
