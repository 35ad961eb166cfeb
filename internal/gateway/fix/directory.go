package fix

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"log/slog"
	"os"
	"path/filepath"

	"github.com/cockroachdb/pebble/v2"
	"github.com/cockroachdb/pebble/v2/bloom"
	"github.com/cockroachdb/pebble/v2/vfs"

	"github.com/tenor/tenor/internal/store/tuning"
)

// DictionaryFile is the name of the copy of the Dictionary in the gateway's directory.
const DictionaryFile = "tenor-fix44.xml"

const (
	// formatVersion covers the keys of store.go, each record's code method, and the names of links and
	// the ids of orders, which come from a session's hash. It rises with any change that an older gateway would misread.
	formatVersion = 2

	formatFile  = "FORMAT"
	formatDraft = "FORMAT.new"
	formatLine  = "tenor fix %d\n" // the same in every version
	storeDir    = "sessions"
)

// openDirectory makes the directory if it is new or empty. It leaves one that it cannot read as it is.
func openDirectory(config Config) (*pebble.DB, error) {
	version, err := readFormat(config.Dir)
	if errors.Is(err, fs.ErrNotExist) {
		version, err = formatVersion, createDirectory(config)
	}
	if err != nil {
		return nil, err
	}
	db, err := openStore(config)
	if err != nil {
		return nil, err
	}
	if version < formatVersion {
		err = upgradeDirectory(config.Dir, db)
	}
	if err = cmp.Or(err, os.WriteFile(filepath.Join(config.Dir, DictionaryFile), []byte(Dictionary), 0o600)); err != nil {
		return nil, errors.Join(err, db.Close())
	}
	return db, nil
}

func readFormat(dir string) (version int, err error) {
	line, err := os.ReadFile(filepath.Join(dir, formatFile))
	if err != nil {
		return 0, err
	}
	switch _, err := fmt.Sscanf(string(line), formatLine, &version); {
	case err != nil || version < 1:
		return 0, fmt.Errorf("its %s file holds %.40q, which is not a FIX gateway's format", formatFile, line)
	case version > formatVersion:
		return 0, fmt.Errorf("it was written by a newer version of Tenor: its format is %d, and this version reads up to %d", version, formatVersion)
	}
	return version, nil
}

// upgradeDirectory needs to rewrite no record, since those of format 1 are still read. It
// drops that format's copy of the securities, which now come from the venue.
func upgradeDirectory(dir string, db *pebble.DB) error {
	if err := writeFormat(dir); err != nil {
		return err
	}
	return db.Delete([]byte("catalogue"), pebble.Sync)
}

func createDirectory(config Config) error {
	if err := os.MkdirAll(config.Dir, 0o700); err != nil {
		return err
	}
	entries, err := os.ReadDir(config.Dir)
	if err != nil {
		return err
	}
	for _, entry := range entries {
		if name := entry.Name(); name != formatDraft && name != DictionaryFile && name != "lost+found" {
			return fmt.Errorf("it is not a FIX gateway's and is not empty (it holds %q): choose an empty or new one", name)
		}
	}
	if err := writeFormat(config.Dir); err != nil {
		return err
	}
	// The store is closed again because Pebble's very first log lacks the fields that show damage.
	db, err := openStore(config)
	if err != nil {
		return err
	}
	return db.Close()
}

func writeFormat(dir string) error {
	draft, err := os.Create(filepath.Join(dir, formatDraft))
	if err != nil {
		return err
	}
	_, err = fmt.Fprintf(draft, formatLine, formatVersion)
	if err = cmp.Or(err, draft.Sync(), draft.Close()); err != nil {
		return err
	}
	if err := os.Rename(draft.Name(), filepath.Join(dir, formatFile)); err != nil {
		return err
	}
	names, err := os.Open(dir)
	if err != nil {
		return err
	}
	return cmp.Or(names.Sync(), names.Close())
}

func openStore(config Config) (*pebble.DB, error) {
	options := &pebble.Options{
		FS: aheadFS{cmp.Or[vfs.FS](config.fs, vfs.Default)}, FormatMajorVersion: pebble.FormatWALSyncChunks, Logger: databaseLog{pebble.DefaultLogger, config.Logger},
		MemTableSize: 16 << 20, MemTableStopWritesThreshold: 4, CacheSize: 128 << 20, L0CompactionThreshold: 12, L0StopWritesThreshold: 100,
	}
	options.Levels[0].FilterPolicy = bloom.FilterPolicy(10) // each new order looks for a name that is not there
	return pebble.Open(filepath.Join(config.Dir, storeDir), options)
}

// aheadFS spares most syncs of a log from lengthening its file.
type aheadFS struct{ vfs.FS }

func (fs aheadFS) Create(name string, category vfs.DiskWriteCategory) (vfs.File, error) {
	f, err := fs.FS.Create(name, category)
	if err != nil || filepath.Ext(name) != ".log" {
		return f, err
	}
	return tuning.WriteAhead(fs.FS, name, f), nil
}

// databaseLog keeps Pebble's own handling of a fatal error, which ends the process.
type databaseLog struct {
	pebble.Logger
	log *slog.Logger
}

func (databaseLog) Infof(string, ...any) {}

func (d databaseLog) Errorf(format string, values ...any) {
	d.log.Error("the FIX store reports an error", "cause", fmt.Sprintf(format, values...))
}
