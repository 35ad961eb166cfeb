package client_test

import (
	"errors"
	"time"

	"github.com/cockroachdb/pebble/v2/vfs"

	"github.com/tenor/tenor/internal/gateway/native"
	"github.com/tenor/tenor/internal/node"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

// startVenue serves one repo market, on the morning of Tuesday 3 March 2026.
func startVenue() (address string, stop func()) {
	must := func(err error) {
		if err != nil {
			panic(err)
		}
	}
	n, err := node.Open(node.Config{Dir: "venue", FS: vfs.NewMem()})
	must(err)
	morning := unit.TimeOf(time.Date(2026, 3, 3, 9, 0, 0, 0, time.UTC))
	must(n.GoLive(node.Live{Clock: func() (unit.Time, time.Duration) { return morning, 0 }}))
	markets := []message.Market{"REPO"}
	must(n.SetUp(
		&message.AddMarket{MarketSpec: message.MarketSpec{MarketName: message.MarketName{Market: "REPO", Rulebook: "brokertec-repo-2024", Clearing: "LCH", Currency: "EUR", Calendar: "WEEKDAYS"}}},
		&message.AddSecurity{Security: message.Security{
			ISIN: "DE0001102580", Markets: markets, Currency: "EUR", Frequency: 1, DayCount: message.ActActICMA,
			IssueDate: unit.DateOf(2022, 1, 7), MaturityDate: unit.DateOf(2032, 2, 15),
		}},
		&message.SetPrice{ISIN: "DE0001102580", CleanPrice: 90 * unit.Scale},
		&message.AddParticipant{Participant: "BANK", Markets: markets},
		&message.SetUser{Account: message.Account{User: "desk", Role: message.Trader, Participants: []message.Participant{"BANK"}}, Secret: "a long enough secret"},
	))
	server, err := native.Listen(n, native.Config{Address: "127.0.0.1:0"})
	must(err)
	return server.Addr().String(), func() { must(errors.Join(server.Close(), n.Close())) }
}
