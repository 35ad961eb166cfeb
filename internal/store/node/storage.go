package node

import (
	"log/slog"
	"sync"
	"time"

	"github.com/tenor/tenor/journal"
	"github.com/tenor/tenor/message"
)

// StorageStatus is the state of a node's disk, of its backup and of the background check.
type StorageStatus struct {
	JournalBytes uint64 `json:"journal_bytes"`
	// StartBytes is how much free space a restart may need.
	StartBytes uint64 `json:"start_bytes"`
	FreeBytes  uint64 `json:"free_bytes"`
	DiskBytes  uint64 `json:"disk_bytes"` // 0 if the disk could not be measured
	// Backup is nil until a backup has reported to this run of the node.
	Backup *BackupStatus `json:"backup,omitempty"`
	// CheckRounds is how many times this run has reread the whole journal.
	CheckRounds uint64 `json:"check_rounds"`
	// DamagedAt is the command at which the last round found damage, or 0.
	DamagedAt message.Seq `json:"damaged_at,omitempty"`
}

// BackupStatus describes the newest backup that a node knows of.
type BackupStatus struct {
	Seq message.Seq `json:"seq"`
	// AgeSeconds is how long ago the backup last held all that was committed.
	AgeSeconds float64 `json:"age_seconds"`
}

// Storage keeps what a store learns of its disk and its backups. Any goroutine may use it.
type Storage struct {
	journal  *journal.Journal
	log      *slog.Logger
	trimming sync.Mutex

	mutex      sync.Mutex
	holds      map[*hold]struct{}
	backedUp   message.Seq
	backedUpAt time.Time
	rounds     uint64
	damagedAt  message.Seq
}

// Status measures the directory, so it is not for the order path.
func (s *Storage) Status() StorageStatus {
	var space journal.Space
	if s.journal != nil {
		space, _ = s.journal.Space() // DiskBytes shows a failure
	}
	s.mutex.Lock()
	defer s.mutex.Unlock()
	status := StorageStatus{
		JournalBytes: space.Used, StartBytes: space.Logs, FreeBytes: space.Free, DiskBytes: space.Total,
		CheckRounds: s.rounds, DamagedAt: s.damagedAt,
	}
	if !s.backedUpAt.IsZero() {
		status.Backup = &BackupStatus{s.backedUp, time.Since(s.backedUpAt).Seconds()}
	}
	return status
}

// NoteBackup records that a backup ends at a command, and holds all that was committed age ago.
func (s *Storage) NoteBackup(last journal.Seq, age time.Duration) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if at := time.Now().Add(-max(age, 0)); at.After(s.backedUpAt) {
		s.backedUp, s.backedUpAt = message.Seq(last), at
	}
}
