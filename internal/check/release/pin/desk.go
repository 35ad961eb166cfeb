package main

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/tenor/tenor/client"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

const deskSecret = "no secret, being pinned"

// deskSetUp adds a market and firms that random commands have not touched.
const deskSetUp = `
{"type":"add_market","market":"DESK","rulebook":"brokertec-repo-2024","clearing":"LCH SA","currency":"EUR","calendar":"EVERY_DAY"}
{"type":"add_security","isin":"DE0001135226","markets":["DESK"],"currency":"EUR","coupon":"4.75","frequency":1,"day_count":"ACT/ACT-ICMA","issue_date":"2003-07-04","maturity_date":"2034-07-04"}
{"type":"set_price","isin":"DE0001135226","clean_price":"114"}
{"type":"add_participant","participant":"ALPHA","markets":["DESK"]}
{"type":"add_participant","participant":"BETA","markets":["DESK"]}
{"type":"set_user","user":"desk","role":"trader","participants":["ALPHA","BETA"],"secret":"` + deskSecret + `"}`

// trade uses every kind of frame but the heartbeats: it is refused, logs in,
// subscribes, trades, leaves, and comes back for what it missed.
func trade(address string, link message.Label, firstID message.ID) {
	ctx, cancel := context.WithTimeout(context.Background(), time.Minute)
	defer cancel()
	config := client.Config{Address: address, User: "desk", Secret: "not the secret", Link: link, Software: "pin", CancelOnDisconnect: true}
	if _, err := client.Dial(ctx, config); err == nil {
		must(errors.New("a wrong secret was taken"))
	}
	config.Secret = deskSecret
	desk := got(client.Dial(ctx, config))
	must(desk.Subscribe(ctx, "DESK", "ALPHA", 5))
	order := func(firm message.Participant, side message.Side, quantity unit.Nominal) *message.Order {
		return &message.Order{
			Participant: firm, ID: firstID, Book: message.Book{Market: "DESK", ISIN: "DE0001135226", Tenor: "SPOT1W"},
			Side: side, Kind: message.FillAndStore, Quoted: message.AtRate(2 * unit.Scale), Quantity: quantity,
		}
	}
	for _, command := range []message.Command{
		order("ALPHA", message.Offer, 50_000_000),
		order("BETA", message.Bid, 20_000_000),
		&message.Amend{Participant: "ALPHA", ID: firstID, Quoted: message.AtRate(3 * unit.Scale)},
		&message.Cancel{Participant: "BETA", ID: firstID},
	} {
		_, isCancel := command.(*message.Cancel) // which comes too late
		if events := got(desk.Do(ctx, command)); (events[0].Event.Type() == "rejected") != isCancel {
			must(fmt.Errorf("%s gave %s", command.Type(), message.AppendJSON(nil, events[0].Event)))
		}
		time.Sleep(200 * time.Millisecond) // so that depth is not conflated
	}
	must(desk.Close())

	config.From = desk.Position()
	desk = got(client.Dial(ctx, config))
	time.Sleep(200 * time.Millisecond) // to catch up
	got(desk.Do(ctx, &message.CancelAll{Participant: "ALPHA"}))
	must(desk.Close())
}
