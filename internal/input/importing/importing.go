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

// Send returns the events that the parts cause in a running venue. It stops at the first refusal.
func Send(ctx context.Context, c *client.Client, parts []*message.Import) (events []message.Event, err error) {
	for _, part := range parts {
		answer, err := c.Do(ctx, part)
		if err != nil && (part.DryRun || part.Part < part.Parts) {
			return nil, fmt.Errorf("nothing was imported: %w", err)
		} else if err != nil {
			return nil, mayBeImported(err)
		}
		for _, e := range answer {
			events = append(events, e.Event)
		}
		if slices.ContainsFunc(events, isRejected) {
			break
		}
	}
	return events, nil
}

// Stopped is a venue that is not running.
type Stopped struct {
	Dir         string
	At          message.Optional[unit.Time] // by default, the time of its last command
	AllowFuture bool                        // At may be ahead of the clock, though the venue has been served
	Logger      *slog.Logger
}

// Apply returns the events that the parts cause.
func (v Stopped) Apply(ctx context.Context, parts []*message.Import) ([]message.Event, error) {
	// A refused import must not move the clock either, so the journal is only read at first.
	events, err := v.rehearse(ctx, parts)
	if err != nil || parts[0].DryRun || slices.ContainsFunc(events, isRejected) {
		return events, err
	}
	return v.journal(parts)
}

func (v Stopped) rehearse(ctx context.Context, parts []*message.Import) (_ []message.Event, err error) {
	s, err := backup.Open(v.Dir)
	if err != nil {
		return nil, err
	}
	defer func() { err = errors.Join(err, s.Close()) }()
	m, _, err := history.At(ctx, s, replay.Range{})
	if err != nil {
		return nil, err
	}
	at := v.At.Or(m.Now())
	if at < m.Now() {
		return nil, fmt.Errorf("--time: %s is before %s, the time of the venue's last command", at, m.Now())
	}
	var records []byte
	for i, part := range parts {
		records = m.Venue.Apply(records, message.Seq(s.Last()+1)+message.Seq(i), at, part.Append(message.Origin{}.Append(nil)))
	}
	return appendEvents(nil, records)
}

func (v Stopped) journal(parts []*message.Import) (events []message.Event, err error) {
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
