package backup

import (
	"bytes"
	"context"
	"errors"
	"os"
	"path/filepath"
	"time"

	"github.com/tenor/tenor/journal"
)

const (
	// leastPatience leaves a frozen node soon. It doubles while nothing answers, for a far or busy one.
	leastPatience = time.Second
	mostPatience  = 16 * time.Second
	// reopenInterval spares a venue whose files must be read, since each opening copies its logs.
	reopenInterval = 500 * time.Millisecond
	// creationPatience is how long a follower waits for a venue that was started with it.
	creationPatience = 3 * time.Second
)

// view is a venue's committed history at one moment.
type view struct {
	origin // nil if nothing has changed
	at     time.Time
	doubt  error // why later commands may have been acknowledged
}

// fetcher returns how another goroutine gets a snapshot, after the view has ended.
func (v *view) fetcher(ctx context.Context, seq journal.Seq, at journal.Point) func() ([]byte, error) {
	node, running := v.origin.(*remote)
	if !running {
		state, err := v.Snapshot(seq)
		return func() ([]byte, error) { return state, err }
	}
	return func() ([]byte, error) {
		second, err := connect(ctx, node.dial, slowPatience)
		if err != nil {
			return nil, err
		}
		defer func() { _ = second.Close() }()
		if found, err := second.PointAt(at.Index); err != nil || found != at {
			return nil, errors.Join(errors.New("the node's history has changed"), err)
		}
		return second.Snapshot(seq)
	}
}

// lead finds the venue for a follower, again and again: a running node if it can, or else the files.
type lead struct {
	data  string
	nodes []Dialer

	node     *remote
	files    *journal.Journal
	mark     []byte // as it was when the files were last read
	doubt    error  // the same
	opened   time.Time
	patience time.Duration

	began, looked time.Time
	found         bool
}

// pace waits until the next look is due, and reports whether ctx has lasted.
func (l *lead) pace(ctx context.Context) bool {
	if l.files != nil {
		_ = l.files.Close() // it was only read
		l.files = nil
	}
	return pause(ctx, pollInterval-time.Since(l.looked))
}

func (l *lead) look(ctx context.Context, held *journal.Seq, report *Report) (v *view, err error) {
	if l.looked = time.Now(); l.began.IsZero() {
		l.began, l.patience = l.looked, leastPatience
	}
	defer func() { l.found = l.found || err == nil }()
	if l.node != nil {
		if err := l.node.look(held, report); err != nil || l.node.doubt != nil && l.data == "" {
			l.drop()
		}
	}
	switch {
	case l.node != nil:
	case l.data == "":
		if l.node, err = firstCurrent(ctx, l.nodes, held, l.patience); err != nil {
			if time.Since(l.looked) >= l.patience {
				l.patience = min(2*l.patience, mostPatience)
			}
			return nil, err
		}
		// A node may be as slow again, several times over, before it is taken for frozen.
		l.patience = min(max(4*time.Since(l.looked), leastPatience), mostPatience)
		l.node.line.patience = l.patience
	default:
		if l.node = lookLocally(ctx, l.data, held, electionPatience); l.node == nil {
			return l.readFiles(held)
		}
	}
	return &view{l.node, l.looked, l.node.doubt}, nil
}

// readFiles is for a venue that is stopped, runs the first release, or cannot be reached by its socket.
func (l *lead) readFiles(held *journal.Seq) (_ *view, err error) {
	v := &view{at: time.Now(), doubt: l.doubt}
	mark, _ := os.ReadFile(filepath.Join(l.data, markName)) // Open says what is wrong
	if mark != nil && bytes.Equal(mark, l.mark) {
		return v, nil
	}
	if time.Since(l.opened) < reopenInterval {
		v.at = l.opened
		return v, nil
	}
	if l.files, err = journal.Open(l.data, journal.Options{ReadOnly: true}); err != nil {
		return nil, err
	}
	l.mark, l.opened, l.doubt = mark, v.at, doubtOf(l.files, held)
	v.origin, v.doubt = l.files, l.doubt
	return v, nil
}

var errEmptied = errors.New("the directory has been emptied, and has yet to get its history again from a cluster")

// doubtOf says why a journal's files may lack acknowledged commands. An emptied node's are not a
// replica's until it has heard from its cluster.
func doubtOf(files *journal.Journal, held *journal.Seq) error {
	switch {
	case files.State() != nil:
		return errUnasked
	case files.Tail().Index == 0 && held != nil && *held > 0:
		return errEmptied
	}
	return nil
}

// isHopeless reports whether no later look could succeed where one has failed.
func (l *lead) isHopeless(err error) bool {
	return errors.Is(err, journal.ErrArchived) || errors.Is(err, journal.ErrNewerFormat) ||
		l.data != "" && !l.found && time.Since(l.began) >= creationPatience
}

// isToBlame reports whether an error came from a node that failed, which is then left.
func (l *lead) isToBlame(err error) bool {
	failed := err != nil && l.node != nil && l.node.failed
	if failed {
		l.patience = min(2*l.patience, mostPatience)
		l.drop()
	}
	return failed
}

func (l *lead) drop() {
	if l.node != nil {
		_ = l.node.Close()
	}
	if l.files != nil {
		_ = l.files.Close()
	}
	l.node, l.files, l.mark, l.opened = nil, nil, nil, time.Time{}
}
