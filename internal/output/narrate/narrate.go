// Package narrate writes events as lines made for people.
package narrate

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/tidwall/gjson"

	"github.com/tenor/tenor/message"
)

// appendLine appends one line, without its end.
func appendLine(b []byte, stamp message.Stamp, event message.Event) []byte {
	at := stamp.Time.UTC().Format("2006-01-02 15:04:05.000Z")
	line := fmt.Sprintf("%s %6d  %-16s %s", at, stamp.Seq, event.Type(), describe(event))
	return append(b, strings.TrimRight(line, " ")...)
}

func describe(event message.Event) string {
	switch e := event.(type) {
	case *message.Accepted:
		return fmt.Sprintf("%s id %d is order %d: %s %s %s of %s at %s%s",
			e.Participant, e.ID, e.Order, e.Kind, e.Side, grouped(e.Quantity), book(e.Book), quoted(e.Quoted), conditions(e))
	case *message.Amended:
		return fmt.Sprintf("%s id %d: %s open at %s", e.Participant, e.ID, grouped(e.Quantity), quoted(e.Quoted))
	case *message.Cancelled:
		return fmt.Sprintf("%s id %d: %s left, %s", e.Participant, e.ID, grouped(e.Quantity), e.Reason)
	case *message.Rejected:
		return fmt.Sprintf("%s%s: %s", sender(e), e.Reason, e.Explained().Message)
	case *message.Match:
		return fmt.Sprintf("trade %d: %s buys %s of %s from %s at %s",
			e.Trade, firm(e.Buyer), grouped(e.Quantity), book(e.Book), firm(e.Seller), quoted(e.Quoted))
	case *message.Confirmation:
		return fmt.Sprintf("trade %d: %s of %s, %s", e.Trade, grouped(e.Nominal), instrument(e.Book), payments(e))
	case *message.Depth:
		return fmt.Sprintf("%s: bids %s; offers %s", book(e.Book), levels(e.Bids), levels(e.Offers))
	case *message.MarketAdded:
		return fmt.Sprintf("%s: %s, %s, %s, %s to %s %s on %s days",
			e.Market, e.Rulebook, e.Clearing, e.Currency, e.Open.Value, e.Close.Value, e.TimeZone.Value, e.Calendar)
	case *message.EpochBegan:
		return fmt.Sprintf("a %s cut the history short here: any later commands are lost, and numbers go on from %d", e.After, e.Epoch)
	case *message.RulesUpgraded:
		if e.From == e.To {
			return fmt.Sprintf("the venue has rule version %d already", e.To)
		}
		return fmt.Sprintf("the venue moves from rule version %d to version %d", e.From, e.To)
	}
	return fields(event)
}

// fields serves the events that have no sentence of their own.
func fields(event message.Event) string {
	var parts []string
	for key, value := range gjson.ParseBytes(message.AppendJSON(nil, event)).ForEach {
		if key.Str != "type" {
			parts = append(parts, key.Str+" "+value.String())
		}
	}
	return strings.Join(parts, ", ")
}

func firm(name message.Participant) message.Participant { return cmp.Or(name, "(unnamed)") }

func sender(e *message.Rejected) string {
	switch {
	case e.ID != 0:
		return fmt.Sprintf("%s id %d, ", e.Participant, e.ID)
	case e.Participant != "":
		return fmt.Sprintf("%s, ", e.Participant)
	}
	return ""
}

func conditions(e *message.Accepted) (text string) {
	if e.Show != 0 {
		text += ", showing " + grouped(e.Show)
	}
	if e.MinPart != 0 {
		text += ", in parts of at least " + grouped(e.MinPart)
	}
	if e.AllOrNothing {
		text += ", all or nothing"
	}
	return text
}

// payments leaves out what is not known yet, as in an open or a variable repo.
func payments(e *message.Confirmation) string {
	if e.Cash.Set {
		return fmt.Sprintf("%s %s on %s", e.Currency, grouped(e.Cash.Value), e.SettlementDate)
	}
	text := fmt.Sprintf("%s %s on %s", e.Currency, grouped(e.StartCash.Value), e.Start)
	if e.LoanValue.Set {
		text = fmt.Sprintf("worth %s %s, lent on %s", e.Currency, grouped(e.LoanValue.Value), e.Start)
	}
	if e.CollateralValue != 0 {
		text += " against collateral of " + grouped(e.CollateralValue)
	}
	for _, interest := range e.Payments {
		text += fmt.Sprintf(", %s of interest on %s", grouped(interest.Cash), interest.Date)
	}
	switch {
	case e.End == 0:
		return text + ", open-ended"
	case e.EndCash.Set:
		return fmt.Sprintf("%s, %s back on %s", text, grouped(e.EndCash.Value), e.End)
	case e.LoanFee.Set:
		return fmt.Sprintf("%s, back on %s for a fee of %s", text, e.End, grouped(e.LoanFee.Value))
	}
	return fmt.Sprintf("%s, back on %s", text, e.End)
}

func instrument(b message.Book) string { return cmp.Or(string(b.ISIN), string(b.Basket)) }

func book(b message.Book) string {
	details := string(b.Market)
	if b.End != 0 {
		details += fmt.Sprintf(", %s to %s", b.Start, b.End)
	} else if b.Start != 0 {
		details += fmt.Sprintf(", open from %s", b.Start)
	}
	if b.ExtendDays != 0 {
		details += fmt.Sprintf(", extending with %d days left", b.ExtendDays)
	}
	if b.RateIndex != 0 {
		details += ", over " + b.RateIndex.String()
	}
	if b.Spread != 0 {
		details += fmt.Sprintf(", %s spread", b.Spread)
	}
	if b.Against != "" {
		details += fmt.Sprintf(", against %s", b.Against)
	}
	if b.Contract != message.Classic {
		details += ", " + b.Contract.String()
	}
	if b.Haircut != 0 {
		details += fmt.Sprintf(", haircut %s%%", b.Haircut)
	}
	return fmt.Sprintf("%s (%s)", instrument(b), details)
}

func quoted(q message.Quoted) string {
	if q.Rate.Set {
		return q.Rate.Value.String() + "%"
	}
	return q.Price.Value.String()
}

func levels(side []message.DepthLevel) string {
	parts := make([]string, len(side))
	for i, level := range side {
		parts[i] = fmt.Sprintf("%s at %s", grouped(level.Shown), level.Level)
	}
	return cmp.Or(strings.Join(parts, ", "), "none")
}

// grouped writes an amount with a comma between thousands.
func grouped(amount fmt.Stringer) string {
	text := amount.String()
	whole, _, _ := strings.Cut(text, ".")
	for at := len(whole) - 3; at > 0 && text[at-1] != '-'; at -= 3 {
		text = text[:at] + "," + text[at:]
	}
	return text
}
