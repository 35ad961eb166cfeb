package journal

import (
	"errors"
	"fmt"
	"io/fs"
	"regexp"
	"slices"
	"strings"

	"github.com/cockroachdb/pebble/v2/vfs"

	"github.com/tenor/tenor/internal/encoding/format"
	"github.com/tenor/tenor/internal/store/tuning"
)

const (
	draftName   = markName + ".new"
	tableSuffix = ".sst"
	logSuffix   = ".log"

	// emptyLogBytes is more than a log without records holds, and less than one with a batch.
	emptyLogBytes = 64
)

var pebbleName = regexp.MustCompile(`^(\d{6,}\.(log|sst)|(MANIFEST|OPTIONS)-\d{6,}|marker\.(format-version|manifest)\..+|temporary\.\d+\.dbtmp)$`)

// directory is where a journal lives.
//
// Creation begins with a draft of the mark and ends by renaming it. So a draft means that nothing
// was ever acknowledged, while Pebble's files with neither draft nor mark mean damage.
type directory struct {
	fs    vfs.FS
	path  string
	small bool
}

func (d directory) file(name string) string { return d.fs.PathJoin(d.path, name) }

func (d directory) ensureExists(readOnly bool) error {
	info, err := d.fs.Stat(d.path)
	switch {
	case err == nil && info.IsDir():
		return nil
	case err == nil:
		return errors.New("a journal needs a directory, and this is a file")
	case !errors.Is(err, fs.ErrNotExist):
		return err
	case readOnly:
		return fmt.Errorf("%w: the directory does not exist", ErrNotFound)
	}
	parent := directory{fs: d.fs, path: d.fs.PathDir(d.path)}
	if parent.path == d.path {
		return err
	}
	if err := parent.ensureExists(false); err != nil {
		return err
	}
	if err := d.fs.MkdirAll(d.path, 0o750); err != nil {
		return err
	}
	return parent.sync()
}

func (d directory) sync() error {
	f, err := d.fs.OpenDir(d.path)
	if err != nil {
		return err
	}
	return errors.Join(f.Sync(), f.Close())
}

// ensureJournal returns nil if the directory holds a journal, sound or not, creating one if it may.
func (d directory) ensureJournal(readOnly bool) error {
	names, err := d.fs.List(d.path)
	if err != nil {
		return err
	}
	if slices.Contains(names, markName) {
		return checkPebbleFormat(names)
	}
	if isHalfMoved(names) {
		return errHalfMoved
	}
	pebbles, strangers := sortOut(names)
	unfinished := slices.Contains(names, draftName) && !slices.ContainsFunc(pebbles, d.mayHoldBatches)
	// A journal has no LOCK file, so a Pebble store with one is somebody else's.
	if len(pebbles) > 0 && !unfinished && !slices.Contains(strangers, "LOCK") {
		return checkPebbleFormat(names)
	}
	switch {
	case readOnly:
		return ErrNotFound
	case len(strangers) > 0:
		return fmt.Errorf("the directory is not a journal and is not empty (it holds %q): choose an empty or new one", slices.Min(strangers))
	}
	if err := d.create(pebbles); err != nil {
		return fmt.Errorf("creating a journal: %w", err)
	}
	return nil
}

// checkPebbleFormat reads the version in the name of Pebble's marker. Pebble would open some formats
// that are newer than the journal's, and its refusal of the rest could not be told from damage.
func checkPebbleFormat(names []string) error {
	for _, name := range names {
		var turn, version uint64
		if _, err := fmt.Sscanf(name, "marker.format-version.%d.%d", &turn, &version); err != nil {
			continue
		}
		if err := format.Check("the journal's Pebble store", version, uint64(tuning.Format)); err != nil {
			return err
		}
	}
	return nil
}

func sortOut(names []string) (pebbles, strangers []string) {
	for _, name := range names {
		switch {
		case pebbleName.MatchString(name):
			pebbles = append(pebbles, name)
		case name != draftName && name != "lost+found":
			strangers = append(strangers, name)
		}
	}
	return pebbles, strangers
}

func (d directory) mayHoldBatches(name string) bool {
	if !strings.HasSuffix(name, logSuffix) {
		return strings.HasSuffix(name, tableSuffix)
	}
	info, err := d.fs.Stat(d.file(name))
	return err != nil || info.Size() > emptyLogBytes
}

// create makes an empty journal, clearing away the leftovers of an earlier attempt. The store is
// closed again because Pebble's very first log lacks the fields that show damage.
func (d directory) create(leftovers []string) error {
	if err := d.remove(leftovers...); err != nil {
		return err
	}
	if err := d.writeDraft(); err != nil {
		return err
	}
	s, err := d.openStore(createAccess)
	if err != nil {
		return err
	}
	if err := s.close(); err != nil {
		return err
	}
	if err := d.fs.Rename(d.file(draftName), d.file(markName)); err != nil {
		return err
	}
	return d.sync()
}

func (d directory) writeDraft() error {
	// Create would unlink an earlier draft first, and there must be one at every moment.
	f, err := d.fs.OpenReadWrite(d.file(draftName), vfs.WriteCategoryUnspecified)
	if err != nil {
		return err
	}
	_, err = f.WriteAt(emptyMark(), 0)
	if err := errors.Join(err, f.Sync(), f.Close()); err != nil {
		return err
	}
	return d.sync()
}
