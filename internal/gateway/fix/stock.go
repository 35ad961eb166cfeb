package fix

import (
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
