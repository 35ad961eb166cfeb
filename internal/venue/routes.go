package venue

import "github.com/tenor/tenor/message"

// routes has a row for every command: the right that its sender needs, and its
// handler, whose last parameter says which command the row is for.
var routes = byCommandType(
	// Books.
	entry((*Venue).order),
	entry((*Venue).amend),
	forFirm(toProtect, (*Venue).cancel),
	forFirm(toProtect, (*Venue).cancelAll),
	forFirm(toRead, (*Venue).getDepth),
	entry((*Venue).quote),
	entry((*Venue).take),
	forVenue(toOperate, (*Venue).deleteQuote),

	// Negotiation.
	entry((*Venue).requestQuotes),
	forFirm(toProtect, (*Venue).cancelRFQ),
	entry((*Venue).quoteRFQ),
	entry((*Venue).counter),
	entry((*Venue).makeOffer),
	entry((*Venue).brokerOffer),
	forFirm(toTrade, (*Venue).acceptOffer),
	forFirm(toTrade, (*Venue).rejectOffer),

	// From match to settlement.
	forFirm(toTrade, (*Venue).rejectMatch),
	forFirm(toTrade, (*Venue).allocate),
	forVenue(toOperate, (*Venue).voidTrade),
	forVenue(toOperate, (*Venue).answerClearing),
	forFirm(toTrade, (*Venue).approve),
	forFirm(toOperate, (*Venue).setFunds),
	forFirm(toTrade, (*Venue).release),

	// Changes and reviews.
	forFirm(toTrade, (*Venue).propose),
	forFirm(toTrade, (*Venue).answer),
	forFirm(toTrade, (*Venue).terminate),
	forVenue(toOperate, (*Venue).override),
	forVenue(toOperate, (*Venue).adjustCash),
	forFirm(toTrade, (*Venue).requestReview),
	forFirm(toTrade, (*Venue).escalateReview),
	forVenue(toOperate, (*Venue).nameMarketPrice),
	forVenue(toOperate, (*Venue).survey),
	forVenue(toOperate, (*Venue).decideReview),
	forFirm(toTrade, (*Venue).askSurveyPrices),

	// Risk.
	forFirm(toProtect, (*Venue).setCredit),
	forFirm(toProtect, (*Venue).setCounterparties),
	forFirm(toOperate, (*Venue).setLimits),
	forFirm(toOperate, (*Venue).setMessageLimit),
	forFirm(toOperate, (*Venue).setMisuseThreshold),
	forFirm(toOperate, (*Venue).suspend),
	forFirm(toOperate, (*Venue).reinstate),
	forFirm(toRead, (*Venue).getUsage),
	forFirm(toProtect, (*Venue).killSwitch),

	// Reference data.
	forVenue(toOperate, (*Venue).addMarket),
	forVenue(toOperate, (*Venue).openMarkets),
	forVenue(toOperate, (*Venue).changeMarket),
	forVenue(toOperate, (*Venue).haltInstrument),
	forVenue(toOperate, (*Venue).resumeInstrument),
	forVenue(toOperate, (*Venue).addHolidays),
	forVenue(toOperate, (*Venue).addSecurity),
	forVenue(toOperate, (*Venue).setPrice),
	forVenue(toOperate, (*Venue).setReference),
	forVenue(toOperate, (*Venue).setFixing),
	forVenue(toOperate, (*Venue).setExchangeRate),
	forVenue(toOperate, (*Venue).addBasket),
	forFirm(toTrade, (*Venue).proposeBasket),
	forVenue(toOperate, (*Venue).admitBasket),
	forVenue(toOperate, (*Venue).setBasket),
	forVenue(toOperate, (*Venue).addParticipant),
	forFirm(toOperate, (*Venue).setParticipant),
	forVenue(toOperate, (*Venue).admit),
	forVenue(toOperate, (*Venue).importPart),
	forVenue(toOperate, (*Venue).haltMarket),
	forVenue(toOperate, (*Venue).resumeMarket),

	// Access and time.
	forVenue(toOperate, (*Venue).setUser),
	forVenue(toOperate, (*Venue).removeUser),
	forVenue(toOperate, (*Venue).setSoftware),
	forVenue(toBeTheVenue, (*Venue).connect),
	forVenue(toBeTheVenue, (*Venue).disconnect),
	forVenue(toOperate, (*Venue).acceptClock),
	forVenue(toOperate, (*Venue).upgradeRules),
	forVenue(toBeTheVenue, (*Venue).tick),
	forVenue(toLogIn, (*Venue).unreadable),
)

type route struct {
	commandType string
	needs       right
	isEntry     bool // a refusal counts against the firm
	handle      func(*Venue, *firm, message.Command) refusal
}

// forFirm routes a command that names a participant. The handler gets that firm,
// or nil if the field is optional and was left out.
func forFirm[C message.Command](needs right, handler func(*Venue, *firm, C) refusal) *route {
	var none C
	return &route{
		commandType: none.Type(), needs: needs,
		handle: func(v *Venue, f *firm, command message.Command) refusal { return handler(v, f, command.(C)) },
	}
}

// forVenue routes a command whose handler needs no firm.
func forVenue[C message.Command](needs right, handler func(*Venue, C) refusal) *route {
	return forFirm(needs, func(v *Venue, _ *firm, c C) refusal { return handler(v, c) })
}

// entry routes a firm's attempt to trade.
func entry[C message.Command](handler func(*Venue, *firm, C) refusal) *route {
	r := forFirm(toTrade, handler)
	r.isEntry = true
	return r
}

func byCommandType(rows ...*route) map[string]*route {
	table := map[string]*route{}
	for _, r := range rows {
		table[r.commandType] = r
	}
	return table
}
