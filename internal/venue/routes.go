package venue

import (
	"github.com/tenor/tenor/internal/venue/kernel/refuse"
	"github.com/tenor/tenor/internal/venue/members"
	"github.com/tenor/tenor/message"
)

// everyRoute has a row for every command: the right that its sender needs, and its
// handler, whose last parameter says which command the row is for.
func (v *Venue) everyRoute() []*route {
	const toRead, toProtect, toTrade, toOperate = members.ToRead, members.ToProtect, members.ToTrade, members.ToOperate
	return []*route{
		// Books.
		entry(v.order),
		entry(v.amend),
		forFirm(toProtect, v.cancel),
		forFirm(toProtect, v.cancelAll),
		forFirm(toRead, v.orders.GetDepth),
		entry(v.quote),
		entry(v.orders.Take),
		forVenue(toOperate, v.orders.DeleteQuote),

		// Negotiation.
		entry(v.negotiation.RequestQuotes),
		forFirm(toProtect, v.negotiation.CancelRFQ),
		entry(v.negotiation.QuoteRFQ),
		entry(v.negotiation.Counter),
		entry(v.negotiation.MakeOffer),
		entry(v.negotiation.BrokerOffer),
		forFirm(toTrade, v.negotiation.AcceptOffer),
		forFirm(toTrade, v.negotiation.RejectOffer),

		// From match to settlement.
		forFirm(toTrade, v.rejectMatch),
		forFirm(toTrade, v.trades.Allocate),
		forVenue(toOperate, v.trades.VoidTrade),
		forVenue(toOperate, v.answerClearing),
		forFirm(toTrade, v.trades.Approve),
		forFirm(toOperate, v.trades.SetFunds),
		forFirm(toTrade, v.trades.Release),

		// Changes and reviews.
		forFirm(toTrade, v.trades.Propose),
		forFirm(toTrade, v.trades.Answer),
		forFirm(toTrade, v.trades.Terminate),
		forVenue(toOperate, v.trades.Override),
		forVenue(toOperate, v.trades.AdjustCash),
		forFirm(toTrade, v.trades.RequestReview),
		forFirm(toTrade, v.trades.EscalateReview),
		forVenue(toOperate, v.trades.NameMarketPrice),
		forVenue(toOperate, v.trades.Survey),
		forVenue(toOperate, v.trades.DecideReview),
		forFirm(toTrade, v.trades.AskSurveyPrices),

		// Risk.
		forFirm(toProtect, v.members.SetCredit),
		forFirm(toProtect, v.members.SetCounterparties),
		forFirm(toOperate, v.trades.SetLimits),
		forFirm(toOperate, v.members.SetMessageLimit),
		forFirm(toOperate, v.members.SetMisuseThreshold),
		forFirm(toOperate, v.suspend),
		forFirm(toOperate, v.members.Reinstate),
		forFirm(toRead, v.members.GetUsage),
		forFirm(toProtect, v.killSwitch),

		// Reference data.
		forVenue(toOperate, v.ref.AddMarket),
		forVenue(toOperate, v.ref.OpenMarkets),
		forVenue(toOperate, v.changeMarket),
		forVenue(toOperate, v.haltMarket),
		forVenue(toOperate, v.resumeMarket),
		forVenue(toOperate, v.haltInstrument),
		forVenue(toOperate, v.ref.ResumeInstrument),
		forVenue(toOperate, v.addHolidays),
		forVenue(toOperate, v.removeHolidays),
		forVenue(toOperate, v.retireMarket),
		forVenue(toOperate, v.correctSecurity),
		forVenue(toOperate, v.delistSecurity),
		forVenue(toOperate, v.ref.AddSecurity),
		forVenue(toOperate, v.ref.SetPrice),
		forVenue(toOperate, v.orders.SetReference),
		forVenue(toOperate, v.orders.SetBenchmarks),
		forVenue(toOperate, v.setFixing),
		forVenue(toOperate, v.ref.SetExchangeRate),
		forVenue(toOperate, v.ref.AddBasket),
		forFirm(toTrade, v.members.ProposePool),
		forVenue(toOperate, v.ref.AdmitPool),
		forVenue(toOperate, v.setBasket),
		forVenue(toOperate, v.members.AddParticipant),
		forFirm(toOperate, v.setParticipant),
		forFirm(toOperate, v.setIdentifier),
		forVenue(toOperate, v.members.Admit),
		forFirm(toOperate, v.endMembership),
		forVenue(toOperate, v.importPart),

		// Access, time and the rules.
		forVenue(toOperate, v.members.SetUser),
		forVenue(toOperate, v.members.RemoveUser),
		forVenue(toOperate, v.members.SetSoftware),
		forVenue(members.ToBeTheVenue, v.connect),
		forVenue(members.ToBeTheVenue, v.disconnect),
		forVenue(toOperate, v.acceptClock),
		forVenue(members.ToBeTheVenue, v.tick),
		forVenue(toOperate, v.upgradeRules),
		forVenue(members.ToBeTheVenue, v.beginEpoch),
		forVenue(members.ToLogIn, unreadable),
	}
}

type route struct {
	commandType string
	needs       members.Right
	isEntry     bool // a refusal counts against the firm
	handle      func(*members.Firm, message.Command) refuse.Refusal
}

// forFirm routes a command that names a participant. The handler gets that firm,
// or nil if the field is optional and was left out.
func forFirm[C message.Command](needs members.Right, handler func(*members.Firm, C) refuse.Refusal) *route {
	var none C
	return &route{
		commandType: none.Type(), needs: needs,
		handle: func(f *members.Firm, command message.Command) refuse.Refusal { return handler(f, command.(C)) },
	}
}

// forVenue routes a command whose handler needs no firm.
func forVenue[C message.Command](needs members.Right, handler func(C) refuse.Refusal) *route {
	return forFirm(needs, func(_ *members.Firm, c C) refuse.Refusal { return handler(c) })
}

// entry routes a firm's attempt to trade.
func entry[C message.Command](handler func(*members.Firm, C) refuse.Refusal) *route {
	r := forFirm(members.ToTrade, handler)
	r.isEntry = true
	return r
}

type routes struct {
	byType               map[string]*route
	order, amend, cancel *route
}

func indexRoutes(rows []*route) routes {
	byType := map[string]*route{}
	for _, r := range rows {
		byType[r.commandType] = r
	}
	return routes{byType, byType["order"], byType["amend"], byType["cancel"]}
}

// of returns a command's route, and the participant and the id that it names, if it does.
func (r *routes) of(command message.Command) (*route, message.Participant, message.ID) {
	switch c := command.(type) { // spares the order path the look-ups below
	case *message.Order:
		return r.order, c.Participant, c.ID
	case *message.Amend:
		return r.amend, c.Participant, c.ID
	case *message.Cancel:
		return r.cancel, c.Participant, c.ID
	}
	return r.byType[command.Type()], message.ParticipantOf(command), message.IDOf(command)
}
