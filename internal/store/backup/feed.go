package backup

import (
	"bufio"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"net"
	"slices"
	"time"

	"github.com/tenor/tenor/journal"
)

const (
	// pieceBytes is how much of the history is sent, or appended to a tail, at once.
	pieceBytes       = 2 << 20
	maxSnapshotBytes = 16 << 30
	maxQuestionBytes = 4 << 10
	// idlePatience is how long a node waits for a tool.
	idlePatience = time.Minute
)

// Host is a running node, as its tools see it.
type Host interface {
	Journal() *journal.Journal
	NoteBackup(last journal.Seq, age time.Duration)
	// Hold keeps the commands after a given one from being trimmed.
	Hold(reader string, after journal.Seq) (release func())
	Trim(ctx context.Context, base journal.Point, snapshot []byte) error
}

// Report says that a backup ends at a command, and holds all that was committed Age ago.
type Report struct {
	Last journal.Seq   `json:"last"`
	Age  time.Duration `json:"age"`
}

// Feeder answers tools from a running node's journal, which costs far less than their opening it.
type Feeder struct {
	Host Host
	// Confirm, in a cluster, returns nil once the journal holds all that was acknowledged before the
	// call. It passes on the report, if there is one, to the leader.
	Confirm func(context.Context, *Report) error
	// MayTrim is for a connection from the directory's owner.
	MayTrim bool
}

// verb is what a question asks for.
type verb string

const (
	askReach       verb = "reach"
	askPoint       verb = "point"
	askEntries     verb = "entries"
	askCheckpoints verb = "checkpoints"
	askSnapshots   verb = "snapshots"
	askSnapshot    verb = "snapshot"
	askTrim        verb = "trim"
)

// A question and its answer each go in a file's envelope, with these as JSON for the summary.
type question struct {
	Verb   verb         `json:"verb"`
	From   uint64       `json:"from,omitempty"` // an index or a command
	To     uint64       `json:"to,omitempty"`
	Held   *journal.Seq `json:"held,omitempty"` // the asker needs the commands after it
	Report *Report      `json:"report,omitempty"`
	// Archived has been verified, and the body is the snapshot at its end.
	Archived *[2]journal.Point `json:"archived,omitempty"`
}

type answer struct {
	Base        journal.Point        `json:"base,omitzero"`
	Point       journal.Point        `json:"point,omitzero"`
	Doubt       string               `json:"doubt,omitempty"` // why later commands may have been acknowledged
	Checkpoints []journal.Checkpoint `json:"checkpoints,omitempty"`
	Snapshots   []journal.Seq        `json:"snapshots,omitempty"`
	Failure     *failure             `json:"failure,omitempty"`
}

// failure is an error on the wire, with what its receiver needs to tell kinds apart.
type failure struct {
	Text       string       `json:"text"`
	Archived   bool         `json:"archived,omitempty"`
	NoSnapshot bool         `json:"no_snapshot,omitempty"`
	DamagedAt  *journal.Seq `json:"damaged_at,omitempty"`
}

func failureOf(err error) *failure {
	if damage, ok := errors.AsType[*journal.DamageError](err); ok {
		return &failure{Text: damage.Err.Error(), DamagedAt: &damage.Seq}
	}
	return &failure{Text: err.Error(), Archived: errors.Is(err, journal.ErrArchived), NoSnapshot: errors.Is(err, journal.ErrNoSnapshot)}
}

func (f *failure) Error() string { return f.Text }

func (f *failure) Is(kind error) bool {
	return f.Archived && kind == journal.ErrArchived || f.NoSnapshot && kind == journal.ErrNoSnapshot
}

// Serve answers one connection until it ends. The caller closes it, and must when ctx ends.
func (f Feeder) Serve(ctx context.Context, conn net.Conn) {
	l, limit, release := newLine(conn, idlePatience), uint64(maxQuestionBytes), func() {}
	defer func() { release() }()
	if f.MayTrim {
		limit = maxSnapshotBytes
	}
	for {
		var q question
		body, err := l.receive(&q, limit)
		if err != nil {
			return
		}
		if q.Held != nil {
			earlier := release
			release = f.Host.Hold("a backup", *q.Held)
			earlier()
		}
		a, body, err := f.answer(ctx, q, body)
		if err != nil {
			a.Failure = failureOf(err)
		}
		if l.send(a, body) != nil {
			return
		}
	}
}

func (f Feeder) answer(ctx context.Context, q question, given []byte) (a answer, body []byte, err error) {
	j := f.Host.Journal()
	switch q.Verb {
	case askReach:
		a = f.reach(ctx, q.Report)
	case askPoint:
		a.Point, err = j.PointAt(min(q.From, j.Committed().Index))
	case askEntries:
		body, err = committedEntries(j, q.From, q.To)
	case askCheckpoints:
		for c, err := range j.Checkpoints(journal.Seq(q.From)) {
			if err != nil || len(a.Checkpoints) == checkpointsAtOnce {
				return a, nil, err
			}
			a.Checkpoints = append(a.Checkpoints, c)
		}
	case askSnapshots:
		a.Snapshots, err = j.Snapshots()
	case askSnapshot:
		body, err = j.Snapshot(journal.Seq(q.From))
	case askTrim:
		err = f.trim(ctx, q.Archived, given)
	default:
		err = fmt.Errorf("the node does not know the request %q: use the tenor that it runs", q.Verb)
	}
	return a, body, err
}

const checkpointsAtOnce = 1024

func (f Feeder) reach(ctx context.Context, report *Report) (a answer) {
	if report != nil {
		f.Host.NoteBackup(report.Last, report.Age)
	}
	if f.Confirm != nil {
		if err := f.Confirm(ctx, report); err != nil {
			a.Doubt = err.Error()
		}
	}
	j := f.Host.Journal()
	a.Base, a.Point = j.Base(), j.Committed()
	return a
}

// committedEntries returns about a piece of them, as the body of a segment.
func committedEntries(j *journal.Journal, from, to uint64) ([]byte, error) {
	var piece segment
	for b, err := range j.Entries(from, min(to, j.Committed().Index)) {
		if err != nil {
			return nil, err
		}
		if piece.addBody(b); len(piece.body) >= pieceBytes {
			break
		}
	}
	return piece.body, nil
}

// trim removes only what the node's own hash chain shows to be in the archive, from its first command on.
func (f Feeder) trim(ctx context.Context, archived *[2]journal.Point, snapshot []byte) error {
	if !f.MayTrim || archived == nil || len(snapshot) == 0 {
		return errors.New("only tenor archive, on the node's machine, can remove history")
	}
	j, start, end := f.Host.Journal(), archived[0], archived[1]
	if start.Index > j.Base().Index {
		return fmt.Errorf("the archive starts after command %d, and so lacks some of the node's", start.Last)
	}
	if at, err := j.PointAt(end.Index); err != nil || at != end {
		return cmp.Or(err, fmt.Errorf("the node's history does not pass through the archive's end, at command %d", end.Last))
	}
	return f.Host.Trim(ctx, end, snapshot)
}

// line is a connection that gives up when nothing has moved for a while.
type line struct {
	net.Conn
	in       *bufio.Reader
	patience time.Duration
}

func newLine(conn net.Conn, patience time.Duration) *line {
	l := &line{Conn: conn, patience: patience}
	l.in = bufio.NewReader(l)
	return l
}

func (l *line) Read(p []byte) (int, error) {
	if err := l.SetReadDeadline(time.Now().Add(l.patience)); err != nil {
		return 0, err
	}
	return l.Conn.Read(p)
}

func (l *line) Write(p []byte) (n int, _ error) {
	for part := range slices.Chunk(p, 64<<10) {
		if err := l.SetWriteDeadline(time.Now().Add(l.patience)); err != nil {
			return n, err
		}
		more, err := l.Conn.Write(part)
		if n += more; err != nil {
			return n, err
		}
	}
	return n, nil
}

func (l *line) send(value any, body []byte) error {
	summary, err := json.Marshal(value)
	if err != nil {
		return err
	}
	out := bufio.NewWriter(l)
	return cmp.Or(file{messageKind, summary, body}.writeTo(out), out.Flush())
}

func (l *line) receive(value any, limit uint64) (body []byte, err error) {
	f, err := nextFile(l.in, messageKind, limit)
	if err != nil {
		return nil, err
	}
	return f.body, json.Unmarshal(f.summary, value)
}
