package fix

import (
	"cmp"
	"maps"

	"github.com/tenor/tenor/internal/gateway/fix/tag"
	"github.com/tenor/tenor/message"
)

// maxCaptures bounds the answer to one request.
const maxCaptures = 10_000

// listTrades repeats the session's reports. It is also how a session asks to hear of proposals.
func (t *turn) listTrades(f *form) message.Command {
	scope, number := f.scope(), message.TradeNumber(read(f, f.Fields, tag.TrdMatchID, parseNumber))
	if f.fault != nil {
		return nil
	}
	t.flush()
	kind := f.Fields[tag.SubscriptionRequestType]
	t.progress.HearsProposals = kind == withUpdates || t.progress.HearsProposals && kind != unsubscribe
	var captures []body
	add := func(_ key, record *trade) {
		if len(record.Captures) == 0 {
			return
		}
		if b, _ := parseSymbol(record.Captures[0].Fields[tag.Symbol]); scope.Covers(&b, record.Parts[0].Side) {
			if captures = append(captures, record.Captures...); record.Proposal != nil && t.progress.HearsProposals {
				captures = append(captures, *record.Proposal)
			}
			captures = captures[max(len(captures)-maxCaptures, 0):]
		}
	}
	switch {
	case kind == unsubscribe:
	case f.has(tag.TrdMatchID):
		add("", cmp.Or(t.trade(number), new(trade)))
	default:
		each(&t.shelf, tableTrades, add)
	}
	t.send(newBody(msgTradeCaptureReportRequestAck, fields{
		tag.TradeRequestID: t.request.Name, tag.TotNumTradeReports: decimal(len(captures)), tag.TradeRequestResult: "0", tag.TradeRequestStatus: "0",
		tag.Symbol: noSymbol,
	}.With(t.request.Echo)))
	for _, capture := range captures {
		capture.Fields = maps.Clone(capture.Fields).With(fields{tag.TradeRequestID: t.request.Name, tag.PreviouslyReported: "Y"})
		t.send(capture)
	}
	return nil
}

// tradeIn finds the trade that a request is about: by its number, or by the ExecID of its fill.
func (t *turn) tradeIn(f *form) message.TradeNumber {
	from := f.Fields
	if fills := f.Groups[tag.NoExecs]; len(fills) == 1 && !f.has(tag.TrdMatchID) {
		from = fills[0]
	}
	for _, at := range []tag.Tag{tag.TrdMatchID, tag.SecondaryExecID} {
		if t.request.Trade == 0 {
			t.request.Trade = message.TradeNumber(read(f, from, at, parseNumber))
		}
	}
	if t.request.Trade == 0 {
		t.request.Name = cmp.Or(t.request.Name, from[tag.ExecID])
		if number := load[storedNumber](&t.shelf, tableFills.named(from[tag.ExecID])); number != nil {
			t.request.Trade = message.TradeNumber(*number)
		} else {
			f.refuse(message.ReasonUnknownTrade, "name one trade, by TrdMatchID (880) or by the ExecID (17) of a fill that is not yet confirmed")
		}
	}
	return t.request.Trade
}

func (t *turn) allocate(f *form) message.Command {
	f.require(tag.NoUnderlyings)
	return &message.Allocate{Participant: t.firm, Trade: t.tradeIn(f), Securities: f.holdings()}
}

func (t *turn) rejectMatch(f *form) message.Command {
	return &message.RejectMatch{Participant: t.firm, Trade: t.tradeIn(f)}
}
