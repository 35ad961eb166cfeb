package journal

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"syscall"

	"github.com/cockroachdb/pebble/v2/vfs"
)

const (
	// asideName is the mark's while the other files are being replaced, so that nothing opens them.
	// The scratch directory has a copy, which shows whose files it holds.
	asideName = markName + ".aside"
	// movingName is where a file is copied before it is given its name.
	movingName = "temporary.0.dbtmp"
	pageBytes  = 4 << 10
)

var errHalfMoved = errors.New("tenor archive --remove is moving this journal's files, or was interrupted while it did. " +
	"Nothing is lost: run it again with the same --to (" + fullDiskRunbook + ")")

// Shorten is Trim for a journal that no writer has open, however full its disk. It returns
// ErrLocked if one has. The history must pass through base.
//
// With too little room it works in scratch, a directory on another disk that it creates and
// deletes, and then replaces the journal's files. If that last step is interrupted, the journal
// refuses to open until FinishShortening has been called.
func Shorten(dir, scratch string, base Point, snapshot []byte, o Options) error {
	_, err := inDirectory(dir, o, func(d directory) (*struct{}, error) {
		return nil, d.whileLocked(func() error { return d.shorten(directory{d.fs, scratch, d.small}, base, snapshot) })
	})
	return err
}

// FinishShortening completes a Shorten that was interrupted, and reports whether there was one.
func FinishShortening(dir, scratch string, o Options) (finished bool, err error) {
	_, err = inDirectory(dir, o, func(d directory) (*struct{}, error) {
		if names, _ := d.fs.List(d.path); !isHalfMoved(names) { // Open says why a directory cannot be listed
			return nil, nil
		}
		finished = true
		return nil, d.whileLocked(func() error { return d.takeFrom(directory{d.fs, scratch, d.small}) })
	})
	return finished && err == nil, err
}

func isHalfMoved(names []string) bool {
	return slices.Contains(names, asideName) && !slices.Contains(names, markName)
}

func (d directory) whileLocked(work func() error) error {
	unlock, err := d.lock()
	if err != nil {
		return err
	}
	return errors.Join(work(), unlock())
}

func (d directory) shorten(scratch directory, base Point, snapshot []byte) error {
	if err := d.ensureJournal(true); err != nil {
		return err
	}
	var cramped error
	found, markSlot, err := d.inspect(func(j *Journal) error {
		cramped = j.CheckRoomToTrim(base, len(snapshot))
		if at, err := j.PointAt(base.Index); err != nil || at != base {
			return errors.Join(fmt.Errorf("the journal does not pass through the archive's end, at command %d", base.Last), err)
		}
		return nil
	})
	if err != nil {
		return err
	}
	if cramped == nil {
		return d.trim(found, markSlot, base, snapshot)
	}
	if err := d.checkUnneeded(scratch); err != nil {
		return err
	}
	if err := d.prepare(scratch, base, snapshot); err != nil {
		return errors.Join(fmt.Errorf("nothing was removed: %w", err), d.fs.RemoveAll(scratch.path))
	}
	if err := d.fs.Rename(d.file(markName), d.file(asideName)); err != nil {
		return err
	}
	return d.takeFrom(scratch)
}

// checkUnneeded spares a scratch directory that may have the only copy of a half-moved journal.
// One with this journal's own mark is from a run that was interrupted before it moved anything.
func (d directory) checkUnneeded(scratch directory) error {
	its, err := scratch.copyFile(asideName)
	if err != nil {
		return ignoreAbsent(err)
	}
	own, err := d.copyFile(markName)
	if err != nil || bytes.HasPrefix(own, its) { // the copy may have been cut short
		return err
	}
	return fmt.Errorf("nothing was removed, since %s holds the files of another journal, whose archiving was interrupted: "+
		"run that again first (%s)", scratch.path, fullDiskRunbook)
}

func (d directory) trim(found reach, markSlot int, base Point, snapshot []byte) error {
	j, err := d.loadWritable(found, markSlot)
	if err != nil {
		return err
	}
	j.unlock = d.announceWriter()
	if err := errors.Join(j.Trim(base.Index, snapshot), j.Close()); err != nil {
		d.sweepAfterFailure(found)
		return err
	}
	return nil
}

// prepare makes in scratch the journal as it is to be. Its tables that stay as they are, are links.
func (d directory) prepare(scratch directory, base Point, snapshot []byte) error {
	names, err := d.newestFirst()
	if err := errors.Join(err, d.fs.RemoveAll(scratch.path), scratch.ensureExists(false)); err != nil {
		return err
	}
	for _, name := range append(names, markName) {
		if isTable(name) && d.link(name, scratch) {
			continue
		}
		if err := d.copyTo(name, scratch, name); err != nil {
			return err
		}
	}
	found, markSlot, err := scratch.inspect(func(*Journal) error { return nil })
	if err != nil {
		return err
	}
	if err := scratch.trim(found, markSlot, base, snapshot); err != nil {
		return err
	}
	if err := d.checkRoomFor(scratch); err != nil {
		return err
	}
	return errors.Join(d.copyTo(markName, scratch, asideName), scratch.sync())
}

// link reports whether the file systems let scratch have a table without a copy.
func (d directory) link(name string, scratch directory) bool {
	target, err := filepath.Abs(d.file(name))
	return err == nil && vfs.Root(d.fs) == vfs.Default && os.Symlink(target, scratch.file(name)) == nil
}

// exchange returns the files that must go and come for the journal to be the one in scratch. Tables
// never change, and Pebble never gives a new one the number of one that it has seen.
func (d directory) exchange(scratch directory) (out, in []string, err error) {
	have, errHave := d.newestFirst()
	want, errWant := scratch.newestFirst()
	stays := func(name string) bool {
		return isTable(name) && slices.Contains(have, name) && slices.Contains(want, name)
	}
	return slices.DeleteFunc(slices.Clone(have), stays), slices.DeleteFunc(slices.Clone(want), stays), errors.Join(errHave, errWant)
}

func (d directory) checkRoomFor(scratch directory) error {
	out, in, err := d.exchange(scratch)
	s, spaceErr := d.space()
	freed, freedErr := d.bytesOf(out)
	needed, neededErr := scratch.bytesOf(append(in, markName))
	if err := errors.Join(err, spaceErr, freedErr, neededErr); err != nil {
		return err
	}
	if needed += uint64(len(in))*pageBytes + spareBytes/4; needed > s.Free+freed {
		return fmt.Errorf("%w: what would be left of the journal, with its snapshot, needs %s more than its disk has: "+
			"give a later --until, or move the whole directory to a larger disk (%s)", syscall.ENOSPC, size(needed-s.Free-freed), fullDiskRunbook)
	}
	return nil
}

func (d directory) bytesOf(names []string) (total uint64, _ error) {
	for _, name := range names {
		info, err := d.fs.Stat(d.file(name))
		if err != nil {
			return 0, err
		}
		total += uint64(info.Size())
	}
	return total, nil
}

// takeFrom replaces the journal's files with those in scratch, its mark last. It can be repeated.
func (d directory) takeFrom(scratch directory) error {
	own, err := d.copyFile(asideName)
	if err != nil {
		return err
	}
	if its, err := scratch.copyFile(asideName); errors.Is(err, fs.ErrNotExist) || err == nil && !bytes.Equal(own, its) {
		return fmt.Errorf("%s does not hold this journal's files: %w", scratch.path, errHalfMoved)
	} else if err != nil {
		return err
	}
	if err := d.replaceFiles(scratch); err != nil {
		return fmt.Errorf("%w: %w", err, errHalfMoved)
	}
	return errors.Join(d.remove(asideName), d.fs.RemoveAll(scratch.path))
}

func (d directory) replaceFiles(scratch directory) error {
	out, in, err := d.exchange(scratch)
	if err := errors.Join(err, d.sync()); err != nil {
		return err
	}
	if err := d.remove(out...); err != nil {
		return err
	}
	for _, name := range append(in, markName) {
		if err := errors.Join(scratch.copyTo(name, d, movingName), d.sync()); err != nil {
			return err
		}
		if err := d.fs.Rename(d.file(movingName), d.file(name)); err != nil {
			return err
		}
	}
	return d.sync()
}

func (d directory) copyTo(name string, to directory, newName string) error {
	in, err := d.fs.Open(d.file(name))
	if err != nil {
		return err
	}
	out, err := to.fs.Create(to.file(newName), vfs.WriteCategoryUnspecified)
	if err != nil {
		return errors.Join(err, in.Close())
	}
	_, err = io.Copy(out, in)
	return errors.Join(err, out.Sync(), out.Close(), in.Close())
}
