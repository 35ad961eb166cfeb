package main

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/spf13/cobra"

	"github.com/tenor/tenor/client"
	"github.com/tenor/tenor/internal/backup"
	"github.com/tenor/tenor/internal/cli"
	"github.com/tenor/tenor/internal/history"
	"github.com/tenor/tenor/internal/node"
	"github.com/tenor/tenor/internal/venue"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/replay"
	"github.com/tenor/tenor/unit"
)

// importTarget is a running venue, or a stopped one's directory.
type importTarget struct {
	login *cli.Login
	dir   string
	at    message.Optional[unit.Time]
}

func importTargetFlags(cmd *cobra.Command) *importTarget {
	t := &importTarget{login: cli.LoginFlags(cmd)}
	cmd.Flags().StringVar(&t.dir, "data", "", "import into the stopped venue in this `directory`")
	cmd.Flags().Func("time", "with --data, first move the venue's clock on to this `time` (default: that of its last command)", func(text string) error {
		at, err := unit.ParseTime(text)
		t.at = message.Some(at)
		return err
	})
	for _, name := range []string{"address", "user", "link", "tls", "tls-ca"} {
		cmd.MarkFlagsMutuallyExclusive("data", name)
	}
	return t
}

// apply returns the events that an import's parts cause.
func (t *importTarget) apply(cmd *cobra.Command, parts []*message.Import) ([]message.Event, error) {
	switch {
	case t.dir == "" && cmd.Flags().Changed("data"):
		return nil, errors.New("--data is empty: name a directory, or leave it out for a running venue")
	case t.dir == "" && t.at.Set:
		return nil, errors.New("a running venue stamps the time itself: --time needs --data")
	case t.dir == "":
		return t.send(cmd, parts)
	}
	// A refused import must not move the clock either, so the journal is only read at first.
	events, err := t.rehearse(cmd, parts)
	if err != nil || parts[0].DryRun || slices.ContainsFunc(events, isRejected) {
		return events, err
	}
	return t.journal(cmd, parts)
}

func isRejected(event message.Event) bool {
	_, rejected := event.(*message.Rejected)
	return rejected
}

func mayBeImported(cause error) error {
	return fmt.Errorf("the import is applied whole or not at all, but which is not known: run it again, which changes nothing twice: %w", cause)
}

func (t *importTarget) send(cmd *cobra.Command, parts []*message.Import) (events []message.Event, err error) {
	c, err := t.login.Dial(cmd, client.Config{})
	if err != nil {
		return nil, err
	}
	defer func() { _ = c.Close() }() // it could only repeat that the command has no answer
	for _, part := range parts {
		answer, err := c.Do(cmd.Context(), part)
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

func (t *importTarget) rehearse(cmd *cobra.Command, parts []*message.Import) (events []message.Event, err error) {
	source := sourceFlags{name: "data", dir: t.dir, quiet: true}
	err = source.read(cmd, func(s backup.Source) error {
		m, _, err := history.At(cmd.Context(), s, replay.Range{})
		if err != nil {
			return err
		}
		at := t.at.Or(m.Now())
		if at < m.Now() {
			return fmt.Errorf("--time: %s is before %s, the time of the venue's last command", at, m.Now())
		}
		var records []byte
		for i, part := range parts {
			records = m.Venue.Apply(records, message.Seq(s.Last()+1)+message.Seq(i), at, part.Append(message.Origin{}.Append(nil)))
		}
		events, err = appendEvents(nil, records)
		return err
	})
	return events, err
}

func (t *importTarget) journal(cmd *cobra.Command, parts []*message.Import) (events []message.Event, err error) {
	n, err := node.Open(node.Config{Dir: t.dir, Logger: warningLogger(cmd)})
	if err != nil {
		return nil, err
	}
	n.Listen(func(_ message.Seq, records []byte) (err error) {
		events, err = appendEvents(events, records)
		return err
	})
	err = addAll(n.NewSender(), t.at.Or(n.LastTime()), parts)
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
