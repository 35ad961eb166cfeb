// Package venue is the state machine: a pure function from its state and a
// command to events. It has no clock, I/O, goroutine, lock, randomness or
// floating point, so replaying the commands rebuilds the state exactly.
//
// # The parts
//
// The state lies in parts. Each is a package that owns its state, stores and restores
// it, and says at its top what is always true of it. A part imports only those below
// it, reads their exported fields, and changes them only through their methods.
//
//	venue        Apply, the routes, timers, snapshots, and whatever spans parts
//	query        looks at all of them between commands
//	negotiation  requests for quote, and offers
//	orders       order books, quotes and spreads
//	trades       live trades, from the match to their last day
//	members      firms, users, links, limits, credit and usage
//	reference    markets, calendars, securities, baskets and prices
//	kernel       time, the rule version, timers, refusals and event output
//
// Beside them, rules lists the rule versions, and finance has the arithmetic.
//
// # One way through
//
// [Venue.Apply] fires the timers that are due, checks the command's number on its
// link, decodes it, checks its sender's right, and calls its handler. The table in
// routes.go gives each command's right and handler, and is the place to start
// reading. A handler makes all of its checks first, and returns a refusal having
// changed nothing, or else changes the state and emits events.
package venue

import (
	"fmt"

	"github.com/tenor/tenor/internal/encoding/format"
	"github.com/tenor/tenor/internal/venue/kernel"
	"github.com/tenor/tenor/internal/venue/members"
	"github.com/tenor/tenor/internal/venue/negotiation"
	"github.com/tenor/tenor/internal/venue/orders"
	"github.com/tenor/tenor/internal/venue/prefetch"
	"github.com/tenor/tenor/internal/venue/query"
	"github.com/tenor/tenor/internal/venue/reference"
	"github.com/tenor/tenor/internal/venue/trades"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

// Each part's codecs use those of the parts below it.
//go:generate go run -C reference ../../encoding/wire/gen
//go:generate go run -C members ../../encoding/wire/gen
//go:generate go run -C trades ../../encoding/wire/gen
//go:generate go run -C orders ../../encoding/wire/gen
//go:generate go run -C negotiation ../../encoding/wire/gen
//go:generate go run ../encoding/wire/gen

// Venue holds every market. It belongs to one goroutine.
type Venue struct {
	*query.View
	k           *kernel.Kernel
	ref         *reference.Part
	members     *members.Part
	trades      *trades.Part
	orders      *orders.Part
	negotiation *negotiation.Part
	staged      stagedImport

	// No event depends on the rest.
	routes  routes
	inHand  expected
	decoder message.Decoder
	ahead   lookahead
	unknown error // see Err
}

// New returns a venue with nothing in it. It has the first rules, unless its first record names others.
func New() *Venue { return assemble(&snapshot{}) }

// NewAt returns an empty venue that starts at a rule version, as if its first record named that.
func NewAt(version message.RuleVersion) *Venue {
	v := New()
	v.raiseRules(version)
	return v
}

// Apply carries out one journaled record, an origin and then a command, and
// appends the events to events, where Records finds them. It keeps nothing of
// record. If an invariant breaks it panics with a *kernel.Broken.
func (v *Venue) Apply(events []byte, seq message.Seq, at unit.Time, record []byte) []byte {
	k, isFirst := v.k, v.k.Seq == 0
	k.Begin(events, seq)
	if seq%prefetch.AheadEvery == 0 {
		prefetch.Ahead(record, events)
	}
	if isFirst {
		v.found(record)
	}
	at = min(max(at, k.Now), unit.MaxTime)
	if k.HasDue(at) {
		v.fireTimers(at)
	}
	k.MoveTo(at)
	v.orders.SweepIfCrowded()
	v.execute(record)
	if k.HasDue(k.Now) { // the command set a timer that is already due
		k.SetOrigin(message.Origin{})
		v.fireTimers(k.Now)
	}
	return k.End()
}

// Digest returns a running hash of every event so far.
func (v *Venue) Digest() uint64 { return v.k.Digest }

// Now returns the time of the last command.
func (v *Venue) Now() unit.Time { return v.k.Now }

// Err names the first record that Apply could not follow. A node journals none such, so a later
// release did, and the state has since differed from that release's: it must not be used or stored.
// After Abandon, Err gives that cause.
func (v *Venue) Err() error { return v.unknown }

// Abandon marks the state as one that a panic has left half-way through a command.
func (v *Venue) Abandon(cause error) { v.unknown = cause }

func (v *Venue) meetLaterRelease(sign error) {
	if v.unknown == nil {
		v.unknown = format.Newer(fmt.Sprintf("command %d", v.k.Seq), sign)
	}
}

// Salt keeps firms from slowing the venue with ids that collide. It changes no result.
func (v *Venue) Salt(secret uint64) { v.orders.Salt(secret) }

// Reserve makes room for that many resting orders. A venue also grows by itself,
// but the order that outgrows it waits while all the others are copied.
func (v *Venue) Reserve(orders int) { v.orders.Reserve(orders) }
