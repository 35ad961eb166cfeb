package fix

import (
	"maps"
	"slices"

	"github.com/tenor/tenor/internal/gateway/fix/tag"
	"github.com/tenor/tenor/internal/gateway/fix/tagvalue"
)

// elsewhereInStock has the standard's fields that Tenor sends in further messages, and those of
// Tenor's that matter. Each moves to the field that is given, or is left out.
var elsewhereInStock = map[msgType]map[tag.Tag]tag.Tag{
	msgExecutionReport:               {tag.TrdMatchID: tag.SecondaryExecID},
	msgTradeCaptureReport:            {tag.Text: 0, tag.RegulatoryTradeID: tag.SecondaryTradeReportID},
	msgQuoteCancel:                   {tag.Text: 0},
	msgQuoteRequest:                  {tag.StartDate: 0, tag.EndDate: 0}, // which are out of the standard's order, and in the symbol
	msgMarketDataSnapshotFullRefresh: {tag.PriceType: 0, tag.StartDate: 0, tag.EndDate: 0, tag.TerminationType: 0},
	msgSecurityList:                  {tag.Text: 0},
}

// stock returns a copy of a message with only what the standard's own dictionary allows.
func stock(b body) body {
	keep := func(from fields) fields {
		f := make(fields, len(from))
		for at, value := range from {
			if to, moves := elsewhereInStock[b.Type][at]; moves {
				at = to
			}
			switch {
			case !tagvalue.IsStandard(at):
			case at == tag.PriceType && value == asRate:
				f[at] = asYield
			case at == tag.QuoteCancelType:
				f[at] = "1"
			default:
				f[at] = value
			}
		}
		return f
	}
	plain := newBody(b.Type, keep(b.Fields))
	for count, entries := range b.Groups {
		entries = slices.DeleteFunc(slices.Clone(entries), func(f fields) bool { return f[tag.PartyRoleQualifier] == qualifierAlgorithm })
		for at := range entries {
			entries[at] = keep(entries[at])
		}
		plain = plain.Group(count, entries...)
	}
	return plain
}

// laterThanFirst has the fields that are sent unasked, and that the first release's dictionary lacks in each message.
var laterThanFirst = map[msgType][]tag.Tag{
	msgExecutionReport:              {tag.ExecRestatementReason},
	msgOrderMassCancelReport:        {tag.MassCancelRejectReason},
	msgTradeCaptureReport:           {tag.TradeReportRefID, tag.NoUnderlyings},
	msgTradeCaptureReportRequestAck: {tag.Symbol},
	msgAllocationInstructionAck:     {tag.TransactTime, tag.AllocRejCode},
	msgSecurityList:                 {tag.Text, tag.RejectText},
	msgQuoteStatusReport:            {tag.Symbol},
	msgQuoteRequestReject:           {tag.NoRelatedSym},
}

// first returns a copy of a message for an engine that has the first release's dictionary, unless that has no form for it.
func first(b body) (_ body, hasForm bool) {
	b.Fields, b.Groups = maps.Clone(b.Fields), maps.Clone(b.Groups)
	for _, at := range laterThanFirst[b.Type] {
		delete(b.Fields, at)
		delete(b.Groups, at)
	}
	kind := ordStatus(b.Fields[tag.ExecType])
	if kind == statusPending {
		b.Fields[tag.ExecType] = string(execStatus)
	}
	return b, kind != statusPendingCancel && kind != statusPendingReplace && !b.Fields.Is(tag.UnsolicitedIndicator)
}

// dialect is the dictionary that a peer's engine holds its messages to.
type dialect uint8

const (
	ownDialect dialect = iota
	stockDialect
	firstDialect
)

// chooseDialect goes by the Logon, then by the operator, and then by the release in which the session began.
func (t *turn) chooseDialect() dialect {
	config, asked := &t.gateway.config, t.logon.Fields[tag.StockDictionary]
	t.progress.IsOfFirstRelease = t.progress.IsOfFirstRelease && asked == ""
	switch {
	case asked == "Y", asked == "" && slices.Contains(config.Stock, string(t.firm)):
		return stockDialect
	case t.progress.IsOfFirstRelease, asked == "" && slices.Contains(config.First, string(t.firm)):
		return firstDialect
	}
	return ownDialect
}

func (d dialect) form(b body) (_ body, hasForm bool) {
	switch d {
	case stockDialect:
		return stock(b), true
	case firstDialect:
		return first(b)
	default:
		return b, true
	}
}
