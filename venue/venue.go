// Package venue is the state machine: a pure function from its state and a
// command to events. It has no clock, I/O, goroutine, lock, randomness or
// floating point, so replaying the commands rebuilds the state exactly.
package venue

//go:generate go run ../internal/wire/gen

import (
	"github.com/zeebo/xxh3"

	"github.com/tenor/tenor/book"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/risk"
	"github.com/tenor/tenor/unit"
	"github.com/tenor/tenor/venue/internal/timer"
)

// Venue holds every market. It belongs to one goroutine.
//
// A command goes one way: due timers fire, its link's number and its user's
// rights are checked, and a handler either refuses it before changing anything
// or carries it out. What a snapshot stores is in state, or in the pool, trades
// and credit; the rest is rebuilt from those.
type Venue struct {
	state
	names  names
	pool   *book.Pool
	books  bookTable
	trades tradeTable
	credit risk.Credit
	timers timer.Queue

	decoder message.Decoder
	out     output
	sender  *link // of the command in hand; nil for the venue itself
	refs    []book.Ref
}

// state is stored as it stands, less the fields tagged wire:"-". An id is an
// index into its list, plus one.
type state struct {
	seq        message.Seq
	now        unit.Time
	digest     uint64
	lastOrder  message.OrderNumber
	lastTrade  message.TradeNumber
	calendars  []*calendar
	markets    []*market
	securities []*security
	baskets    []*basket
	firms      []*firm
	users      []*user
	links      []*link
}

// names finds reference data by what commands call it.
type names struct {
	calendars  map[message.Calendar]*calendar
	markets    map[message.Market]*market
	securities map[message.ISIN]*security
	baskets    map[message.Basket]*basket
	firms      map[message.Participant]*firm
	users      map[message.User]*user
	links      map[message.LinkName]*link
}

// Limits on the venue's state.
const (
	maxMarkets       = 1024
	maxSecurities    = 100_000
	maxBaskets       = 10_000
	maxCalendars     = 256
	maxFirms         = 4096
	maxUsers         = 16_384
	maxLinksOfUser   = 64
	maxOrdersOfFirm  = 2_000_000
	maxOrdersInVenue = 50_000_000
)

// New returns a venue with nothing in it.
func New() *Venue {
	return &Venue{
		names: names{
			calendars:  map[message.Calendar]*calendar{},
			markets:    map[message.Market]*market{},
			securities: map[message.ISIN]*security{},
			baskets:    map[message.Basket]*basket{},
			firms:      map[message.Participant]*firm{},
			users:      map[message.User]*user{},
			links:      map[message.LinkName]*link{},
		},
		pool:   book.NewPool(),
		books:  bookTable{byKey: map[bookKey]*orderBook{}},
		trades: tradeTable{byNumber: map[message.TradeNumber]*trade{}},
	}
}

// Apply carries out one journaled record, an origin and then a command, and
// appends the events to events, where Records finds them. It keeps nothing of
// record.
func (v *Venue) Apply(events []byte, seq message.Seq, at unit.Time, record []byte) []byte {
	v.seq = seq
	v.out.begin(events)
	v.advance(min(max(at, v.now), unit.MaxTime))
	v.execute(record)
	all := v.out.end()
	if caused := all[len(events):]; len(caused) > 0 {
		v.digest = xxh3.HashSeed(caused, v.digest)
	}
	return all
}

// Digest returns a running hash of every event so far.
func (v *Venue) Digest() uint64 { return v.digest }

func (v *Venue) execute(record []byte) {
	origin, encoded, err := message.SplitOrigin(record)
	if err == nil && !v.takeTurn(origin) {
		return
	}
	v.out.origin = origin
	command, err := v.decoder.Decode(encoded)
	if err != nil {
		v.reject(request{}, nil, refuse(message.CauseUndecodable))
		return
	}
	request := requestOf(command)
	firm, refusal := v.authorise(command, request)
	if !refused(refusal) {
		refusal = v.dispatch(command, firm)
	}
	if refused(refusal) {
		v.reject(request, firm, refusal)
	}
}

// dispatch hands a command to its handler. f is the participant that it names.
func (v *Venue) dispatch(command message.Command, f *firm) refusal {
	switch c := command.(type) {
	case *message.Order:
		return v.order(f, c)
	case *message.Amend:
		return v.amend(f, c)
	case *message.Cancel:
		return v.cancel(f, c)
	case *message.CancelAll:
		return v.cancelAll(f, c)
	case *message.GetDepth:
		return v.getDepth(f, c)
	case *message.RejectMatch:
		return v.rejectMatch(f, c)
	case *message.Allocate:
		return v.allocate(f, c)

	case *message.SetCredit:
		return v.setCredit(f, c)
	case *message.SetLimits:
		return v.setLimits(f, c)
	case *message.SetMessageLimit:
		return v.setMessageLimit(f, c)
	case *message.Suspend:
		return v.suspend(f)
	case *message.KillSwitch:
		return v.killSwitch(f)
	case *message.Reinstate:
		return v.reinstate(f)
	case *message.GetUsage:
		return v.getUsage(f, c)

	case *message.AddMarket:
		return v.addMarket(c)
	case *message.HaltMarket:
		return v.setHalted(c.Market, true)
	case *message.ResumeMarket:
		return v.setHalted(c.Market, false)
	case *message.AddHolidays:
		return v.addHolidays(c)
	case *message.AddSecurity:
		return v.addSecurity(c)
	case *message.SetPrice:
		return v.setPrice(c)
	case *message.AddBasket:
		return v.addBasket(c)
	case *message.AddParticipant:
		return v.addParticipant(c)
	case *message.Admit:
		return v.admit(c)

	case *message.SetUser:
		return v.setUser(c)
	case *message.RemoveUser:
		return v.removeUser(c)
	case *message.Connect:
		return v.connect(c)
	case *message.Disconnect:
		return v.disconnect(c)
	case *message.AcceptClock:
		v.emit(toOperators, &message.ClockAccepted{})
		return done
	case *message.Tick:
		return done
	case *message.Unreadable:
		return refuseOf(message.CauseUnreadable, c.Cause)
	}
	return refuse(message.CauseUndecodable)
}
