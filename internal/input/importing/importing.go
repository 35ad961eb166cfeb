// Package importing carries an import of reference data into a venue, running or stopped, whole or not at all.
package importing

import (
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"log/slog"
	"slices"

	"github.com/tenor/tenor/client"
	"github.com/tenor/tenor/internal/input/refdata"
	"github.com/tenor/tenor/internal/input/rulebook"
	"github.com/tenor/tenor/internal/output/history"
	"github.com/tenor/tenor/internal/store/backup"
	"github.com/tenor/tenor/internal/store/node"
	"github.com/tenor/tenor/internal/venue"
	"github.com/tenor/tenor/internal/venue/rules"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/replay"
	"github.com/tenor/tenor/unit"
)

// Parts returns the commands that carry an import, with their calendars written out as a venue will.
func Parts(whole *message.Import) ([]*message.Import, error) {
	library, err := rulebook.Load("")
	if err != nil {
		return nil, err
	}
	parts, err := refdata.Split(whole, message.Label(rand.Text()))
	for _, part := range parts {
		err = cmp.Or(err, library.Expand(part, rules.Newest))
	}
	return parts, err
}

func isRejected(event message.Event) bool {
	_, rejected := event.(*message.Rejected)
	return rejected
}

func mayBeImported(cause error) error {
	return fmt.Errorf("the import is applied whole or not at all, but which is not known: run it again, which changes nothing twice: %w", cause)
}

// Answer is the events that an import's parts caused, and the venue's time at the last.
type Answer struct {
	Events []message.Event
	At     unit.Time
}

// Venue takes imports.
type Venue interface {
	// Rules returns its rule version.
	Rules(ctx context.Context) (message.RuleVersion, error)
	// Apply stops at the first refusal.
	Apply(ctx context.Context, parts []*message.Import) (Answer, error)
}

// Run imports a batch, or in a dry run says what that would change. It turns to the venue only if the files have no faults.
func Run(ctx context.Context, v Venue, batch *refdata.Batch, dryRun bool) (*refdata.Result, error) {
	nothingImported := errors.New("nothing was imported")
	command, err := batch.Command()
	if err != nil {
		return nil, errors.Join(err, nothingImported)
	}
	version, err := v.Rules(ctx)
	if err != nil {
		return nil, err
	}
	command.DryRun = dryRun
	batch.FitTo(version, command)
	parts, err := Parts(command)
	if err != nil {
		return nil, errors.Join(err, nothingImported)
	}
	answer, err := v.Apply(ctx, parts)
	if err != nil {
		return nil, err
	}
	return batch.Result(answer.Events, answer.At)
}

// Running is a venue that is reached through a client.
type Running struct {
	Dial func() (*client.Client, error)

	client *client.Client
}

// Rules logs in.
func (v *Running) Rules(ctx context.Context) (_ message.RuleVersion, err error) {
	if v.client, err = v.Dial(); err != nil {
		return 0, err
	}
	page, err := v.client.Recap(ctx, client.Recap{Of: client.OfMarkets})
	if err != nil { // the first release ends a client that asks
		v.Close()
		v.client, err = v.Dial()
	}
	for _, event := range page.Events {
		if e, ok := event.(*message.RulesUpgraded); ok {
			return e.To, nil
		}
	}
	return rules.First, err
}

// Apply comes after Rules.
func (v *Running) Apply(ctx context.Context, parts []*message.Import) (answer Answer, err error) {
	for _, part := range parts {
		events, err := v.client.Do(ctx, part)
		if err != nil && (part.DryRun || part.Part < part.Parts) {
			return Answer{}, fmt.Errorf("nothing was imported: %w", err)
		} else if err != nil {
			return Answer{}, mayBeImported(err)
		}
		for _, e := range events {
			answer.Events, answer.At = append(answer.Events, e.Event), e.Time
		}
		if slices.ContainsFunc(answer.Events, isRejected) {
			break
		}
	}
	return answer, nil
}

// Close logs out.
func (v *Running) Close() {
	if v.client != nil {
		_ = v.client.Close() // it could only repeat that a command has no answer
	}
}

// Stopped is a venue that is not running.
type Stopped struct {
	Dir         string
	At          message.Optional[unit.Time] // by default, the time of its last command
	AllowFuture bool                        // At may be ahead of the clock, though the venue has been served
	Logger      *slog.Logger

	copied *venue.Venue // as the journal leaves it
	now    unit.Time
	last   message.Seq
}

// Rules reads the journal.
func (v *Stopped) Rules(ctx context.Context) (_ message.RuleVersion, err error) {
	s, err := backup.Open(v.Dir)
	if err != nil {
		return 0, err
	}
	defer func() { err = errors.Join(err, s.Close()) }()
	m, _, err := history.At(ctx, s, replay.Range{})
	if err != nil {
		return 0, err
	}
	v.copied, v.now, v.last = m.Venue, m.Now(), message.Seq(s.Last())
	return v.copied.Rules(), nil
}

// Apply comes after Rules.
func (v *Stopped) Apply(_ context.Context, parts []*message.Import) (answer Answer, err error) {
	if answer.At = v.At.Or(v.now); answer.At < v.now {
		return Answer{}, fmt.Errorf("--time: %s is before %s, the time of the venue's last command", answer.At, v.now)
	}
	// A refused import must not move the clock either, so it is first tried on the copy.
	var records []byte
	for i, part := range parts {
		records = v.copied.Apply(records, v.last+1+message.Seq(i), answer.At, part.Append(message.Origin{}.Append(nil)))
	}
	v.copied = nil
	if answer.Events, err = appendEvents(nil, records); err == nil && !parts[0].DryRun && !slices.ContainsFunc(answer.Events, isRejected) {
		answer.Events, err = v.journal(parts)
	}
	return answer, err
}

func (v *Stopped) journal(parts []*message.Import) (events []message.Event, err error) {
	n, err := node.Open(node.Config{Dir: v.Dir, Logger: v.Logger})
	if err != nil {
		return nil, err
	}
	at := v.At.Or(n.LastTime())
	if err := n.GivenTimes(v.AllowFuture, "pass --allow-future").Check(at); err != nil {
		return nil, errors.Join(fmt.Errorf("--time: %w", err), n.Close())
	}
	n.Listen(func(_ message.Seq, records []byte) (err error) {
		events, err = appendEvents(events, records)
		return err
	})
	err = addAll(n.NewSender(), at, parts)
	if err = cmp.Or(n.Close(), err); err != nil {
		return nil, mayBeImported(err)
	}
	return events, nil
}

func addAll(sender *node.Sender, at unit.Time, parts []*message.Import) error {
	for _, part := range parts {
		if err := sender.Add(at, message.Origin{}, part); err != nil {
			return err
		}
	}
	return sender.Flush()
}

func appendEvents(events []message.Event, records []byte) ([]message.Event, error) {
	for record := range venue.Records(records) {
		event, err := message.DecodeEvent(record.Event)
		if err != nil {
			return nil, err
		}
		events = append(events, event)
	}
	return events, nil
}
