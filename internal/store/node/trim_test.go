package node

import (
	"bytes"
	"context"
	"log/slog"
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/cockroachdb/pebble/v2/vfs"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tenor/tenor/internal/check/faultfs"
	"github.com/tenor/tenor/internal/store/tuning"
	"github.com/tenor/tenor/journal"
	"github.com/tenor/tenor/message"
)

// storageOf has three commands, each in a batch of its own.
func storageOf(t *testing.T, fs vfs.FS, dir string) *Storage {
	j, err := journal.Open(dir, tuning.OnFS(fs, journal.Options{}))
	require.NoError(t, err)
	t.Cleanup(func() { require.NoError(t, j.Close()) })
	for i, data := range []string{"the first", "the second", "the third"} {
		require.NoError(t, j.Append(journal.Seq(i+1), 1, []byte(data)))
	}
	return &Storage{journal: j, log: slog.New(slog.DiscardHandler)}
}

func TestATrimWaitsForRoomAndForThoseWhoNeedItsCommands(t *testing.T) {
	disk := &faultfs.Quota{FS: vfs.NewMem(), Dir: "/venue"}
	disk.Bytes.Store(64 << 10)
	s := storageOf(t, disk, disk.Dir)
	base, err := s.journal.PointAt(2)
	require.NoError(t, err)
	require.ErrorContains(t, s.Trim(t.Context(), base, []byte("state")), "stop the node")

	disk.Bytes.Store(1 << 20)
	defer s.Hold("a reader that is far enough", 2)()
	release := s.Hold("a backup", 1)
	ended, cancel := context.WithCancel(t.Context())
	cancel()
	require.ErrorContains(t, s.Trim(ended, base, []byte("state")), "a backup still needs the commands after 1")
	require.Zero(t, s.journal.Base())
	release()
	require.NoError(t, s.Trim(t.Context(), base, []byte("state")))
	assert.Equal(t, base, s.journal.Base())
}

func TestTheBackgroundCheckReportsDamageAndStopsNothing(t *testing.T) {
	dir := t.TempDir()
	s := storageOf(t, nil, dir)
	var log bytes.Buffer
	s.log = slog.New(slog.NewTextHandler(&log, nil))
	checkOnce := func() StorageStatus {
		ctx, cancel := context.WithCancel(t.Context())
		rounds, ended := s.Status().CheckRounds, make(chan struct{})
		go func() {
			defer close(ended)
			s.KeepChecking(ctx, 1<<20)
		}()
		assert.Eventually(t, func() bool { return s.Status().CheckRounds > rounds }, time.Minute, time.Millisecond)
		cancel()
		<-ended
		return s.Status()
	}
	require.Zero(t, checkOnce().DamagedAt)
	require.Empty(t, log.String())

	logs, err := filepath.Glob(dir + "/*.log")
	require.NoError(t, err)
	stored, err := os.ReadFile(logs[len(logs)-1])
	require.NoError(t, err)
	require.NoError(t, os.WriteFile(logs[len(logs)-1], bytes.ReplaceAll(stored, []byte("second"), []byte("SECOND")), 0o600))
	assert.EqualValues(t, 2, checkOnce().DamagedAt)
	assert.Regexp(t, `level=ERROR .*#damage-under-a-running-node.* seq=2 `, log.String())
	require.NoError(t, s.journal.Append(4, 1, []byte("the fourth")))
}

func TestAStopLeavesOutASnapshotThatWouldFillTheDisk(t *testing.T) {
	disk := &faultfs.Quota{FS: vfs.NewMem(), Dir: "/venue"}
	disk.Bytes.Store(1 << 20)
	n, err := Open(Config{Dir: disk.Dir, FS: disk})
	require.NoError(t, err)
	require.NoError(t, n.Send(&message.Tick{}))
	require.NoError(t, n.Drain())
	disk.Bytes.Store(disk.Used() + 100) // for the checkpoint
	require.NoError(t, n.Close())
}
