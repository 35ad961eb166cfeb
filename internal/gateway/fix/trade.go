package fix

import (
	"maps"
	"slices"
	"strconv"

	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

// Values of TradeReportTransType and MatchStatus.
const (
	captureNew     = "0"
	captureCancel  = "1"
	captureReplace = "2"

	confirmed   = "0"
	unconfirmed = "1"
)

// trade is one of the firm's trades.
type trade struct {
	Level    unit.Level
	Quantity unit.Nominal `json:",omitempty"`
	Times    fields
	Ends     unit.Date `json:",omitempty"` // once it is known
	Parts    []part    // two if the firm traded with itself
	Captures []body    // every report of it so far
	Standing int       `json:",omitempty"` // the first of them that no new allocation has withdrawn
}

// part is the firm's side of a trade.
type part struct {
	Side   message.Side
	ID     message.ID
	Number message.OrderNumber
	Name   string
	// Fill is the execution report, if the session has the order. It waits for the
	// cash, which the same command always gives in a confirmation of either kind.
	Fill *body
}

func (t *turn) reportTrade() {
	switch e := t.event.Event.(type) {
	case *message.Match:
		t.matched(e)
	case *message.PrimaryConfirmation:
		t.confirmed(&e.Confirmation, unconfirmed)
	case *message.Confirmation:
		t.confirmed(e, confirmed)
	case *message.Void:
		t.voided(e)
	case *message.TradeChanged:
		if record := load[trade](t.change, numbered(tableTrades, e.Trade)); record != nil && (e.Rate.Set || e.SettlementDate != 0) {
			record.Ends = max(e.End, e.SettlementDate)
			save(t.change, numbered(tableTrades, e.Trade), record)
		}
	case *message.Allocated:
		if t.answers(msgAllocationInstruction) && t.request.Trade == e.Trade {
			t.send(newBody(msgAllocationInstructionAck, fields{tagAllocID: t.request.Name, tagAllocStatus: "0"}))
		}
		if e.Reconfirms {
			t.withdrawConfirmations(e.Trade)
		}
	}
}

func (t *turn) matched(e *message.Match) {
	record := trade{Level: e.Level(), Quantity: e.Quantity, Times: fields{tagUnwindUntil: timeText(e.UnwindUntil), tagAllocateBy: timeText(e.AllocateBy)}}
	if e.Buyer == t.session.firm {
		record.Parts = append(record.Parts, t.fill(e, message.Bid, e.BidID, e.Seller))
	}
	if e.Seller == t.session.firm {
		record.Parts = append(record.Parts, t.fill(e, message.Offer, e.OfferID, e.Buyer))
	}
	if len(record.Parts) != 0 {
		save(t.change, numbered(tableTrades, e.Trade), record)
	}
}

func (t *turn) fill(e *message.Match, side message.Side, id message.ID, contra message.Participant) part {
	o := t.liveOrder(t.session.firm, id)
	switch {
	case e.Reverses != 0, e.SpreadLevel.Set && e.Package != e.Trade:
		return part{Side: side} // no order was filled, or the spread's first leg has counted
	case id == 0 && (t.answers(msgQuoteResponse) || t.session.isDropCopy()):
		// A take or an acceptance has no order at the venue.
		o = &order{Terms: termsOf(&e.Book), Side: side, Level: e.Level(), Quantity: e.Quantity, Status: statusNew}
		if t.request != nil {
			o.Name = t.request.Name
		}
	case o == nil:
		return part{Side: side}
	}
	level := unit.Level(e.SpreadLevel.Or(unit.Rate(e.Level())))
	if o.count(level, e.Quantity); o.ID != 0 {
		t.keep(o)
	}
	report := t.execution(o, execTrade, fields{tagLastQty: e.Quantity.String(), tagLastPx: level.String(), tagTrdMatchID: decimal(e.Trade)}).withContra(contra)
	return part{Side: side, ID: o.ID, Number: o.Number, Name: o.Name, Fill: &report}
}

func cashFields(e *message.Confirmation) fields {
	f := fields{tagCurrency: string(e.Currency), tagNetMoney: cashText(e.Cash), tagStartCash: cashText(e.StartCash), tagEndCash: cashText(e.EndCash)}
	if e.StartCash.Set && e.EndCash.Set && e.Contract == message.Classic && len(e.Payments) == 0 {
		f[tagEndAccruedInterestAmt] = (e.EndCash.Value - e.StartCash.Value).String()
	}
	return f
}

func (t *turn) confirmed(e *message.Confirmation, status string) {
	record := load[trade](t.change, numbered(tableTrades, e.Trade))
	if record == nil {
		if record = t.earlierTrade(e); record == nil {
			return
		}
	}
	if e.ExtendDays == 0 {
		record.Ends = max(e.End, e.SettlementDate)
	}
	shared := fields{tagSettlDate: dateText(e.SettlementDate), tagRegulatoryTradeID: string(e.UTI)}
	if status == unconfirmed {
		shared.with(record.Times)
	}
	capture := newBody(msgTradeCaptureReport, bookFields(&e.Book).with(shared).with(fields{
		tagTradeReportID: t.eventID(), tagTradeReportTransType: captureNew, tagTrdMatchID: decimal(e.Trade), tagPreviouslyReported: "N",
		tagMatchStatus: status, tagLastQty: e.Nominal.String(), tagLastPx: e.Level().String(),
		tagTradeDate: dateText(e.MatchedAt.Date()), tagTransactTime: timeText(e.MatchedAt),
	})).group(tagNoSides, record.sides(e)...)
	if record.isReplacedBy(e) {
		capture.Fields[tagTradeReportTransType] = captureReplace
	}
	for _, p := range record.Parts {
		if p.Fill != nil && len(record.Captures) == 0 {
			p.Fill.Fields.with(shared).with(cashFields(e))
			t.send(*p.Fill)
		}
	}
	t.send(capture)
	record.Captures = append(record.Captures, capture)
	save(t.change, numbered(tableTrades, e.Trade), record)
}

// withdrawConfirmations cancels the report of each security that a new allocation replaces.
func (t *turn) withdrawConfirmations(number message.TradeNumber) {
	record := load[trade](t.change, numbered(tableTrades, number))
	if record == nil {
		return
	}
	for place, capture := range record.Captures[record.Standing:] {
		if capture.Fields[tagMatchStatus] == confirmed {
			capture.Fields = maps.Clone(capture.Fields).with(fields{
				tagTradeReportID: t.eventID() + "-" + strconv.Itoa(place), tagTradeReportTransType: captureCancel, tagText: "allocated again",
			})
			t.send(capture)
			record.Captures = append(record.Captures, capture)
		}
	}
	record.Standing = len(record.Captures)
	save(t.change, numbered(tableTrades, number), record)
}

// isReplacedBy is false for the confirmation of a further security.
func (r *trade) isReplacedBy(e *message.Confirmation) bool {
	sameUTI := func(b body) bool { return b.Fields[tagRegulatoryTradeID] == string(e.UTI) }
	return len(r.Captures) != 0 && (r.Captures[len(r.Captures)-1].Fields[tagMatchStatus] == unconfirmed || slices.ContainsFunc(r.Captures, sameUTI))
}

// earlierTrade stands for one that was matched before the session's first Logon.
func (t *turn) earlierTrade(e *message.Confirmation) *trade {
	switch t.session.firm {
	case e.Buyer:
		return &trade{Parts: []part{{Side: message.Bid}}}
	case e.Seller:
		return &trade{Parts: []part{{Side: message.Offer}}}
	}
	return nil
}

// sides lists the firm's own, and then the other if it is disclosed.
func (r *trade) sides(e *message.Confirmation) (sides []fields) {
	firms := map[message.Side]message.Participant{message.Bid: e.Buyer, message.Offer: e.Seller}
	for _, p := range r.Parts {
		sides = append(sides, cashFields(e).with(fields{
			tagSide: sideText[p.Side], tagOrderID: (&order{Number: p.Number}).orderID(), tagClOrdID: p.Name, tagAccount: string(firms[p.Side]),
		}))
	}
	if other := opposite(r.Parts[0].Side); len(r.Parts) == 1 && firms[other] != "" {
		sides = append(sides, fields{tagSide: sideText[other], tagOrderID: noOrder, tagAccount: string(firms[other])})
	}
	return sides
}

func (t *turn) voided(e *message.Void) {
	record := load[trade](t.change, numbered(tableTrades, e.Trade))
	if record == nil || len(record.Captures) == record.Standing {
		return
	}
	for _, p := range record.Parts {
		if p.Fill != nil {
			t.bust(record, p, e.Reason)
		}
	}
	record.Ends = t.event.Time.Date()
	capture := record.Captures[record.Standing]
	capture.Fields = maps.Clone(capture.Fields).with(fields{
		tagTradeReportID: t.eventID(), tagTradeReportTransType: captureCancel, tagText: e.Reason.String(),
	})
	t.send(capture)
	record.Captures = append(record.Captures, capture)
	save(t.change, numbered(tableTrades, e.Trade), record)
}

// bust takes a fill off its order. The venue does not offer the quantity again.
func (t *turn) bust(record *trade, p part, reason message.Ending) {
	fill := p.Fill.Fields
	o := t.order(p.ID)
	if o == nil || o.Number != p.Number { // forgotten, or never an order
		o = &order{Terms: terms{Fields: fields{}}, Number: p.Number, Name: p.Name, Side: p.Side, Level: record.Level, Status: statusCancelled}
		o.Terms.Fields.with(fields{tagSymbol: fill[tagSymbol], tagMarketSegmentID: fill[tagMarketSegmentID]})
	} else {
		if o.isLive() {
			o.Quantity, o.Busted = o.Quantity-record.Quantity, o.Busted+record.Quantity
		} else if o.Status == statusFilled {
			o.Status = statusCancelled
		}
		level, err := unit.ParseLevel(fill[tagLastPx])
		t.note(err)
		o.count(level, -record.Quantity)
		t.keep(o)
	}
	t.send(t.execution(o, execBust, fields{
		tagExecRefID: fill[tagExecID], tagTrdMatchID: fill[tagTrdMatchID], tagLastQty: fill[tagLastQty], tagLastPx: fill[tagLastPx], tagText: reason.String(),
	}))
}

// keptDays is how long a trade can be asked for after its end. The venue cannot change it by then.
const keptDays = 30

func (t *turn) forgetOldTrades() {
	each(t.change, tableTrades, tableTrades.key(), func(k key, record *trade) {
		if record.Ends != 0 && t.session.progress.Today-record.Ends > keptDays {
			t.remove(k)
		}
	})
}

// maxCaptures bounds the answer to one request.
const maxCaptures = 10_000

func (t *turn) listTrades(f *form) message.Command {
	var captures []body
	if f.has(tagTrdMatchID) {
		captures = loadOr(t.change, numbered(tableTrades, f.trade()), trade{}).Captures
	} else {
		each(t.change, tableTrades, tableTrades.key(), func(_ key, record *trade) {
			captures = append(captures, record.Captures...)
			captures = captures[max(len(captures)-maxCaptures, 0):]
		})
	}
	if f.fault != nil {
		return nil
	}
	t.send(newBody(msgTradeCaptureReportRequestAck, fields{
		tagTradeRequestID: t.request.Name, tagTradeRequestType: "0", tagTotNumTradeReports: decimal(len(captures)), tagTradeRequestResult: "0", tagTradeRequestStatus: "0",
	}))
	for _, capture := range captures {
		capture.Fields.with(fields{tagTradeRequestID: t.request.Name, tagPreviouslyReported: "Y"})
		t.send(capture)
	}
	return nil
}

func (t *turn) allocate(f *form) message.Command {
	c := &message.Allocate{Participant: t.session.firm, Trade: f.trade()}
	t.request.Trade = c.Trade
	for _, entry := range f.Groups[tagNoUnderlyings] {
		c.Securities = append(c.Securities, message.Holding{
			ISIN: message.ISIN(entry[tagUnderlyingSymbol]), Nominal: read(f, entry, tagUnderlyingQty, parseNominal),
			Cash: read(f, entry, tagUnderlyingStartValue, unit.ParseCash),
		})
	}
	return c
}

func (t *turn) rejectMatch(f *form) message.Command {
	return &message.RejectMatch{Participant: t.session.firm, Trade: f.trade()}
}
