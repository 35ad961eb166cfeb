package client_test

import (
	"errors"
	"time"

	"github.com/cockroachdb/pebble/v2/vfs"

	"github.com/tenor/tenor/internal/gateway/native"
	"github.com/tenor/tenor/internal/store/node"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

// startVenue serves one cleared repo market on loopback, on the morning of Tuesday
// 3 March 2026. Its bond has no coupon and a price of 90.
func startVenue() (address string, stop func()) {
	n, err := node.Open(node.Config{Dir: "venue", FS: vfs.NewMem()})
	check(err)
	morning := unit.TimeOf(time.Date(2026, 3, 3, 9, 0, 0, 0, time.UTC))
	check(n.GoLive(node.Live{Clock: func() (unit.Time, time.Duration) { return morning, 0 }}))
	markets := []message.Market{"REPO"}
	check(n.SetUp(
		&message.AddMarket{MarketSpec: message.MarketSpec{MarketName: message.MarketName{Market: "REPO", Rulebook: "brokertec-repo-2024", Clearing: "LCH", Currency: "EUR", Calendar: "WEEKDAYS"}}},
		&message.AddSecurity{Security: message.Security{
			ISIN: "DE0001102580", Markets: markets, Currency: "EUR", Frequency: 1, DayCount: message.ActActICMA,
			IssueDate: unit.DateOf(2022, 1, 7), MaturityDate: unit.DateOf(2032, 2, 15),
		}},
		&message.SetPrice{ISIN: "DE0001102580", CleanPrice: 90 * unit.Scale},
		&message.AddParticipant{Participant: "BANK", Markets: markets},
		&message.AddParticipant{Participant: "FUND", Markets: markets},
		&message.SetUser{Account: message.Account{User: "fund", Role: message.Trader, Participants: []message.Participant{"FUND"}}, Secret: "another long secret"},
		&message.SetUser{Account: message.Account{User: "desk", Role: message.Trader, Participants: []message.Participant{"BANK"}}, Secret: "a long enough secret"},
	))
	server, err := native.Listen(n, native.Config{Address: "127.0.0.1:0"})
	check(err)
	return server.Addr().String(), func() { check(errors.Join(server.Close(), n.Close())) }
}

func check(err error) {
	if err != nil {
		panic(err)
	}
}
