package journal

import (
	"errors"
	"slices"
	"strings"

	"github.com/cockroachdb/pebble/v2/vfs"
)

const manifestPrefix = "MANIFEST-"

// sweeping is the files that a sound store does not need, such as the tables that a failed start
// was writing. Pebble deletes them too, but only after it has found room to copy its logs.
type sweeping struct {
	manifest string // which says so
	litter   []string
}

// planSweep is for a read-only store that has been verified. Pebble has then opened its manifest
// and each log that it needs.
func (s *store) planSweep() (plan sweeping, err error) {
	tables, err := s.tables()
	if err != nil {
		return plan, err
	}
	names, err := s.dir.newestFirst()
	var oldestLog string
	for _, name := range names {
		if _, opened := s.disk.opened.Load(name); opened && isLog(name) {
			oldestLog = name
		} else if opened && strings.HasPrefix(name, manifestPrefix) {
			plan.manifest = name
		}
	}
	if err != nil || plan.manifest == "" {
		return sweeping{}, err
	}
	for _, name := range names {
		_, listed := tables[name]
		if isTable(name) && !listed || isTemporary(name) ||
			isLog(name) && compareAge(name, oldestLog) < 0 ||
			strings.HasPrefix(name, manifestPrefix) && compareAge(name, plan.manifest) > 0 {
			plan.litter = append(plan.litter, name)
		}
	}
	return plan, nil
}

// tables returns the first key of each table that the store uses, by the name of its file.
func (s *store) tables() (map[string][]byte, error) {
	if !s.enter() {
		return nil, ErrClosed
	}
	defer s.users.Done()
	levels, err := s.db.SSTables()
	tables := map[string][]byte{}
	for _, table := range slices.Concat(levels...) {
		tables[table.BackingSSTNum.String()+tableSuffix] = table.Smallest.UserKey
	}
	return tables, err
}

// sweep first makes the manifest durable, since a writer may have been killed before it did.
func (d directory) sweep(plan sweeping) error {
	if len(plan.litter) == 0 {
		return nil
	}
	manifest, err := d.fs.OpenReadWrite(d.file(plan.manifest), vfs.WriteCategoryUnspecified)
	if err != nil {
		return err
	}
	if err := errors.Join(manifest.Sync(), manifest.Close(), d.sync()); err != nil {
		return err
	}
	return d.remove(plan.litter...)
}

func (d directory) remove(names ...string) error {
	for _, name := range names {
		if err := ignoreAbsent(d.fs.Remove(d.file(name))); err != nil {
			return err
		}
	}
	return nil
}

// sweepAfterFailure gives back the space that a failed start took. If it cannot, the next start does.
func (d directory) sweepAfterFailure(found reach) {
	j, err := d.verified(readAccess, found)
	if err != nil {
		return
	}
	if plan, err := j.store.planSweep(); errors.Join(err, j.store.close()) == nil {
		_ = d.sweep(plan)
	}
}
