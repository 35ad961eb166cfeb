package node

import (
	"cmp"
	"encoding/binary"
	"errors"
	"io"

	"github.com/cockroachdb/pebble/v2/vfs"
	"github.com/zeebo/xxh3"

	"github.com/tenor/tenor/internal/store/clock"
)

// clockFile holds a clock.Memory and its hash. It belongs to the machine and not to the
// venue, so no backup has it, and the first release passes it over.
const clockFile = "CLOCK"

type storedMemory struct {
	Memory clock.Memory
	Hash   uint64
}

func hashOf(memory clock.Memory) uint64 {
	data, _ := binary.Append(nil, binary.LittleEndian, memory) // its size is fixed
	return xxh3.Hash(data)
}

func (c Config) files() vfs.FS { return cmp.Or(c.FS, vfs.Default) }

func (c Config) clockPath() string { return c.files().PathJoin(c.Dir, clockFile) }

func (c Config) readClock() (clock.Memory, error) {
	f, err := c.files().Open(c.clockPath())
	if err != nil {
		return clock.Memory{}, err
	}
	defer func() { _ = f.Close() }()
	var stored storedMemory
	switch err := binary.Read(f, binary.LittleEndian, &stored); {
	case errors.Is(err, io.EOF): // a crash came between its creation and its first write
		return clock.Memory{}, nil
	case err != nil:
		return clock.Memory{}, err
	case stored.Hash != hashOf(stored.Memory):
		return clock.Memory{}, errors.New("it is damaged")
	}
	return stored.Memory, nil
}

// writeClock writes in place, within one sector, so that it needs no room on a full disk.
func (c Config) writeClock(memory clock.Memory) error {
	data, _ := binary.Append(nil, binary.LittleEndian, storedMemory{memory, hashOf(memory)}) // its size is fixed
	f, err := c.files().OpenReadWrite(c.clockPath(), vfs.WriteCategoryUnspecified)
	if err != nil {
		return err
	}
	_, err = f.WriteAt(data, 0)
	if err := errors.Join(err, f.Sync(), f.Close()); err != nil {
		return err
	}
	dir, err := c.files().OpenDir(c.Dir)
	if err != nil {
		return err
	}
	return errors.Join(dir.Sync(), dir.Close())
}
