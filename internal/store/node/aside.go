package node

import (
	"bufio"
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"os/exec"
	"strconv"
	"strings"
	"sync"
	"syscall"
	"time"

	"github.com/tenor/tenor/journal"
	"github.com/tenor/tenor/sequencer"
)

const (
	// leastPatience is how many commands, at least, may pass while a snapshotter works.
	leastPatience = 2_000_000
	// readPause leaves the journal to commands between the pieces of a snapshot.
	readPause = time.Millisecond
)

var errOutpaced = errors.New("the machine has had no processor to spare for it")

// snapshotEach stores snapshots of a running venue, one at a time.
func (n *Node) snapshotEach(due <-chan sequencer.Seq) {
	s := n.store
	for seq := range due {
		if stored, err := n.snapshot(seq); err == nil {
			s.keeper.snapshotted = stored
			s.log.Info("stored a snapshot", "seq", stored)
		} else if n.stopping.Err() == nil {
			s.log.Error("could not store a snapshot", "seq", seq, "cause", err)
		}
	}
}

// snapshot stops the loop, at a later command, only if there is no snapshotter or that fails.
func (n *Node) snapshot(seq sequencer.Seq) (stored sequencer.Seq, err error) {
	s := n.store
	if s.config.Snapshotter != "" {
		if err = n.snapshotAside(seq); err == nil || n.stopping.Err() != nil {
			return seq, err
		}
		if base := sequencer.Seq(s.journal.Base().Last); base >= seq { // a trim has overtaken it, with a snapshot of its own
			return base, nil
		}
		level := slog.LevelError // a restart might fail in the same way
		if errors.Is(err, errOutpaced) {
			level = slog.LevelWarn
		}
		s.log.Log(n.stopping, level, "the snapshotter failed, so trading pauses for a snapshot", "seq", seq, "cause", err)
	}
	var state []byte
	if err := n.sequencer.Inspect(func(last sequencer.Seq) { seq, state = last, s.machine.Snapshot() }); err != nil {
		return 0, err
	}
	return seq, s.journal.PutSnapshot(journal.Seq(seq), bytes.NewReader(state))
}

// snapshotAside has another process run WriteSnapshot, and stores what it writes.
//
// A goroutine would not do. Go has no priorities, and clearing the memory for a second
// copy of a million orders has held up the garbage collector, and with it every
// processor, for half a second.
func (n *Node) snapshotAside(seq sequencer.Seq) error {
	s := n.store
	ctx, cancel := context.WithCancelCause(n.stopping)
	defer cancel(nil)
	go s.cancelIfOutpaced(ctx, cancel, journal.Seq(seq))

	var complaint strings.Builder
	cmd := exec.CommandContext(ctx, s.config.Snapshotter, "snapshot", "--data", s.config.Dir, "--until", strconv.FormatUint(uint64(seq), 10))
	cmd.Args[0], cmd.Stderr = "tenor", &complaint
	cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true} // or Ctrl-C would reach it first, and look like a failure
	_, inErr := cmd.StdinPipe()                           // which closes if this process is killed
	pipe, outErr := cmd.StdoutPipe()
	err := cmp.Or(inErr, outErr)
	if err == nil {
		err = cmd.Start()
	}
	if err != nil {
		return cmp.Or(context.Cause(ctx), err)
	}
	out := &childOutput{Reader: bufio.NewReader(pipe), wait: sync.OnceValue(cmd.Wait)}
	// The journal lets nobody read a snapshot while it stores one, so this waits outside.
	if _, err = out.Peek(1); err == nil {
		err = s.journal.PutSnapshot(journal.Seq(seq), out)
	}
	if err == nil {
		return nil
	}
	cause := context.Cause(ctx)
	cancel(nil)
	if exit := out.wait(); errors.Is(err, io.EOF) {
		err = cmp.Or(exit, err)
	}
	return cmp.Or(cause, fmt.Errorf("%w: %s", err, strings.TrimSpace(complaint.String())))
}

// cancelIfOutpaced bounds the replay at a restart, however busy the machine is.
func (s *Store) cancelIfOutpaced(ctx context.Context, cancel context.CancelCauseFunc, seq journal.Seq) {
	for tick := time.Tick(checkpointInterval); uint64(s.journal.Last()-seq) < s.patience; {
		select {
		case <-tick:
		case <-ctx.Done():
			return
		}
	}
	cancel(errOutpaced)
}

// childOutput ends in an error unless its process succeeds, so a part never passes for a whole.
type childOutput struct {
	*bufio.Reader
	wait func() error
	end  error // kept, since waiting closes the pipe
}

func (o *childOutput) Read(p []byte) (n int, err error) {
	if o.end != nil {
		return 0, o.end
	}
	time.Sleep(readPause)
	if n, o.end = o.Reader.Read(p); errors.Is(o.end, io.EOF) {
		o.end = cmp.Or(o.wait(), io.EOF)
	}
	return n, o.end
}
