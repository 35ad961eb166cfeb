package venue

//go:generate go run ../encoding/wire/gen

import (
	"github.com/tenor/tenor/book"
	"github.com/tenor/tenor/internal/venue/finance"
	"github.com/tenor/tenor/internal/venue/internal/timer"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/risk"
	"github.com/tenor/tenor/unit"
)

// Venue holds every market. It belongs to one goroutine.
//
// What must outlive a restart belongs in state, which a snapshot stores as it
// stands. The tables that can hold millions are stored an entry at a time, by
// snapshot.go. Every other field is an index, which restore.go rebuilds, or
// scratch space that no event depends on.
type Venue struct {
	state
	names  names
	pool   *book.Pool
	books  bookTable
	trades tradeTable
	credit risk.Credit
	timers timer.Queue

	quotes      quoteTable
	offers      offerTable
	rfqs        ledger[message.RFQNumber, rfq]
	reviews     ledger[message.TradeNumber, review]
	lastLevelAt map[bookKey]int       // in lastLevels
	variables   []message.TradeNumber // variable repos with interest to come
	segments    [message.SegmentHQLAx + 1]segmentLimits

	decoder  message.Decoder
	expected expectations
	named    *orderBook // by the order in hand, if Expect has found it
	out      output
	sender   *link            // of the command in hand; nil for the venue itself
	cites    message.RuleText // of the market that the command in hand concerns
	refs     []book.Ref
	unknown  error // see Err
}

// state is stored as it stands, less the fields tagged wire:"-". An id is an
// index into its list, plus one.
//
// Here and in all that it holds, a field is known by its place. So a new one is tagged
// wire:"added=N", as in a message, and its zero value means what the venue did before.
type state struct {
	seq             message.Seq
	now             unit.Time
	digest          uint64
	lastOrder       message.OrderNumber
	lastTrade       message.TradeNumber
	calendars       []*calendar
	markets         []*market
	securities      []*security
	baskets         []*basket
	firms           []*firm
	users           []*user
	links           []*link
	software        []software
	lastRFQ         message.RFQNumber
	lastProposal    message.ProposalNumber
	lastLevels      []lastLevel
	estr, sonia     []finance.RateStep
	misuseThreshold message.Count
	staged          stagedImport
	laterRules      message.RuleVersion `wire:"added=2"`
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
	maxPoolsOfFirm   = 100
	maxCalendars     = 256
	maxFirms         = 4096
	maxUsers         = 16_384
	maxLinksOfUser   = 64
	maxSoftware      = 10_000
	maxOffersOfFirm  = 10_000
	maxRFQsOfFirm    = 1_000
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
		pool:        book.NewPool(),
		books:       bookTable{byKey: map[bookKey]*orderBook{}, byName: map[string]namedBook{}},
		quotes:      quoteTable{ledger[message.OrderNumber, quote]{}, map[firmsID][]message.OrderNumber{}},
		offers:      offerTable{ledger[message.OrderNumber, offer]{}, map[firmsID]*offer{}},
		rfqs:        ledger[message.RFQNumber, rfq]{},
		reviews:     ledger[message.TradeNumber, review]{},
		lastLevelAt: map[bookKey]int{},
	}
}

// Apply carries out one journaled record, an origin and then a command, and
// appends the events to events, where Records finds them. It keeps nothing of
// record.
func (v *Venue) Apply(events []byte, seq message.Seq, at unit.Time, record []byte) []byte {
	isFirst := v.seq == 0
	if v.seq = seq; isFirst {
		v.found(record)
	}
	v.out.begin(events)
	if at = min(max(at, v.now), unit.MaxTime); v.timers.HasDue(at) {
		v.advance(at)
	}
	v.now = at
	if v.books.isCrowded() {
		v.sweepBooks()
	}
	v.execute(record)
	if v.timers.HasDue(v.now) { // the command set a timer that is already due
		v.out.origin = message.Origin{}
		v.advance(v.now)
	}
	v.digestEvents()
	return v.out.end()
}

// Digest returns a running hash of every event so far.
func (v *Venue) Digest() uint64 { return v.digest }

// Err names the first record that Apply could not decode. A node journals none such, so a later
// release did, and the state has since differed from that release's: it must not be used or stored.
func (v *Venue) Err() error { return v.unknown }

// Salt keeps firms from slowing the venue with ids that collide. It changes no result.
func (v *Venue) Salt(secret uint64) { v.pool.Salt(secret) }

// Reserve makes room for that many resting orders. A venue also grows by itself,
// but the order that outgrows it waits while all the others are copied.
func (v *Venue) Reserve(orders int) { v.pool.Reserve(min(orders, maxOrdersInVenue)) }

// Now returns the time of the last command.
func (v *Venue) Now() unit.Time { return v.now }
