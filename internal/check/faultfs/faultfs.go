// Package faultfs is Pebble's errorfs, for tests and the simulator, with a gap closed: errorfs
// leaves a recycled log unwrapped, so no write to one would ever be seen or fail.
package faultfs

import (
	"github.com/cockroachdb/pebble/v2/vfs"
	"github.com/cockroachdb/pebble/v2/vfs/errorfs"
)

// Wrap returns a file system that asks inject before each operation, and fails it with any error.
func Wrap(fs vfs.FS, inject func(errorfs.Op) error) vfs.FS {
	return faulty{errorfs.Wrap(fs, errorfs.InjectorFunc(inject)), inject}
}

type faulty struct {
	*errorfs.FS
	inject func(errorfs.Op) error
}

func (f faulty) ReuseForWrite(from, to string, c vfs.DiskWriteCategory) (vfs.File, error) {
	file, err := f.FS.ReuseForWrite(from, to, c)
	if err != nil {
		return nil, err
	}
	return errorfs.WrapFile(file, errorfs.InjectorFunc(func(op errorfs.Op) error {
		op.Path = to
		return f.inject(op)
	})), nil
}
