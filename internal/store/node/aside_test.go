package node

import (
	"context"
	"fmt"
	"log/slog"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tenor/tenor/internal/venue"
	"github.com/tenor/tenor/journal"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/sequencer"
)

const dieHalfway, stallAndSayPID = "TENOR_TEST_DIE_HALFWAY", "TENOR_TEST_STALL"

// TestMain lets the test program stand in for tenor snapshot.
func TestMain(m *testing.M) {
	if len(os.Args) != 6 || os.Args[1] != "snapshot" {
		os.Exit(m.Run())
	}
	if os.Getenv(dieHalfway) != "" {
		fmt.Print("the first half")
		os.Exit(1)
	}
	if lowerPriority = func(thread) {}; os.Getenv(stallAndSayPID) != "" {
		lowerPriority = func(thread) {
			_ = os.Symlink(strconv.Itoa(os.Getpid()), os.Getenv(stallAndSayPID)) // which appears whole
			time.Sleep(time.Hour)
		}
	}
	seq, _ := strconv.ParseUint(os.Args[5], 10, 64)
	if err := WriteSnapshot(context.Background(), os.Args[3], sequencer.Seq(seq), os.Stdin, os.Stdout); err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
}

// withSnapshotter runs a node on the real disk, and returns its warnings.
func withSnapshotter(t *testing.T, every uint64, use func(n *Node)) string {
	var log strings.Builder
	logger := slog.New(slog.NewTextHandler(&log, &slog.HandlerOptions{Level: slog.LevelWarn}))
	n, err := Open(Config{Dir: t.TempDir(), Snapshotter: ThisProgram(), SnapshotEvery: every, Logger: logger})
	require.NoError(t, err)
	use(n)
	var live []byte
	var at message.Seq
	require.NoError(t, n.Inspect(func(v *venue.Venue, last message.Seq) { live, at = v.Snapshot(), last }))
	stored, err := n.History().Snapshot(journal.Seq(at))
	require.NoError(t, err)
	require.Equal(t, live, stored)
	require.NoError(t, n.Close())
	return log.String()
}

func TestASnapshotIsTakenWhileTheLoopIsBusy(t *testing.T) {
	commands := workload(3000) // its trades fill more than one chunk
	assert.Empty(t, withSnapshotter(t, 0, func(n *Node) {
		for _, span := range [][2]int{{0, 100}, {100, len(commands)}} { // the second starts from the first
			require.NoError(t, play(n, commands, span[0], span[1]))
			require.NoError(t, n.Inspect(func(_ *venue.Venue, last message.Seq) { assert.NoError(t, n.snapshotAside(sequencer.Seq(last))) }))
		}
	}))
}

func TestARunningVenueTakesSnapshotsByItself(t *testing.T) {
	commands := workload(50)
	assert.Empty(t, withSnapshotter(t, 1, func(n *Node) {
		require.NoError(t, play(n, commands, 0, len(commands)))
		require.Eventually(t, func() bool {
			_, err := n.History().Snapshot(journal.Seq(len(commands)))
			return err == nil
		}, 5*time.Minute, 10*time.Millisecond)
	}))
}

func TestTheLoopTakesASnapshotThatTheSnapshotterCannot(t *testing.T) {
	commands := workload(50)
	for want, spoil := range map[string]func(t *testing.T, n *Node){
		"exit status 1": func(t *testing.T, _ *Node) { t.Setenv(dieHalfway, "yes") },
		"the checkpoint has": func(t *testing.T, n *Node) {
			require.NoError(t, n.store.journal.PutCheckpoint(journal.Checkpoint{Seq: 2, Digest: 1}))
		},
	} {
		t.Run(want, func(t *testing.T) {
			assert.Contains(t, withSnapshotter(t, 0, func(n *Node) {
				require.NoError(t, play(n, commands, 0, 20))
				spoil(t, n)
				require.NoError(t, play(n, commands, 20, len(commands)))
				_, err := n.snapshot(sequencer.Seq(len(commands)))
				require.NoError(t, err)
			}), want)
		})
	}
}

// stallSnapshotter keeps the next one from ever getting to its replay. started waits for it.
func stallSnapshotter(t *testing.T) (started func() (pid int)) {
	path := filepath.Join(t.TempDir(), "pid")
	t.Setenv(stallAndSayPID, path)
	return func() (pid int) {
		require.Eventually(t, func() bool {
			text, _ := os.Readlink(path)
			pid, _ = strconv.Atoi(text)
			return pid != 0
		}, time.Minute, time.Millisecond)
		return pid
	}
}

func TestAnOutpacedSnapshotterIsEndedAndTheLoopTakesOver(t *testing.T) {
	commands, started := workload(50), stallSnapshotter(t)
	warnings := withSnapshotter(t, 0, func(n *Node) {
		n.store.patience = 10
		require.NoError(t, play(n, commands, 0, 20))
		done := make(chan error)
		go func() { _, err := n.snapshot(20); done <- err }()
		pid := started()
		require.NoError(t, play(n, commands, 20, 30))
		require.NoError(t, <-done)
		assert.ErrorIs(t, syscall.Kill(pid, 0), syscall.ESRCH)
	})
	assert.Regexp(t, "level=WARN.*no processor to spare", warnings)
}

func TestAnOrphanedSnapshotterEndsAtOnce(t *testing.T) {
	started := stallSnapshotter(t)
	var output strings.Builder
	child := exec.CommandContext(t.Context(), ThisProgram(), "snapshot", "--data", t.TempDir(), "--until", "1")
	child.Stdout, child.Stderr = &output, &output
	lifeline, err := child.StdinPipe()
	require.NoError(t, err)
	require.NoError(t, child.Start())
	started()
	require.NoError(t, lifeline.Close()) // as the death of its parent would
	require.ErrorContains(t, child.Wait(), "exit status 1")
	assert.Contains(t, output.String(), "no longer wanted")
}
