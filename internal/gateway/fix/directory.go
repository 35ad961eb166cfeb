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
)

// DictionaryFile is the name of the copy of the Dictionary in the gateway's directory.
const DictionaryFile = "tenor-fix44.xml"

const (
	// formatVersion covers the keys and records of store.go, and the names of links and
	// the ids of orders, which come from a session's hash. It rises with any change that an older gateway would misread.
	formatVersion = 1

	formatFile  = "FORMAT"
	formatDraft = "FORMAT.new"
	formatLine  = "tenor fix %d\n" // the same in every version
	storeDir    = "sessions"
)

// openDirectory makes the directory if it is new or empty. It leaves one that it cannot read as it is.
func openDirectory(config Config) (*pebble.DB, error) {
	line, err := os.ReadFile(filepath.Join(config.Dir, formatFile))
	if errors.Is(err, fs.ErrNotExist) {
		err = createDirectory(config)
	} else if err == nil {
		err = checkFormat(string(line))
	}
	if err != nil {
		return nil, err
	}
	db, err := openStore(config)
	if err != nil {
		return nil, err
	}
	// The engine reads a dictionary only from a file.
	if err := os.WriteFile(filepath.Join(config.Dir, DictionaryFile), []byte(Dictionary), 0o600); err != nil {
		return nil, errors.Join(err, db.Close())
	}
	return db, nil
}

func checkFormat(line string) error {
	var version int
	switch _, err := fmt.Sscanf(line, formatLine, &version); {
	case err != nil || version < 1:
		return fmt.Errorf("its %s file holds %.40q, which is not a FIX gateway's format", formatFile, line)
	case version > formatVersion:
		return fmt.Errorf("it was written by a newer version of Tenor: its format is %d, and this version reads up to %d", version, formatVersion)
	}
	return nil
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

// writeFormat leaves syncing the directory to Pebble, which does so when it makes the store there.
func writeFormat(dir string) error {
	draft, err := os.Create(filepath.Join(dir, formatDraft))
	if err != nil {
		return err
	}
	_, err = fmt.Fprintf(draft, formatLine, formatVersion)
	if err = cmp.Or(err, draft.Sync(), draft.Close()); err != nil {
		return err
	}
	return os.Rename(draft.Name(), filepath.Join(dir, formatFile))
}

func openStore(config Config) (*pebble.DB, error) {
	return pebble.Open(filepath.Join(config.Dir, storeDir), &pebble.Options{
		FS: config.fs, FormatMajorVersion: pebble.FormatWALSyncChunks, Logger: databaseLog{pebble.DefaultLogger, config.Logger},
	})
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
