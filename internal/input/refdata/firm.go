package refdata

import (
	"cmp"
	"errors"
	"fmt"
	"strings"

	"github.com/tenor/tenor/internal/input/table"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

var participantColumn = table.Column{Name: "participant", Aliases: []string{"firm"}}

var participantLayout = layout{readRow: (*Batch).readParticipant, columns: append(
	[]table.Column{participantColumn, marketsColumn, leiColumn},
	optionalText("self_match", "member_of", "sponsored_at", "accounts_at", "primary_dealer_in", "class", "select", "domicile",
		"no_quote", "clears_through", "needs_approval", "auto_accept", "novation", "fee_group", "reports")...,
)}

func optionalText(names ...string) (columns []table.Column) {
	for _, name := range names {
		columns = append(columns, table.Column{Name: name, Optional: true})
	}
	return columns
}

func (b *Batch) readParticipant(row *table.Row) {
	row.Require("participant")
	firm := message.AddParticipant{Participant: message.Participant(row.Text("participant")), Markets: marketsIn(row), Profile: message.Profile{
		SelfMatch:       table.Parse(row, "self_match", parseChoice[message.SelfMatch]),
		AccountsAt:      restriction[message.Label](row, "accounts_at"),
		PrimaryDealerIn: restriction[message.Label](row, "primary_dealer_in"),
		Class:           table.Parse(row, "class", parseChoice[message.Class]),
		Select:          table.Parse(row, "select", parseChoice[message.Select]),
		Domicile:        table.Parse(row, "domicile", parseChoice[message.Domicile]),
		NoQuote:         table.Parse(row, "no_quote", parseFlag),
		ClearsThrough:   message.Participant(row.Text("clears_through")),
		NeedsApproval:   table.Parse(row, "needs_approval", parseFlag),
		AutoAccept:      table.Parse(row, "auto_accept", parseFlag),
		Novation:        table.Parse(row, "novation", parseChoice[message.Novation]),
		FeeGroup:        table.Parse(row, "fee_group", parseChoice[message.FeeGroup]),
		Reports:         table.Parse(row, "reports", parseFlag),
	}}
	if !saysNo(row, "sponsored_at") {
		firm.SponsoredAt = namesIn[message.Clearing](row, "sponsored_at")
	}
	// A firm with a clearer or a sponsor is a member only where it says so.
	isClient := firm.ClearsThrough != "" || firm.SponsoredAt != nil
	if isClient && strings.EqualFold(row.Text("member_of"), "all") {
		b.noteOnce(row, "client", "a firm with a clearer or a sponsor, here and below, is a member only of the houses that it names, and not of all")
	}
	if !isClient || !row.IsBlank("member_of") {
		firm.MemberOf = restriction[message.Clearing](row, "member_of")
	}
	if row.InHeader("class") && row.Text("class") == "" {
		b.noteOnce(row, "class", "a firm with no class, here and below, is a clearing_member, which has every function")
	}
	firm.LEI = code[message.LEI](row, "lei")
	b.participants.add(b, row, string(firm.Participant), firm, &firm)
}

// The header needs limit, so that a misspelt name cannot lift every limit.
var creditLayout = layout{readRow: (*Batch).readCredit, columns: []table.Column{
	participantColumn,
	{Name: "counterparty"},
	{Name: "limit", Kind: table.Amount, Aliases: []string{"credit_limit"}},
	{Name: "market", Aliases: []string{"markets"}, Optional: true},
	optional(currencyColumn),
	{Name: "blocked", Optional: true},
}}

func (b *Batch) readCredit(row *table.Row) {
	row.Require("participant", "counterparty")
	line := message.SetCredit{
		Participant: message.Participant(row.Text("participant")), Counterparty: message.Participant(row.Text("counterparty")),
		Market: message.Market(row.Text("market")), Currency: code[message.Currency](row, "currency"),
		Blocked: table.Parse(row, "blocked", parseFlag),
	}
	// An empty cell, a dash or "none" could as well mean no credit as no limit.
	if key := table.Key(row.Text("limit")); key != "unlimited" && key != "nolimit" {
		line.Limit = message.Optional[unit.Nominal]{Value: table.Parse(row, "limit", unit.ParseNominal), Set: row.Text("limit") != ""}
		if !line.Limit.Set && !line.Blocked {
			row.Fail("limit", errors.New(`give an amount or "unlimited", or block the line`))
		}
	}
	scope := cmp.Or(string(line.Market), string(line.Currency), "every market")
	b.credit.add(b, row, fmt.Sprintf("%q with %q in %s", line.Participant, line.Counterparty, scope), line, &line)
}
