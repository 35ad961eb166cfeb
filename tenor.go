// Package tenor runs a venue inside a Go program: a back-test, a simulation or a
// test of trading software. It has the sequencer, journal and rules of the tenor
// command, which can serve, replay and report on the directory afterwards.
//
// The program is the venue's operator and its clock. To trade on a venue that
// runs elsewhere, use package [github.com/tenor/tenor/client].
package tenor

import (
	"context"
	"errors"
	"fmt"
	"iter"
	"log/slog"
	"sync"
	"sync/atomic"

	"github.com/tenor/tenor/internal/store/node"
	"github.com/tenor/tenor/internal/venue"
	"github.com/tenor/tenor/internal/venue/rules"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

// ErrClosed is the error of a Venue after Close.
var ErrClosed = errors.New("the venue is closed")

// Config says how to open a venue. Only Dir is needed.
type Config struct {
	// Dir holds the journal. It is created if need be.
	Dir string
	// Rulebooks is a directory of profiles to add to the built-in ones.
	Rulebooks string
	// Logger hears of recovery, snapshots and the rule version. It may be nil.
	Logger *slog.Logger
	// AllowFuture lets Do take a time that is ahead of the clock, though tenor serve has run on Dir.
	AllowFuture bool

	_ [0]func() // nobody may compare two, so that any kind of field can be added
}

// Event is an event as the operator sees it, with every firm's name.
type Event struct {
	message.Stamp
	Event message.Event
}

// Venue is a running venue. It is safe for use by many goroutines, which take turns.
type Venue struct {
	node    *node.Node
	readers sync.WaitGroup
	closed  atomic.Bool

	turn   sync.Mutex
	sender *node.Sender
	times  node.GivenTimes
	now    unit.Time
	// The node's goroutine writes these while Do waits for it.
	last   message.Seq
	caused []Event
}

// Open recovers the venue in a directory, or starts an empty one. One process
// at a time may have a directory open.
//
// A new venue has the newest rules. An older one keeps its own until it is given [message.UpgradeRules].
func Open(config Config) (*Venue, error) {
	if config.Dir == "" {
		return nil, errors.New("a venue needs a directory for its journal")
	}
	n, err := node.Open(node.Config{Dir: config.Dir, Rulebooks: config.Rulebooks, Logger: config.Logger})
	if err != nil {
		return nil, err
	}
	v := &Venue{node: n, sender: n.NewSender(), times: n.GivenTimes(config.AllowFuture, "set Config.AllowFuture"), now: n.LastTime()}
	v.last, _ = n.Listen(func(last message.Seq, records []byte) (err error) {
		v.last = last
		v.caused, err = appendEvents(v.caused, records)
		return err
	})
	return v, nil
}

// Now returns the time of the last command, or zero if there has been none.
func (v *Venue) Now() unit.Time {
	v.turn.Lock()
	defer v.turn.Unlock()
	return v.now
}

// Do carries out commands at a time, which may not be before Now, and returns
// their events once they are durable. Timers that are due by then fire first, so
// a call with no commands only lets time pass. Each call waits for the disk, and
// many commands in one are far quicker.
//
// A refusal is a [message.Rejected] among the events, and no error. If the time
// or any command is malformed, none is carried out. After any other error the
// venue has stopped: open it again, and Events shows which were.
//
// Do neither keeps nor changes the commands.
func (v *Venue) Do(at unit.Time, commands ...message.Command) ([]Event, error) {
	v.turn.Lock()
	defer v.turn.Unlock()
	if err := v.checkTurn(at); err != nil {
		return nil, err
	}
	if len(commands) == 0 {
		commands = []message.Command{&message.Tick{}}
	}
	records, err := v.recordsOf(commands)
	if err != nil {
		return nil, err
	}
	if err := v.send(at, records); err != nil {
		return nil, err
	}
	caused := v.caused
	v.now, v.caused = at, nil
	return caused, nil
}

func (v *Venue) checkTurn(at unit.Time) error {
	switch {
	case v.closed.Load():
		return ErrClosed
	case at <= 0 || at > unit.MaxTime:
		return fmt.Errorf("the time must be after %s and no later than %s", unit.Time(0), unit.MaxTime)
	case at < v.now:
		return fmt.Errorf("time runs backwards: %s is before %s, the time of the last command", at, v.now)
	}
	return v.times.Check(at)
}

// recordsOf returns commands as the journal holds them, each prepared for the rules that it will meet.
func (v *Venue) recordsOf(commands []message.Command) ([][]byte, error) {
	records, version := make([][]byte, len(commands)), v.node.Rules()
	for i, command := range commands {
		own, err := v.prepared(command, version)
		if err != nil {
			return nil, fmt.Errorf("command %d of %d: %w", i+1, len(commands), err)
		}
		if upgrade, ok := own.(*message.UpgradeRules); ok && upgrade.To <= rules.Newest {
			version = max(version, upgrade.To)
		}
		records[i] = own.Append(message.Origin{}.Append(nil))
	}
	return records, nil
}

func (v *Venue) prepared(command message.Command, version message.RuleVersion) (message.Command, error) {
	if command == nil {
		return nil, errors.New("it is nil")
	}
	if err := command.Check(); err != nil {
		return nil, fmt.Errorf("%s: %w", command.Type(), err)
	}
	own, err := message.DecodeCommand(command.Append(nil)) // since Prepare writes to it
	if err == nil {
		err = v.node.PrepareAt(version, own)
	}
	if err != nil {
		return nil, err
	}
	if size := len(own.Append(nil)); size > node.MaxCommandBytes {
		return nil, fmt.Errorf("%s: it takes %d bytes, and the most is %d", own.Type(), size, node.MaxCommandBytes)
	}
	return own, nil
}

func (v *Venue) send(at unit.Time, records [][]byte) error {
	for _, record := range records {
		if err := v.sender.AddRecord(at, record); err != nil {
			return err
		}
	}
	if err := v.sender.Flush(); err != nil {
		return err
	}
	return v.node.Drain()
}

// Events replays the journal, and yields the events of the commands from a
// sequence number up to the last one when the loop starts. An error ends it.
//
// Do may be called meanwhile, even in the loop. Close ends the loop and waits for
// it, so must not be called inside it.
func (v *Venue) Events(ctx context.Context, from message.Seq) iter.Seq2[Event, error] {
	return func(yield func(Event, error) bool) {
		err := v.replay(ctx, from, func(event Event) bool { return yield(event, nil) })
		if err != nil && !errors.Is(err, errEnough) {
			yield(Event{}, err)
		}
	}
}

var errEnough = errors.New("the caller has left its loop")

func (v *Venue) replay(ctx context.Context, from message.Seq, more func(Event) bool) error {
	until, err := v.admitReader()
	if err != nil {
		return err
	}
	defer v.readers.Done()
	return v.node.Replay(ctx, from, until, func(_ message.Seq, records []byte) error {
		events, err := appendEvents(nil, records)
		for _, event := range events {
			if v.closed.Load() {
				return ErrClosed
			} else if !more(event) {
				return errEnough
			}
		}
		return err
	})
}

func (v *Venue) admitReader() (last message.Seq, err error) {
	v.turn.Lock()
	defer v.turn.Unlock()
	if v.closed.Load() {
		return 0, ErrClosed
	}
	v.readers.Add(1)
	return v.last, nil
}

func appendEvents(events []Event, records []byte) ([]Event, error) {
	for record := range venue.Records(records) {
		event, err := message.DecodeEvent(record.Event)
		if err != nil {
			return events, err
		}
		if rejected, ok := event.(*message.Rejected); ok {
			event = rejected.Explained()
		}
		events = append(events, Event{record.Stamp, event})
	}
	return events, nil
}

// Close takes a snapshot and releases the directory. Nothing that Do has
// returned is lost without it.
func (v *Venue) Close() error {
	v.turn.Lock()
	v.closed.Store(true)
	v.turn.Unlock()
	v.readers.Wait()
	return v.node.Close()
}
