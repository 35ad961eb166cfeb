package demo

import (
	"bytes"
	_ "embed"
	"slices"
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
	commands = append(commands, v.listBooks()...)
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

var repoMarkets = []message.Market{"DE-LCH", "DE-BILATERAL"}

// curve has the tenors that the firms quote, each with about the days from today to its end.
var curve = []struct {
	tenor message.Tenor
	days  int
}{{"ON", 1}, {"TN", 2}, {"SN", 3}, {"SPOT1W", 9}, {"SPOT2W", 16}, {"SPOT1M", 32}, {"SPOT3M", 93}, {"SPOT6M", 184}}

// fairRate is the rate of a repo that ends some days from now. It rises with the term, and a bond is dearer than the basket.
func (v *sample) fairRate(isin message.ISIN, days int) unit.Level {
	const overnight = 192 * basisPoint
	rate := overnight
	for _, point := range curve {
		if point.days < days {
			rate += basisPoint / 2
		}
	}
	if place := slices.Index(v.isins, isin); place >= 0 {
		rate -= unit.Level(2+place*7%11) * basisPoint
	}
	return rate
}

// listBooks also returns the going rates, without which a rate collar refuses a book's first order.
func (v *sample) listBooks() (goingRates []message.Command) {
	instruments := []message.Book{{Basket: "DE-GC"}}
	for _, isin := range v.isins {
		instruments = append(instruments, message.Book{ISIN: isin})
	}
	for _, market := range repoMarkets {
		for _, book := range instruments {
			listed := message.Instrument{Market: market, ISIN: book.ISIN, Basket: book.Basket}
			goingRates = append(goingRates, &message.SetReference{Instrument: listed, Quoted: message.AtRate(unit.Rate(v.fairRate(book.ISIN, 1)))})
			for _, point := range curve {
				book.Market, book.Tenor = market, point.tenor
				v.books = append(v.books, listing{book, v.fairRate(book.ISIN, point.days)})
			}
		}
	}
	for _, isin := range v.isins {
		v.books = append(v.books, listing{message.Book{Market: "DE-BONDS", ISIN: isin}, unit.Level(v.prices[isin])})
	}
	return goingRates
}

func userOf(firm message.Participant) message.User {
	return message.User(strings.ToLower(string(firm)))
}

func (v *sample) user(name message.User, role message.Role, firms ...message.Participant) *message.SetUser {
	v.secrets[name] = secret.New()
	return &message.SetUser{Account: message.Account{User: name, Role: role, Participants: firms}, Secret: message.Note(v.secrets[name])}
}
