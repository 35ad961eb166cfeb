package venue

import "github.com/tenor/tenor/message"

// perform authorises a command and dispatches it, and returns the firm for which it
// may act. A trader's orders for its own firm, the usual case, need no look-up.
func (v *Venue) perform(command message.Command) (*firm, refusal) {
	if v.sender != nil && v.sender.user.soleFirm != nil {
		f := v.sender.user.soleFirm
		switch c := command.(type) {
		case *message.Amend:
			if c.Participant == f.name {
				return f, v.amend(f, c)
			}
		case *message.Order:
			if c.Participant == f.name {
				return f, v.order(f, c)
			}
		case *message.Cancel:
			if c.Participant == f.name {
				return f, v.cancel(f, c)
			}
		}
	}
	f, r := v.authorise(command, requestOf(command))
	if refused(r) {
		return f, r
	}
	return f, v.dispatch(command, f)
}

// dispatch hands a command to its handler. f is the participant that it names.
func (v *Venue) dispatch(command message.Command, f *firm) refusal {
	switch c := command.(type) {
	// Books.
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
	case *message.Quote:
		return v.quote(f, c)
	case *message.Take:
		return v.take(f, c)
	case *message.DeleteQuote:
		return v.deleteQuote(c)

	// Negotiation.
	case *message.RFQ:
		return v.requestQuotes(f, c)
	case *message.CancelRFQ:
		return v.cancelRFQ(f, c)
	case *message.QuoteRFQ:
		return v.quoteRFQ(f, c)
	case *message.Counter:
		return v.counter(f, c)
	case *message.MakeOffer:
		return v.makeOffer(f, c)
	case *message.BrokerOffer:
		return v.brokerOffer(f, c)
	case *message.AcceptOffer:
		return v.acceptOffer(f, c)
	case *message.RejectOffer:
		return v.rejectOffer(f, c)

	// From match to settlement.
	case *message.RejectMatch:
		return v.rejectMatch(f, c)
	case *message.Allocate:
		return v.allocate(f, c)
	case *message.VoidTrade:
		return v.voidTrade(c)
	case *message.AnswerClearing:
		return v.answerClearing(c)
	case *message.Approve:
		return v.approve(f, c)
	case *message.SetFunds:
		return v.setFunds(f, c)
	case *message.Release:
		return v.release(f, c)

	// Changes and reviews.
	case *message.Propose:
		return v.propose(f, c)
	case *message.Answer:
		return v.answer(f, c)
	case *message.Terminate:
		return v.terminate(f, c)
	case *message.Override:
		return v.override(c)
	case *message.AdjustCash:
		return v.adjustCash(c)
	case *message.RequestReview:
		return v.requestReview(f, c)
	case *message.EscalateReview:
		return v.escalateReview(f, c)
	case *message.NameMarketPrice:
		return v.nameMarketPrice(c)
	case *message.Survey:
		return v.survey(c)
	case *message.DecideReview:
		return v.decideReview(c)
	case *message.AskSurveyPrices:
		return v.askSurveyPrices(f, c)

	// Risk.
	case *message.SetCredit:
		return v.setCredit(f, c)
	case *message.SetCounterparties:
		return v.setCounterparties(f, c)
	case *message.SetLimits:
		return v.setLimits(f, c)
	case *message.SetMessageLimit:
		return v.setMessageLimit(f, c)
	case *message.SetMisuseThreshold:
		return v.setMisuseThreshold(f, c)
	case *message.Suspend:
		return v.suspend(f, c)
	case *message.Reinstate:
		return v.reinstate(f, c)
	case *message.GetUsage:
		return v.getUsage(f, c)
	case *message.KillSwitch:
		return v.killSwitch(f)

	// Reference data.
	case *message.AddMarket:
		return v.addMarket(c)
	case *message.OpenMarkets:
		return v.openMarkets(c)
	case *message.ChangeMarket:
		return v.changeMarket(c)
	case *message.HaltInstrument:
		return v.haltInstrument(c)
	case *message.ResumeInstrument:
		return v.resumeInstrument(c)
	case *message.AddHolidays:
		return v.addHolidays(c)
	case *message.AddSecurity:
		return v.addSecurity(c)
	case *message.SetPrice:
		return v.setPrice(c)
	case *message.SetReference:
		return v.setReference(c)
	case *message.SetFixing:
		return v.setFixing(c)
	case *message.SetExchangeRate:
		return v.setExchangeRate(c)
	case *message.AddBasket:
		return v.addBasket(c)
	case *message.ProposeBasket:
		return v.proposeBasket(f, c)
	case *message.AdmitBasket:
		return v.admitBasket(c)
	case *message.SetBasket:
		return v.setBasket(c)
	case *message.AddParticipant:
		return v.addParticipant(c)
	case *message.SetParticipant:
		return v.setParticipant(f, c)
	case *message.Admit:
		return v.admit(c)
	case *message.Import:
		return v.importPart(c)
	case *message.HaltMarket:
		return v.setHalted(c.Market, true)
	case *message.ResumeMarket:
		return v.setHalted(c.Market, false)

	// Access and time.
	case *message.SetUser:
		return v.setUser(c)
	case *message.RemoveUser:
		return v.removeUser(c)
	case *message.SetSoftware:
		return v.setSoftware(c)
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
