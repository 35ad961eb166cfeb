package node

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"os"
	"runtime"

	"github.com/tenor/tenor/journal"
	"github.com/tenor/tenor/replay"
	"github.com/tenor/tenor/sequencer"
)

// thread is the system's number for one.
type thread int

// lowerPriority is a variable for tests, which would otherwise wait for an idle machine.
var lowerPriority = yieldToAll

// WriteSnapshot is a venue's child process. It writes the state of the venue in a
// directory as of a command, unless its parent's end of in closes first. It replays
// the journal from the last snapshot and is held to the checkpoints, so it also
// rehearses a recovery.
func WriteSnapshot(ctx context.Context, dir string, seq sequencer.Seq, in io.Reader, out io.Writer) error {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	go func() {
		_, _ = io.Copy(io.Discard, in)
		cancel()
	}()
	var state []byte
	failure := make(chan error, 1)
	runtime.LockOSThread() // so that writing, for which the venue waits, has a thread of normal priority
	defer runtime.UnlockOSThread()
	writer := thisThread()
	go func() {
		lowerPriority(writer)
		var err error
		state, err = replaySnapshot(ctx, dir, seq)
		failure <- err
	}()
	select {
	case err := <-failure:
		if err != nil {
			return err
		}
	case <-ctx.Done(): // the replay may be far from noticing, with a whole venue in memory
		return fmt.Errorf("the snapshot is no longer wanted: %w", ctx.Err())
	}
	_, err := out.Write(state)
	return err
}

func replaySnapshot(ctx context.Context, dir string, seq sequencer.Seq) (state []byte, err error) {
	j, err := journal.Open(dir, journal.Options{ReadOnly: true})
	if err != nil {
		return nil, err
	}
	defer func() { err = cmp.Or(err, j.Close()) }()
	m, reached, err := replay.At(ctx, j, load, replay.Range{Until: seq})
	if err != nil {
		return nil, err
	}
	if reached.Seq != seq {
		return nil, fmt.Errorf("the journal ends at command %d, and not at %d", reached.Seq, seq)
	}
	return m.Snapshot(), nil
}

// ThisProgram returns a path to the running program, for Config.Snapshotter. On Linux
// it stays right when an upgrade replaces the file.
func ThisProgram() string {
	if runtime.GOOS == "linux" {
		return "/proc/self/exe"
	}
	path, _ := os.Executable() // without one, the loop takes the snapshots
	return path
}
