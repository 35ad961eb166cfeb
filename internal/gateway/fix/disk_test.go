package fix

import (
	"sync"

	"github.com/cockroachdb/pebble/v2/vfs"
)

// slowDisk is a disk whose syncs a test can hold up.
type slowDisk struct {
	vfs.FS
	held *sync.RWMutex
}

func (d slowDisk) Create(name string, category vfs.DiskWriteCategory) (vfs.File, error) {
	f, err := d.FS.Create(name, category)
	return slowFile{f, d.held}, err
}

type slowFile struct {
	vfs.File
	held *sync.RWMutex
}

func (f slowFile) SyncData() error {
	f.held.RLock()
	defer f.held.RUnlock()
	return f.File.SyncData()
}

func (r *rig) holdSyncs() (release func()) {
	r.syncs.Lock()
	release = sync.OnceFunc(r.syncs.Unlock)
	r.Cleanup(release)
	return release
}
