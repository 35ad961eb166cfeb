package venue_test

import (
	"math/rand/v2"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/tenor/tenor/internal/input/scenario/scenariotest"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

// An open repo of 10m at 2% starts on 14 January. Both bonds accrue 0.01 a day, and the limit on size is 30m.
const lifeSetUp = `
{"type":"add_market","time":"2027-01-12T09:00:00Z","market":"M","rulebook":"brokertec-repo-2024","clearing":"bilateral","currency":"EUR","calendar":"TARGET"}
{"type":"add_security","isin":"DE0000000017","markets":["M"],"currency":"EUR","coupon":"3.65","frequency":1,"day_count":"ACT/ACT-ICMA","issue_date":"2020-01-27","maturity_date":"2035-01-27"}
{"type":"add_security","isin":"DE0000000025","markets":["M"],"currency":"EUR","coupon":"3.65","frequency":1,"day_count":"ACT/ACT-ICMA","issue_date":"2020-02-08","maturity_date":"2035-02-08"}
{"type":"set_price","isin":"DE0000000017","clean_price":"100"}
{"type":"set_price","isin":"DE0000000025","clean_price":"100"}
{"type":"add_participant","participant":"A","markets":["M"]}
{"type":"add_participant","participant":"B","markets":["M"]}
{"type":"set_limits","market":"M","max_size":30000000}
{"type":"order","participant":"A","id":1,"market":"M","isin":"DE0000000017","start":"2027-01-14","open_ended":true,"rate":"2","side":"offer","kind":"store","quantity":10000000}
{"type":"order","participant":"B","id":1,"market":"M","isin":"DE0000000017","start":"2027-01-14","open_ended":true,"rate":"2","side":"bid","kind":"fak","quantity":10000000}
{"type":"tick","time":"2027-01-15T09:00:00Z"}
`

var (
	lifeStart   = unit.DateOf(2027, time.January, 14)
	lifeBonds   = [2]message.ISIN{"DE0000000017", "DE0000000025"}
	lifeCoupons = [2]unit.Date{unit.DateOf(2027, time.January, 27), unit.DateOf(2027, time.February, 8)}
)

// plainLife has a row for each day of a repo, and shares no code with the venue.
type plainLife struct {
	days     [120]plainDay
	holidays map[unit.Date]bool
}

type plainDay struct {
	rate                   int64 // in basis points
	held                   plainHolding
	isRerated, isDelivered bool
}

type plainHolding struct {
	bond            int
	millions, cents int64
}

func priceOf(bond int, millions int64, day unit.Date) plainHolding {
	accrued := int64(day-lifeCoupons[bond]+365) % 365
	return plainHolding{bond, millions, millions * (10_000 + accrued) * 10_000}
}

func (l *plainLife) on(day unit.Date) *plainDay { return &l.days[day-lifeStart] }

func (l *plainLife) nextBusinessDay(day unit.Date) unit.Date {
	for day++; day.Weekday()%6 == 0 || l.holidays[day]; day++ {
	}
	return day
}

func (l *plainLife) rerate(day unit.Date, rate int64) {
	l.on(day).isRerated = true
	for i := int(day - lifeStart); i < len(l.days) && (i == int(day-lifeStart) || !l.days[i].isRerated); i++ {
		l.days[i].rate = rate
	}
}

func (l *plainLife) deliver(day unit.Date, held plainHolding) {
	l.on(day).isDelivered = true
	for i := int(day - lifeStart); i < len(l.days) && (i == int(day-lifeStart) || !l.days[i].isDelivered); i++ {
		l.days[i].held = held
	}
}

func (l *plainLife) resize(day unit.Date, millions int64) {
	held := l.on(day).held
	if millions > held.millions {
		held.cents += priceOf(held.bond, millions-held.millions, day).cents
	} else {
		held.cents = halfUp(held.cents*millions, held.millions)
	}
	held.millions = millions
	l.deliver(day, held)
}

func (l *plainLife) interestUntil(end unit.Date) unit.Cash {
	var sum int64
	for _, day := range l.days[:end-lifeStart] {
		sum += day.held.cents * day.rate
	}
	return unit.Cash(halfUp(sum, 10_000*360))
}

func halfUp(amount, over int64) int64 { return (2*amount + over) / (2 * over) }

// life sends one repo's changes to a venue, and writes those that it accepts into a plainLife.
type life struct {
	*harness
	plainLife
	random   *rand.Rand
	rate     int64 // the last that was sent. None is used twice, so no override moves a re-rating.
	accepted map[string]int
}

func (l *life) newRate() message.Quoted {
	l.rate += 1 + l.random.Int64N(9)
	return message.AtRate(unit.Rate(l.rate * unit.Scale / 100))
}

// took reports whether a command changed the trade, as from a day.
func (l *life) took(what string, day unit.Date, command message.Command) bool {
	changes := only[*message.TradeChanged](l.send(command))
	if len(changes) != 0 {
		require.Equal(l.t, day, changes[0].Effective, what)
		l.accepted[what]++
	}
	return len(changes) != 0
}

// agree has the seller propose a change, which the buyer accepts up to three days later.
func (l *life) agree(what string, change message.Change) (effective unit.Date, took bool) {
	lapses := l.nextBusinessDay(l.now.Date())
	proposed := only[*message.Proposed](l.send(&message.Propose{Participant: "A", Trade: 1, Change: change}))
	if len(proposed) == 0 {
		return 0, false
	}
	l.now = l.now.Add(time.Duration(l.random.IntN(4)) * 24 * time.Hour)
	effective = l.nextBusinessDay(l.now.Date())
	took = l.took(what, effective, &message.Answer{Participant: "B", Trade: 1, Proposal: proposed[0].Proposal, Accept: true})
	require.False(l.t, took && l.now.Date() > lapses, "the proposal had lapsed")
	return effective, took
}

func (l *life) step() {
	today, bond, millions := l.now.Date(), l.random.IntN(2), 1+l.random.Int64N(40)
	day := lifeStart + unit.Date(l.random.IntN(int(today-lifeStart)+3))
	nominal := unit.Nominal(millions * 1_000_000)
	substitute := message.Change{Securities: []message.Holding{{ISIN: lifeBonds[bond], Nominal: nominal}}}
	switch l.random.IntN(8) {
	case 0:
		if day, took := l.agree("re-rating", message.Change{Quoted: l.newRate()}); took {
			l.rerate(day, l.rate)
		}
	case 1:
		if l.took("rate override", day, &message.Override{Trade: 1, Change: message.Change{Quoted: l.newRate()}, Effective: day}) {
			l.rerate(day, l.rate)
		}
	case 2:
		if l.took("review", lifeStart, &message.DecideReview{Trade: 1, Error: true, Quoted: l.newRate(), Note: "off market"}) {
			l.rerate(lifeStart, l.rate)
		}
	case 3, 4:
		most := max(30, l.days[len(l.days)-1].held.millions)
		if day, took := l.agree("substitution", substitute); took {
			require.LessOrEqual(l.t, millions, most, "consent passed the limit")
			if before := l.on(day - 1).held; l.on(day).isDelivered && before.bond == bond && before.millions == millions {
				l.deliver(day, before)
			} else {
				l.deliver(day, priceOf(bond, millions, day))
			}
		}
	case 5:
		if !l.on(day).isDelivered && l.took("quantity override", day, &message.Override{Trade: 1, Change: message.Change{Quantity: nominal}, Effective: day}) {
			l.resize(day, millions)
		}
	case 6:
		if !l.on(day).isDelivered && l.took("collateral override", day, &message.Override{Trade: 1, Change: substitute, Effective: day}) {
			l.deliver(day, priceOf(bond, millions, day))
		}
	default:
		l.holidays[today+4] = true
		l.send(&message.AddHolidays{Calendar: "TARGET", Dates: []unit.Date{today + 4}})
		l.now = l.now.Add(24 * time.Hour)
	}
}

func (l *life) closeOut() {
	end := l.nextBusinessDay(l.now.Date() + 7)
	e := only[*message.TradeChanged](l.send(&message.Terminate{Participant: "B", Trade: 1, End: end}))[0]
	require.Equal(l.t, l.interestUntil(end), e.EndInterest.Value)
	require.Equal(l.t, unit.Cash(l.on(end).held.cents)+l.interestUntil(end), e.EndCash.Value)
}

func (l *life) cancel() {
	start := l.nextBusinessDay(l.now.Date() - 1)
	events, day := l.send(&message.VoidTrade{Trade: 1}), l.on(start)
	match, opposite := only[*message.Match](events)[0], only[*message.Confirmation](events)[0]
	want := []any{lifeBonds[day.held.bond], unit.Nominal(day.held.millions * 1_000_000), unit.Level(day.rate * unit.Scale / 100)}
	require.Equal(l.t, want, []any{match.ISIN, match.Quantity, match.Level()})
	require.Equal(l.t, want, []any{opposite.ISIN, opposite.Nominal, opposite.Level()})
	require.Equal(l.t, unit.Cash(day.held.cents), opposite.StartCash.Value)
	require.Equal(l.t, unit.Cash(day.held.cents)+l.interestUntil(l.nextBusinessDay(start)), only[*message.TradeChanged](events)[0].EndCash.Value)
}

func TestARandomLifeHasTheCashOfADayByDayModel(t *testing.T) {
	setUp, accepted := scenariotest.Parse(t, lifeSetUp), map[string]int{}
	for seed := range 10 * *seeds {
		l := life{harness: harnessFor(t, setUp), random: rand.New(rand.NewPCG(seed, 2)), rate: 200, accepted: accepted}
		l.holidays = map[unit.Date]bool{}
		l.rerate(lifeStart, l.rate)
		l.deliver(lifeStart, priceOf(0, 10, lifeStart))
		for l.now.Date() < lifeStart+35 {
			l.step()
		}
		if seed%2 == 0 {
			l.closeOut()
		} else {
			l.cancel()
		}
		require.NoError(t, l.venue.Check(), "seed %d", seed)
	}
	require.Len(t, accepted, 6, "every kind of change is accepted at times")
}
