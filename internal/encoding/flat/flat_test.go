package flat

import (
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/tenor/tenor/internal/encoding/wire"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

// maker makes good messages, with names of every length and numbers at their bounds.
type maker struct{ *rand.Rand }

func oneOf[T any](m maker, choices ...T) T { return choices[m.IntN(len(choices))] }

func maybe[T any](m maker, value T) T { return oneOf(m, value, *new(T)) }

func (m maker) name() string {
	return oneOf(m, "x", "é") + strings.Repeat("n", oneOf(m, m.IntN(12), m.IntN(message.MaxNameBytes-1), message.MaxNameBytes-2))
}

func (m maker) nominal() unit.Nominal { return oneOf(m, 0, 1, 5_000_000, unit.MaxNominal) }

func (m maker) quoted() message.Quoted {
	level := oneOf(m, 0, -1, 2*unit.Scale, unit.MaxRate, -unit.MaxRate)
	return oneOf(m, message.AtRate(level), message.AtPrice(unit.Price(level)))
}

func (m maker) author() message.Author {
	return message.Author{Trader: message.Label(maybe(m, m.name())), Algorithm: message.Label(maybe(m, m.name()))}
}

func (m maker) book() message.Book {
	b := oneOf(m, message.Book{}, message.Book{Tenor: message.Tenor(m.name())}, message.Book{Start: 9000, End: 9001}, message.Book{Start: 9000, OpenEnded: true})
	b.Market, b.Contract, b.Haircut, b.RateIndex = message.Market(m.name()), maybe(m, message.BuySellBack), maybe[unit.Rate](m, 7), maybe[message.RateIndex](m, 1)
	if !b.OpenEnded {
		b.ExtendDays = maybe[message.Days](m, 3)
	}
	if m.IntN(2) == 0 {
		b.ISIN = message.ISIN(m.name())
	} else {
		b.Basket = message.Basket(m.name())
	}
	return b
}

func (m maker) order() *message.Order {
	return &message.Order{
		Participant: message.Participant(m.name()), ID: oneOf[message.ID](m, 1, 1<<63), Book: m.book(), Quoted: m.quoted(), Quantity: m.nominal(),
		Side: oneOf(m, message.Bid, message.Offer), Kind: oneOf(m, message.Store, message.FillAndStore, message.FillAndKill, message.FillOrKill),
		Show: maybe(m, message.Some(m.nominal())), MinPart: m.nominal(), AllOrNothing: maybe(m, true), Author: m.author(),
	}
}

func (m maker) command() message.Command {
	o := m.order()
	return oneOf[message.Command](m, o,
		&message.Amend{Participant: o.Participant, ID: o.ID, Quoted: o.Quoted, Quantity: o.Show, Author: o.Author},
		&message.Amend{Participant: o.Participant, ID: o.ID, Quantity: message.Some(o.Quantity), Author: o.Author},
		&message.Cancel{Participant: o.Participant, ID: o.ID, Author: o.Author})
}

// agree requires that what Read takes, with names that are good, is what package message makes of it.
func agree(t *testing.T, record []byte, good message.Command) (wasTaken bool) {
	var got, want Command
	order, _ := good.(*message.Order)
	got.Read(record)
	if got.Type == None || got.Participant != message.ParticipantOf(good) || got.Type == Order && (order == nil || got.Book() != new(Speller).Spell(&order.Book)) {
		return false
	}
	origin, encoded, _ := message.SplitOrigin(record)
	decoded, err := message.DecodeCommand(encoded)
	require.NoError(t, err, "%x", record)
	switch m := decoded.(type) {
	case *message.Order:
		require.Equal(t, order.Book, m.Book)
		want = OfOrder(m)
	case *message.Amend:
		want = OfAmend(m)
	case *message.Cancel:
		want = OfCancel(m)
	}
	want.Origin, want.Participant = origin, message.ParticipantOf(decoded)
	got.book, got.Fields = "", got.Fields&^(ofBook|minPart)
	require.Equal(t, want, got, "%x", record)
	return true
}

func TestReadingAgreesWithThePlainDecoder(t *testing.T) {
	m, takenThoughChanged := maker{rand.New(rand.NewPCG(1, 2))}, 0
	for range 3000 {
		good := m.command()
		record := good.Append(message.Origin{Link: message.LinkID(m.Uint32()), Number: message.Number(m.Uint64())}.Append(nil))
		require.True(t, agree(t, record, good), "%x", record)
		require.False(t, agree(t, append(record, 0), good))
		for at, was := range record {
			require.False(t, agree(t, record[:at], good))
			record[at] = oneOf(m, 0, was+1, was-1, was^1<<m.IntN(8))
			if at >= atCode && m.IntN(4) == 0 && agree(t, record, good) {
				takenThoughChanged++
			}
			record[at] = was
		}
	}
	require.Greater(t, takenThoughChanged, 1000)
}

func TestACommandWithAClientOrderIDIsLeftToThePlainDecoder(t *testing.T) {
	m := maker{rand.New(rand.NewPCG(5, 6))}
	for range 300 {
		o := m.order()
		o.ClientOrderID = "mine"
		for _, command := range []message.Command{
			o, &message.Amend{Participant: o.Participant, ID: o.ID, Quoted: o.Quoted, Author: o.Author}, &message.Cancel{Participant: o.Participant, ID: o.ID, Author: o.Author},
		} {
			require.False(t, agree(t, command.Append(message.Origin{}.Append(nil)), command))
		}
	}
}

func TestWritingAgreesWithThePlainEncoder(t *testing.T) {
	m := maker{rand.New(rand.NewPCG(3, 4))}
	var firm, book, author Name
	for range 3000 {
		o, number := m.order(), message.OrderNumber(m.Uint64())
		o.Against, o.Spread = message.Label(maybe(m, m.name())), maybe[message.Spread](m, 1)
		o.ClientOrderID = message.Note(maybe(m, oneOf(m, m.name(), strings.Repeat("n", message.MaxNoteBytes))))
		c, room := OfOrder(o), make([]byte, 0, MostBytes)
		firm.SetParticipant(o.Participant)
		book.SetBook(new(Speller).Spell(&o.Book))
		author.SetAuthor(o.Author)

		accepted := message.Accepted{
			Participant: o.Participant, ID: o.ID, Order: number, Book: o.Book, Side: o.Side, Kind: o.Kind, Quoted: o.Quoted,
			Quantity: o.Quantity, Show: o.Show.Value, MinPart: o.MinPart, AllOrNothing: o.AllOrNothing, Author: o.Author,
		}
		written := c.Accepted(wire.After(room, 0), &firm, &book, &author, number).Extend(room)
		require.Equal(t, accepted.Append(nil), written)
		require.LessOrEqual(t, len(written)+wire.RunBytes, MostBytes)

		amended := message.Amended{Participant: o.Participant, ID: o.ID, Order: number, Quoted: o.Quoted, Quantity: o.Quantity, Author: o.Author}
		require.Equal(t, amended.Append(nil), Amended(wire.After(room, 0), &firm, &author, o.ID, number, o.Rate.Set, o.Level(), o.Quantity).Extend(room))

		cancelled := message.Cancelled{Participant: o.Participant, ID: o.ID, Order: number, Quantity: o.Quantity, Reason: message.EndHalted, Author: o.Author}
		require.Equal(t, cancelled.Append(nil), Cancelled(wire.After(room, 0), &firm, &author, o.ID, number, o.Quantity, message.EndHalted).Extend(room))
	}
}
