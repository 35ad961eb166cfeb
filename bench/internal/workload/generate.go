package workload

import (
	"context"
	"fmt"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/tenor/tenor/internal/input/rulebook"
	"github.com/tenor/tenor/internal/venue"
	"github.com/tenor/tenor/internal/venue/rules"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

// The flow is spread over one trading day whatever its size, so that unwind periods
// end and bilateral trades are confirmed within it.
const dayLength = 8 * time.Hour

var dayStart = unit.DateOf(2027, time.January, 12).Midnight().Add(8 * time.Hour)

// recordBytesGuess spares the workload from being copied as it grows.
const recordBytesGuess = 48

// generator writes a workload, and plays each record to a venue as it goes.
type generator struct {
	workload
	venue   *venue.Venue
	crowd   *crowd
	now     unit.Time
	numbers [firmCount]message.Number // the last on each firm's link
	events  []byte
	refusal *message.Rejected // the latest
}

// newWorkload makes the same workload for the same Commands and Seed.
func newWorkload(ctx context.Context, o Options) (*workload, error) {
	if err := o.check(); err != nil {
		return nil, err
	}
	g := &generator{venue: venue.NewAt(rules.Newest), crowd: newCrowd(rand.New(rand.NewPCG(o.Seed, 0)), o.resting()), now: dayStart}
	if err := g.writeSetUp(ctx); err != nil {
		return nil, fmt.Errorf("setting up the workload: %w", err)
	}
	g.data, g.records = slices.Grow(g.data, o.Commands*recordBytesGuess), slices.Grow(g.records, o.Commands)
	for i := range o.Commands {
		if i%chunkCommands == 0 && ctx.Err() != nil {
			return nil, ctx.Err()
		}
		g.now = g.now.Add(dayLength / time.Duration(o.Commands))
		if err := g.send(g.crowd.next()); err != nil {
			return nil, err
		}
	}
	w := g.workload // a copy, which lets the generator's venue be collected
	w.digest = g.venue.Digest()
	return &w, nil
}

func (g *generator) writeSetUp(ctx context.Context) error {
	rulebooks, err := rulebook.Load("")
	if err != nil {
		return err
	}
	for _, command := range slices.Concat(referenceData(g.now.Date(), g.crowd.resting), logIns(), creditLines(g.crowd.random)) {
		if err := rulebooks.Expand(command, rules.Newest); err != nil {
			return err
		}
		if err := g.write(message.Origin{}, command); err != nil {
			return err
		}
	}
	g.reference = len(g.records)
	for i := range g.crowd.resting {
		if i%chunkCommands == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		if err := g.send(g.crowd.quote(i % len(g.crowd.books))); err != nil {
			return err
		}
	}
	if g.refusal != nil {
		return fmt.Errorf("a command was refused: %s", g.refusal.Explained().Message)
	}
	if len(g.crowd.live) != g.crowd.resting {
		return fmt.Errorf("%d of %d orders rest", len(g.crowd.live), g.crowd.resting)
	}
	g.setUp = len(g.records)
	return nil
}

// send numbers a command on its firm's link, as a gateway would.
func (g *generator) send(firm int, command message.Command) error {
	g.numbers[firm]++
	return g.write(message.Origin{Link: message.LinkID(firm + 1), Number: g.numbers[firm]}, command)
}

func (g *generator) write(origin message.Origin, command message.Command) error {
	encoded := g.add(g.now, origin, command)
	g.events = g.venue.Apply(g.events[:0], message.Seq(len(g.records)), g.now, encoded)
	for record := range venue.Records(g.events) {
		event, err := message.DecodeEvent(record.Event)
		if err != nil {
			return err
		}
		switch e := event.(type) {
		case *message.Match:
			g.trades++
		case *message.Rejected:
			g.refusals++
			g.refusal = e
		}
		g.crowd.observe(command, event)
	}
	return nil
}
