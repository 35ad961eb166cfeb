package fix

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"github.com/tenor/tenor/internal/gateway/fix/tag"
	"github.com/tenor/tenor/internal/gateway/fix/tagvalue"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

// A trade's later life is told, and asked for, in TradeCaptureReports.

// Values of TradeReportType.
const (
	reportSubmit  = "0"
	reportAlleged = "1"
	reportAccept  = "2"
	reportDecline = "3"
	reportNotice  = "4"
)

// proposalPrefix begins the TradeReportID of a proposal, and its number follows.
const proposalPrefix = "P"

var changeEchoes = []tag.Tag{tag.TradeReportTransType, tag.TradeReportType, tag.Symbol}

func (t *turn) changeTrade(f *form) message.Command {
	number := t.tradeIn(f)
	record := cmp.Or(t.trade(number), new(trade))
	live := record.standing()
	if len(live) == 0 {
		f.refuse(message.ReasonUnknownTrade, "this session has no live trade %d", number)
	}
	if f.fault != nil {
		return nil
	}
	t.progress.HearsProposals = true
	end := read(f, f.Fields, tag.EndDate, parseDate)
	if f.Fields[tag.EndDate] == live[0].Fields[tag.EndDate] {
		end = 0
	}
	switch kind := cmp.Or(f.Fields[tag.TradeReportType], reportSubmit); {
	case kind == reportAccept || kind == reportDecline:
		digits, isProposal := strings.CutPrefix(f.Fields[tag.TradeReportRefID], proposalPrefix)
		proposal, err := parseNumber(digits)
		if !isProposal || err != nil {
			f.refuse(message.ReasonInvalid, "TradeReportRefID (572) must be the TradeReportID of the proposal")
		}
		return &message.Answer{Participant: t.firm, Trade: number, Proposal: message.ProposalNumber(proposal), Accept: kind == reportAccept}
	case kind == reportNotice:
		checkDates(f, live[0].Fields)
		return &message.Terminate{Participant: t.firm, Trade: number, End: end}
	case kind == reportSubmit && f.Fields[tag.TradeReportTransType] == captureCancel:
		return &message.Propose{Participant: t.firm, Trade: number, Change: message.Change{Cancel: true}}
	case kind == reportSubmit && f.Fields[tag.TradeReportTransType] == captureReplace:
		return &message.Propose{Participant: t.firm, Trade: number, Change: changeIn(f, record, live, end)}
	}
	f.refuse(message.ReasonNotAvailable, "a TradeCaptureReport proposes to replace or cancel a trade (487), answers a proposal, or gives notice (856)")
	return nil
}

// changeIn leaves out the terms that the request only repeats, as FIX has it do.
func changeIn(f *form, record *trade, live []body, end unit.Date) message.Change {
	change, now := message.Change{End: end, Securities: f.holdings()}, live[0].Fields
	if held := (&form{Message: &tagvalue.Message{Body: live[0]}}).holdings(); slices.Equal(held, change.Securities) {
		change.Securities = nil
	}
	if level := read(f, f.Fields, tag.LastPx, unit.ParseLevel); level.String() != now[tag.LastPx] {
		change.Quoted = (&terms{ByRate: now[tag.PriceType] == asRate}).quoted(level)
	}
	quantity := f.nominal(tag.LastQty)
	isRepeated := slices.ContainsFunc(live, func(b body) bool { return b.Fields[tag.LastQty] == quantity.String() })
	if !isRepeated && len(change.Securities) == 0 && (len(live) == 1 || quantity != record.Quantity) {
		change.Quantity = quantity
	}
	checkDates(f, now)
	return change
}

// checkDates refuses a new date anywhere but in EndDate, since it would not be the one that is agreed.
func checkDates(f *form, now fields) {
	isNew := func(given string, known ...string) bool { return given != "" && !slices.Contains(known, given) }
	b, _ := parseSymbol(f.Fields[tag.Symbol])
	switch {
	case isNew(f.Fields[tag.StartDate], now[tag.StartDate]), isNew(dateText(b.Start), now[tag.StartDate]):
		f.refuse(message.ReasonNotAvailable, "only the operator can change StartDate (916)")
	case isNew(dateText(b.End), now[tag.EndDate], f.Fields[tag.EndDate]):
		f.refuse(message.ReasonInvalid, "the symbol's end is not the trade's: give a new one in EndDate (917)")
	case isNew(f.Fields[tag.SettlDate], now[tag.SettlDate], now[tag.StartDate], f.Fields[tag.EndDate]):
		f.refuse(message.ReasonNotAvailable, "SettlDate (64) cannot be chosen: the venue sets the day from which a change holds")
	}
}

func (t *turn) changeAck(r *request, outcome fields) body {
	f := fields{tag.TradeReportID: r.Name, tag.Symbol: noSymbol}
	if r.Trade != 0 {
		f[tag.TrdMatchID] = decimal(r.Trade)
	}
	return newBody(msgTradeCaptureReportAck, f.With(r.Echo).With(outcome))
}

// acknowledge answers the request in hand, if it is of one of some kinds and about a trade.
func (t *turn) acknowledge(number message.TradeNumber, kinds ...string) {
	if t.answers(msgTradeCaptureReport) && t.request.Trade == number && slices.Contains(kinds, cmp.Or(t.request.Echo[tag.TradeReportType], reportSubmit)) {
		t.send(t.changeAck(t.request, fields{tag.ExecType: string(execTrade), tag.TrdRptStatus: "0"}))
	}
}

func (t *turn) reportChange(event message.Event) {
	switch e := event.(type) {
	case *message.Proposed:
		t.acknowledge(e.Trade, reportSubmit)
		t.update(e.Trade, func(record *trade, live []body) { t.proposed(record, live[0], e) })
	case *message.Answered:
		if !e.Lapsed {
			t.acknowledge(e.Trade, reportAccept, reportDecline)
		}
		t.update(e.Trade, func(record *trade, _ []body) { t.proposalEnded(record, e) })
	case *message.TradeChanged:
		if e.Reason == message.ByNotice {
			t.acknowledge(e.Trade, reportNotice)
		}
		t.update(e.Trade, func(record *trade, live []body) { t.tradeChanged(record, live, e) })
	case *message.InterestDue:
		if e.EndCash.Set {
			t.update(e.Trade, func(record *trade, live []body) { t.endCashIsKnown(record, live, e.EndCash) })
		}
	}
}

// update changes a trade that the session has reported and that stands.
func (t *turn) update(number message.TradeNumber, change func(record *trade, live []body)) {
	record := cmp.Or(t.trade(number), new(trade))
	if live := record.standing(); len(live) > 0 {
		change(record, live)
		t.keepTrade(number, record)
	}
}

// A proposal goes only to a session that has asked, since one that took it for a change would book a wrong trade.
func (t *turn) proposed(record *trade, now body, e *message.Proposed) {
	kind := captureReplace
	if e.Cancel {
		kind = captureCancel
	}
	report := followUp(now, proposalPrefix+decimal(e.Proposal), kind)
	setTerms(&report, record, e.Quoted, e.Quantity, e.Securities, func(b *message.Book) { b.End = cmp.Or(e.End, b.End) })
	record.setCash(&report, nil)
	delete(report.Fields, tag.Text)
	report.Fields.With(fields{tag.TradeReportType: reportAlleged, tag.MatchStatus: unconfirmed, tag.TransactTime: t.timeText()})
	if e.By == record.Parts[0].Side {
		report.Fields[tag.TradeReportType] = reportSubmit
	}
	if record.Proposal = &report; t.progress.HearsProposals {
		t.send(report)
	}
}

func (t *turn) proposalEnded(record *trade, e *message.Answered) {
	proposal := record.Proposal
	if proposal == nil || proposal.Fields[tag.TradeReportID] != proposalPrefix+decimal(e.Proposal) {
		return
	}
	report := followUp(*proposal, t.eventID(), proposal.Fields[tag.TradeReportTransType])
	report.Fields.With(fields{tag.TradeReportType: reportDecline, tag.TransactTime: t.timeText()})
	if e.Accept {
		report.Fields[tag.TradeReportType] = reportAccept
	} else if e.Lapsed {
		report.Fields[tag.Text] = "lapsed"
	}
	if record.Proposal = nil; t.progress.HearsProposals {
		t.send(report)
	}
}

// restate starts a report of a whole trade, after cancelling those of all its securities but the first.
func (t *turn) restate(record *trade, live []body, why string) body {
	t.withdrawReports(record, live[1:], 1, why)
	report := followUp(live[0], t.eventID(), captureReplace)
	report.Fields.With(fields{tag.Text: why, tag.TransactTime: t.timeText()})
	return report
}

func (t *turn) tradeChanged(record *trade, live []body, e *message.TradeChanged) {
	report := t.restate(record, live, e.Reason.String())
	var book message.Book
	setTerms(&report, record, e.Quoted, e.Quantity, e.Securities, func(b *message.Book) {
		b.Start, b.End = cmp.Or(e.Start, b.Start), e.End
		book = *b
	})
	if !byRate(&book) {
		report.Fields.With(fields{tag.SettlDate: dateText(e.SettlementDate)})
		record.setCash(&report, fields{tag.NetMoney: e.Cash.String()})
		record.Ends = cmp.Or(e.SettlementDate, record.Ends)
		t.capture(record, report)
		return
	}
	report.Fields[tag.SettlDate] = dateText(e.Effective)
	cash := fields{}
	if book.Contract != message.SecuritiesLending && e.Cash != 0 {
		cash = fields{tag.StartCash: e.Cash.String(), tag.EndCash: cashText(e.EndCash), tag.EndAccruedInterestAmt: cashText(e.EndInterest)}
	}
	if e.Payment != 0 {
		cash[tag.NetMoney] = e.Payment.String()
	}
	record.setCash(&report, cash)
	record.Ends = e.End
	t.capture(record, report)
}

// endCashIsKnown leaves a trade in several securities alone, whose reports each have a part of the cash.
func (t *turn) endCashIsKnown(record *trade, live []body, cash message.Optional[unit.Cash]) {
	if len(live) == 1 {
		report := t.restate(record, live, "interest")
		record.setCash(&report, fields{tag.EndCash: cashText(cash)}.With(report.Groups[tag.NoSides][0].Only(tag.StartCash)))
		t.capture(record, report)
	}
}

// setTerms puts in a report the terms that are given.
func setTerms(report *body, record *trade, quoted message.Quoted, quantity unit.Nominal, held []message.Holding, redate func(*message.Book)) {
	b, _ := parseSymbol(report.Fields[tag.Symbol])
	if len(held) == 1 {
		b.ISIN = held[0].ISIN
	} else if len(held) > 1 && record.Basket != "" {
		b.ISIN, b.Basket = "", record.Basket
	}
	redate(&b)
	for _, at := range []tag.Tag{tag.SecurityID, tag.SecurityIDSource, tag.EndDate} {
		delete(report.Fields, at)
	}
	report.Fields.With(bookFields(&b))[tag.LastQty] = cmp.Or(nominalText(quantity), report.Fields[tag.LastQty])
	if quoted.IsSet() {
		report.Fields[tag.LastPx] = quoted.Level().String()
	}
	var entries []fields
	for _, h := range held {
		entries = append(entries, fields{
			tag.UnderlyingSymbol: string(h.ISIN), tag.UnderlyingQty: nominalText(h.Nominal),
			tag.UnderlyingStartValue: cashText(message.Optional[unit.Cash]{Value: h.Cash, Set: h.Cash != 0}),
		})
	}
	if entries != nil {
		*report = report.Group(tag.NoUnderlyings, entries...)
	}
}

// setCash replaces the cash on the firm's own sides, which come first.
func (r *trade) setCash(report *body, cash fields) {
	sides := slices.Clone(report.Groups[tag.NoSides])
	for at := range r.Parts {
		sides[at] = maps.Clone(sides[at])
		for _, sum := range []tag.Tag{tag.NetMoney, tag.StartCash, tag.EndCash, tag.EndAccruedInterestAmt} {
			sides[at][sum] = cash[sum]
		}
	}
	*report = report.Group(tag.NoSides, sides...)
}
