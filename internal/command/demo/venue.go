package demo

import (
	"bytes"
	_ "embed"
	"strings"

	"github.com/tenor/tenor/internal/input/scenario"
	"github.com/tenor/tenor/internal/input/secret"
	"github.com/tenor/tenor/internal/store/node"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

// The visitor's firm, and the users that a visitor can be.
const (
	visitorFirm message.Participant = "DEMO"
	trader      message.User        = "demo"
	operator    message.User        = "operator"
)

//go:embed venue.jsonl
var referenceData []byte

// sample is what the simulated firms need to know of the venue.
type sample struct {
	secrets map[message.User]string

	firms  []message.Participant // the simulated ones
	books  []listing
	prices map[message.ISIN]unit.Price
	isins  []message.ISIN
}

// listing is a book that the firms quote, and the level that they quote around.
type listing struct {
	message.Book
	fair unit.Level
}

// setUp adds the sample markets and users to an empty venue.
func setUp(n *node.Node) (*sample, error) {
	v := &sample{secrets: map[message.User]string{}, prices: map[message.ISIN]unit.Price{}}
	var commands []message.Command
	err := scenario.Read("venue.jsonl", bytes.NewReader(referenceData), func(line scenario.Line) error {
		v.learn(line.Command)
		commands = append(commands, line.Command)
		return nil
	}, func() error { return nil })
	if err != nil {
		return nil, err
	}
	v.listBooks()
	commands = append(commands, v.user(operator, message.Operator), v.user(trader, message.Trader, visitorFirm))
	for _, firm := range v.firms {
		commands = append(commands, v.user(userOf(firm), message.Trader, firm))
	}
	return v, n.SetUp(commands...)
}

func (v *sample) learn(command message.Command) {
	switch c := command.(type) {
	case *message.SetPrice:
		v.isins, v.prices[c.ISIN] = append(v.isins, c.ISIN), c.CleanPrice
	case *message.AddParticipant:
		if c.Participant != visitorFirm {
			v.firms = append(v.firms, c.Participant)
		}
	}
}

const basisPoint unit.Level = unit.Scale / 100

func (v *sample) listBooks() {
	const generalCollateral = 193 * basisPoint
	for _, market := range []message.Market{"DE-LCH", "DE-BILATERAL"} {
		for term, tenor := range []message.Tenor{"SN", "SPOT1W", "SPOT1M", "SPOT3M"} {
			fair := generalCollateral + unit.Level(term)*basisPoint
			v.books = append(v.books, listing{message.Book{Market: market, Basket: "DE-GC", Tenor: tenor}, fair})
			for scarcity, isin := range v.isins {
				v.books = append(v.books, listing{message.Book{Market: market, ISIN: isin, Tenor: tenor}, fair - unit.Level(3+2*scarcity)*basisPoint})
			}
		}
	}
	for _, isin := range v.isins {
		v.books = append(v.books, listing{message.Book{Market: "DE-BONDS", ISIN: isin}, unit.Level(v.prices[isin])})
	}
}

func userOf(firm message.Participant) message.User {
	return message.User(strings.ToLower(string(firm)))
}

func (v *sample) user(name message.User, role message.Role, firms ...message.Participant) *message.SetUser {
	v.secrets[name] = secret.New()
	return &message.SetUser{Account: message.Account{User: name, Role: role, Participants: firms}, Secret: message.Note(v.secrets[name])}
}
