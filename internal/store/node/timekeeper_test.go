package node

import (
	"bytes"
	"log/slog"
	"math/rand/v2"
	"testing"
	"time"

	"github.com/cockroachdb/pebble/v2/vfs"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tenor/tenor/internal/store/clock"
	"github.com/tenor/tenor/message"
)

func TestAnIgnoredLeapSurvivesAPowerCutAndClearsWhenCorrected(t *testing.T) {
	wall, fs, told := clockAt(morning.Add(time.Hour)), vfs.NewCrashableMem(), new(tape)
	config := Config{Dir: "venue", FS: fs}
	n := open(t, config, told)
	require.NoError(t, play(n, workload(1), 0, 6))
	require.NoError(t, n.GoLive(Live{Clock: wall.read}))
	wall.start.Add(int64(24 * time.Hour))
	require.Eventually(t, func() bool {
		config.FS = fs.CrashClone(vfs.CrashCloneCfg{})
		memory, _ := Config{Dir: n.store.config.Dir, FS: config.FS}.readClock()
		return memory.Leap != 0
	}, 20*time.Second, 5*time.Millisecond)
	require.NoError(t, n.Close())

	n = open(t, config, told)
	require.NoError(t, n.GoLive(Live{Clock: wall.read}))
	require.NoError(t, n.Send(&message.Tick{}))
	assert.Less(t, n.Now(), morning.Add(2*time.Hour))
	assert.InDelta(t, 24*time.Hour, n.clock.Status().Ignored, float64(time.Minute))
	wall.start.Add(int64(-24 * time.Hour))
	assert.Zero(t, n.clock.Status().Ignored)
	require.NoError(t, n.Close())
	assert.False(t, told.endedTheDay())
}

func TestALongGapIsWarnedOf(t *testing.T) {
	for gap, warned := range map[time.Duration]bool{10 * time.Minute: false, 24 * time.Hour: true} {
		var log bytes.Buffer
		config := Config{FS: vfs.NewMem()}
		n := open(t, config, new(tape))
		require.NoError(t, play(n, workload(1), 0, 6))
		require.NoError(t, n.Close())

		config.Logger = slog.New(slog.NewTextHandler(&log, &slog.HandlerOptions{Level: slog.LevelWarn}))
		n = open(t, config, new(tape))
		require.NoError(t, n.GoLive(Live{Clock: clockAt(morning.Add(gap)).read}))
		require.NoError(t, n.Close())
		assert.Equal(t, warned, bytes.Contains(log.Bytes(), []byte("starting after a long gap")), log.String())
	}
}

func TestADamagedClockFileIsNeverBelieved(t *testing.T) {
	config, memory := Config{Dir: "/", FS: vfs.NewMem()}, clock.Memory{Boot: clock.Boot{ID: [16]byte{1}, Uptime: time.Hour}, Venue: morning, Leap: time.Hour}
	for at := range int64(48) {
		require.NoError(t, config.writeClock(memory))
		read, err := config.readClock()
		require.NoError(t, err)
		require.Equal(t, memory, read)

		f, err := config.FS.OpenReadWrite(config.clockPath(), vfs.WriteCategoryUnspecified)
		require.NoError(t, err)
		var one [1]byte
		_, err = f.ReadAt(one[:], at)
		require.NoError(t, err)
		_, err = f.WriteAt([]byte{one[0] ^ 1<<rand.IntN(8)}, at)
		require.NoError(t, err)
		require.NoError(t, f.Close())
		_, err = config.readClock()
		assert.Error(t, err, "byte %d", at)
	}
}
