package fix

import (
	"cmp"
	"context"
	"maps"
	"slices"

	"github.com/tenor/tenor/client"
	"github.com/tenor/tenor/internal/gateway/fix/tag"
	"github.com/tenor/tenor/message"
)

// wholeVenue is the TradingSessionID for all markets together.
const wholeVenue = "*"

// Values of SecurityTradingStatus.
const (
	securityHalted      = "2"
	securityResumed     = "3"
	securityReady       = "17"
	securityUnavailable = "18"
	securityUnknown     = "20"
)

var sessionStatus = map[message.Phase]string{message.PhaseHalted: "1", message.PhaseOpen: "2", message.PhaseClosed: "3", message.PhasePreTrading: "4"}

// venueState is what a connection knows of the venue: a recap at its Logon, and the events since.
type venueState struct {
	recaps bool // the first release's venue does not
	asOf   message.Seq
	rules  message.RuleVersion
	phases map[message.Market]message.Phase
	halted map[message.Instrument]bool

	// The peer is told of changes unless it has asked not to be.
	isQuietOnMarkets, isQuietOnSecurities bool
}

func newVenueState() venueState {
	return venueState{rules: 1, phases: map[message.Market]message.Phase{}, halted: map[message.Instrument]bool{}}
}

func (v *venueState) learn(event message.Event) {
	switch e := event.(type) {
	case *message.RulesUpgraded:
		v.rules = e.To
	case *message.MarketAdded:
		v.phases[e.Market] = message.PhaseClosed
	case *message.MarketPhase:
		v.phases[e.Market] = e.Phase
	case *message.MarketRetired:
		delete(v.phases, e.Market)
	case *message.InstrumentPhase:
		if delete(v.halted, e.Instrument); e.Phase == message.PhaseHalted {
			v.halted[e.Instrument] = true
		}
	}
}

func (t *turn) reportStatus(event message.Event) {
	if t.stamp.Seq <= t.venue.asOf {
		return
	}
	t.venue.learn(event)
	switch e := event.(type) {
	case *message.MarketPhase:
		t.tell(marketStatus(e.Market, e.Phase, ""))
	case *message.MarketRetired:
		t.tell(marketStatus(e.Market, message.PhaseClosed, "closed for good"))
	case *message.InstrumentPhase:
		if e.Phase == message.PhaseHalted {
			t.tell(securityStatus(e.Instrument, securityHalted))
		} else {
			t.tell(securityStatus(e.Instrument, securityResumed))
		}
	case *message.SecurityDelisted:
		for _, market := range e.Markets {
			t.tell(securityStatus(message.Instrument{Market: market, ISIN: e.ISIN}, securityUnavailable))
		}
	}
}

// tell sends a status that was not asked for.
func (t *turn) tell(status body) {
	if status.Type == msgTradingSessionStatus && !t.venue.isQuietOnMarkets || status.Type == msgSecurityStatus && !t.venue.isQuietOnSecurities {
		status.Fields[tag.UnsolicitedIndicator] = "Y"
		t.send(status)
	}
}

func marketStatus(market message.Market, phase message.Phase, text string) body {
	return newBody(msgTradingSessionStatus, fields{tag.TradingSessionID: string(market), tag.TradSesStatus: cmp.Or(sessionStatus[phase], "3"), tag.Text: text})
}

func securityStatus(i message.Instrument, status string) body {
	f := bookFields(i.Book()).Only(tag.Symbol, tag.SecurityID, tag.SecurityIDSource)
	return newBody(msgSecurityStatus, f.With(fields{tag.TradingSessionID: string(i.Market), tag.SecurityTradingStatus: status}))
}

func (t *turn) venueStatus() body {
	if t.link.isAway {
		return marketStatus(wholeVenue, message.PhaseHalted, errAway.Error())
	}
	return marketStatus(wholeVenue, message.PhaseOpen, "")
}

func (t *turn) tellVenue() { t.tell(t.venueStatus()) }

// tellHalts follows a Logon with whatever is out of the ordinary.
func (t *turn) tellHalts() {
	if t.link.isAway {
		t.tellVenue()
	}
	for _, market := range slices.Sorted(maps.Keys(t.venue.phases)) {
		if t.venue.phases[market] == message.PhaseHalted {
			t.tell(marketStatus(market, message.PhaseHalted, ""))
		}
	}
	bySymbol := func(a, b message.Instrument) int { return cmp.Compare(symbolOf(a.Book()), symbolOf(b.Book())) }
	for _, i := range slices.SortedFunc(maps.Keys(t.venue.halted), bySymbol) {
		t.tell(securityStatus(i, securityHalted))
	}
}

// subscribes follows a request's SubscriptionRequestType, and reports whether it wants an answer.
func subscribes(f *form, isQuiet *bool) bool {
	kind := f.Fields[tag.SubscriptionRequestType]
	*isQuiet = kind == unsubscribe || *isQuiet && kind != withUpdates
	return kind != unsubscribe
}

func (t *turn) marketStatus(f *form) message.Command {
	if !subscribes(f, &t.venue.isQuietOnMarkets) {
		return nil
	}
	var answers []body
	named := message.Market(f.Fields[tag.TradingSessionID])
	for _, market := range slices.Sorted(maps.Keys(t.venue.phases)) {
		if named != "" && named != market {
			continue
		}
		if t.link.isAway {
			answers = append(answers, marketStatus(market, message.PhaseHalted, errAway.Error()))
		} else {
			answers = append(answers, marketStatus(market, t.venue.phases[market], ""))
		}
	}
	if named == "" || named == wholeVenue {
		answers = append(answers, t.venueStatus())
	} else if len(answers) == 0 {
		t.requireRecaps(f)
		f.refuse(message.ReasonUnknownMarket, "there is no market %.64q", named)
	}
	for _, answer := range answers {
		answer.Fields[tag.TradSesReqID] = t.request.Name
		t.send(answer)
	}
	return nil
}

func (t *turn) securityStatus(f *form) message.Command {
	if !subscribes(f, &t.venue.isQuietOnSecurities) {
		return nil
	}
	b := f.book(f.Fields)
	instrument := message.Instrument{Market: b.Market, ISIN: b.ISIN, Basket: b.Basket}
	if b.ISIN == "" && b.Basket == "" {
		f.refuse(message.ReasonUnknownSecurity, "the symbol must name an instrument")
	}
	var listed []fields
	venue := t.recapper(f)
	t.askVenue(f, func(ctx context.Context) (err error) {
		listed, err = listings(ctx, venue, message.Scope{Market: b.Market, ISIN: b.ISIN, Basket: b.Basket})
		return err
	}, func(t *turn, _ *form) {
		status := securityUnavailable
		switch phase := t.venue.phases[b.Market]; {
		case len(listed) == 0:
			status = securityUnknown
		case t.venue.halted[instrument] || phase == message.PhaseHalted:
			status = securityHalted
		case phase == message.PhaseOpen:
			status = securityReady
		}
		answer := securityStatus(instrument, status)
		answer.Fields[tag.SecurityStatusReqID] = t.request.Name
		t.send(answer)
	})
	return nil
}

// recapper returns the link, for a request that the venue must be able to answer now.
func (t *turn) recapper(f *form) *client.Client {
	t.requireVenue(f)
	t.requireRecaps(f)
	return t.link.client
}

func (t *turn) requireRecaps(f *form) {
	if !t.venue.recaps {
		f.refuse(message.ReasonNotAvailable, "the venue runs an earlier release than the gateway")
	}
}
