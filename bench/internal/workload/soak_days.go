package workload

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/tenor/tenor/bench/internal/measure"
	"github.com/tenor/tenor/internal/input/holiday"
	"github.com/tenor/tenor/internal/store/node"
	"github.com/tenor/tenor/internal/venue"
	"github.com/tenor/tenor/internal/venue/query"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

const (
	soakOperator message.User = "operator"

	// longestLife is how many days a trade may stay: a month from spot, and any holidays at each end.
	longestLife = 45
)

// lastSoakDay leaves the last trades time to end within the venue's calendars.
var lastSoakDay = unit.DateOf(2098, time.January, 1)

// soakDays plays one day's orders again and again. The close frees their ids, and their
// tenors roll with the date. Credit that earlier days still use changes some fills,
// so some later commands find their order gone and are refused.
type soakDays struct {
	*workload
	node    *node.Node
	sender  *node.Sender
	numbers [firmCount + 1]message.Number // the last on each link
	record  []byte

	start time.Time
	rate  int
	sent  int

	date     unit.Date
	holidays []unit.Date
	today    tally // belongs to the node's listener until a drain
	trades   int
	tradesBy map[unit.Date]int // up to each of the last longestLife days
}

func newSoakDays(ctx context.Context, w *workload, n *node.Node, rate int) (*soakDays, error) {
	d := &soakDays{workload: w, node: n, sender: n.NewSender(), rate: rate, date: dayStart.Date(), tradesBy: map[unit.Date]int{}}
	d.holidays, _ = holiday.Dates(string(workloadCalendar))
	n.Listen(func(_ message.Seq, events []byte) error {
		d.today.count(events)
		return nil
	})
	operator := &message.SetUser{Account: message.Account{User: soakOperator, Role: message.Operator}, SecretHash: "none"}
	return d, cmp.Or(w.play(ctx, 0, w.reference, d.list), d.sender.Add(dayStart, message.Origin{}, operator))
}

// list sends reference data, with bonds that outlast any soak.
func (d *soakDays) list(at unit.Time, record []byte) error {
	origin, encoded, err := message.SplitOrigin(record)
	if err != nil {
		return err
	}
	command, err := message.DecodeCommand(encoded)
	if err != nil {
		return err
	}
	if bond, ok := command.(*message.AddSecurity); ok {
		_, month, day := bond.MaturityDate.Civil()
		bond.MaturityDate = unit.DateOf(2099, month, day)
	}
	return d.sender.Add(at, origin, command)
}

// playDay plays the next trading day to its close, and returns how many trades are then live.
func (d *soakDays) playDay(ctx context.Context) (live int, err error) {
	d.nextTradingDay()
	shift := time.Duration(d.date.Midnight() - dayStart.Date().Midnight())
	err = d.play(ctx, d.reference, len(d.records), func(at unit.Time, record []byte) error { return d.send(ctx, at.Add(shift), record) })
	if err := cmp.Or(err, d.tick((d.date + 1).Midnight())); err != nil {
		return 0, err
	}
	if d.today.matches == 0 {
		return 0, fmt.Errorf("nothing traded on %s: the venue reported %s", d.date, d.today)
	}
	d.trades, d.today = d.trades+d.today.matches, tally{}
	if live, err = d.liveTrades(); err != nil {
		return 0, err
	}
	if recent := d.trades - d.tradesBy[d.date-longestLife]; live > recent {
		return 0, fmt.Errorf("%d trades are live after %s, but only %d were made in the %d days before", live, d.date, recent, longestLife)
	}
	return live, nil
}

func (d *soakDays) nextTradingDay() {
	for open := false; !open; {
		d.tradesBy[d.date] = d.trades
		delete(d.tradesBy, d.date-longestLife)
		d.date++
		weekday := d.date.Midnight().UTC().Weekday()
		open = weekday != time.Saturday && weekday != time.Sunday && !slices.Contains(d.holidays, d.date)
	}
}

func (d *soakDays) tick(at unit.Time) error {
	return cmp.Or(d.sender.Add(at, message.Origin{}, &message.Tick{}), d.sender.Flush(), d.node.Drain())
}

// send gives a record the next number on its link, and keeps to the rate.
func (d *soakDays) send(ctx context.Context, at unit.Time, record []byte) error {
	origin, command, err := message.SplitOrigin(record)
	if err != nil {
		return err
	}
	d.numbers[origin.Link]++
	origin.Number = d.numbers[origin.Link]
	d.record = append(origin.Append(d.record[:0]), command...)
	if err := d.sender.AddRecord(at, d.record); err != nil {
		return err
	}
	if d.sent++; d.sent%chunkCommands != 0 {
		return nil
	}
	due := d.start.Add(time.Duration(float64(d.sent) / float64(d.rate) * float64(time.Second)))
	return cmp.Or(d.sender.Flush(), measure.Pause(ctx, time.Until(due)))
}

func (d *soakDays) liveTrades() (count int, err error) {
	inspectErr := d.node.Inspect(func(v *venue.Venue, _ message.Seq) {
		for q := (query.Query{Limit: chunkCommands}); ; {
			var reader query.Reader
			if reader, err = v.Read(soakOperator, q); err != nil {
				return
			}
			page := reader.Trades()
			if count, q.After = count+len(page.Items), page.Next; page.Next == 0 {
				return
			}
		}
	})
	return count, cmp.Or(inspectErr, err)
}
