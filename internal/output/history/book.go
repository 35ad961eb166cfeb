package history

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"strings"
	"text/tabwriter"

	"github.com/tidwall/gjson"

	"github.com/tenor/tenor/internal/venue/query"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/replay"
	"github.com/tenor/tenor/unit"
)

// Books is some books as they stood after a command.
type Books struct {
	Seq message.Seq
	query.Resting
}

// BooksAt returns the books that are like the given one, as they stood at the end of until.
func BooksAt(ctx context.Context, h replay.History, until replay.Range, like message.Book) (Books, error) {
	m, at, err := At(ctx, h, until)
	if err != nil {
		return Books{}, err
	}
	books := Books{message.Seq(at.Seq), m.Orders(like)}
	if !books.KnownMarket {
		return Books{}, fmt.Errorf("there was no market %q as of command %d", like.Market, at.Seq)
	}
	return books, nil
}

// WriteText writes a table for each book.
func (b Books) WriteText(out io.Writer) error {
	var text bytes.Buffer
	fmt.Fprintf(&text, "as of command %d at %s\n", b.Seq, b.Time)
	if len(b.Books) == 0 {
		text.WriteString("no such book had orders\n")
	}
	for _, book := range b.Books {
		var name []string
		for field, value := range gjson.ParseBytes(nameJSON(book.Name)).ForEach {
			name = append(name, field.Str+" "+value.String())
		}
		fmt.Fprintf(&text, "\n%s\n", strings.Join(name, ", "))
		if err := writeTable(&text, book); err != nil {
			return err
		}
	}
	_, err := text.WriteTo(out)
	return err
}

func writeTable(out *bytes.Buffer, book query.RestingBook) error {
	table, quotedBy := tabwriter.NewWriter(out, 0, 0, 2, ' ', tabwriter.AlignRight), "price"
	if book.ByRate {
		quotedBy = "rate"
	}
	lines := []string{"side\t" + quotedBy + "\tplace\torder\tfirm\tid\tshown\thidden\tfilled\tleast fill\t\n"}
	for _, r := range rowsOf(book) {
		least := "-"
		if r.AllOrNothing {
			least = "all"
		} else if r.MinPart != 0 {
			least = fmt.Sprint(r.MinPart)
		}
		lines = append(lines, fmt.Sprintf("%s\t%s%s\t%d\t%d\t%s\t%d\t%d\t%d\t%d\t%s\t\n",
			r.Side, r.Rate, r.Price, r.Place, r.Order, r.Participant, r.ID, r.Shown, r.Hidden, r.Filled, least))
	}
	if _, err := io.WriteString(table, strings.Join(lines, "")); err != nil {
		return err
	}
	return table.Flush()
}

// WriteJSON writes one line for each book.
func (b Books) WriteJSON(out io.Writer) error {
	lines := json.NewEncoder(out)
	for _, book := range b.Books {
		err := lines.Encode(struct {
			Seq    message.Seq     `json:"seq"`
			Time   unit.Time       `json:"time"`
			Book   json.RawMessage `json:"book"`
			Orders []row           `json:"orders"`
		}{b.Seq, b.Time, nameJSON(book.Name), rowsOf(book)})
		if err != nil {
			return err
		}
	}
	return nil
}

// nameJSON gives a book's fields as messages have them.
func nameJSON(name message.Book) []byte {
	query := &message.GetDepth{Book: name}
	return bytes.Replace(message.AppendJSON(nil, query), fmt.Appendf(nil, `"type":%q,`, query.Type()), nil, 1)
}

type row struct {
	Side         message.Side        `json:"side"`
	Rate         string              `json:"rate,omitempty"`
	Price        string              `json:"price,omitempty"`
	Place        int                 `json:"place"` // in the queue at its level, from 1
	Order        message.OrderNumber `json:"order"`
	Participant  message.Participant `json:"participant"`
	ID           message.ID          `json:"id"`
	Shown        int64               `json:"shown"`
	Hidden       int64               `json:"hidden"`
	Filled       int64               `json:"filled"`
	MinPart      int64               `json:"min_part,omitempty"`
	AllOrNothing bool                `json:"all_or_nothing,omitempty"`
}

func rowsOf(book query.RestingBook) []row {
	rows := make([]row, len(book.Orders))
	for i, o := range book.Orders {
		rows[i] = row{
			Side: o.Side, Place: 1, Order: o.Order, Participant: o.Participant, ID: o.ID, Shown: int64(o.Shown),
			Hidden: int64(o.Open - o.Shown), Filled: int64(o.Filled), MinPart: int64(o.MinPart), AllOrNothing: o.AllOrNothing,
		}
		if book.ByRate {
			rows[i].Rate = o.Level.String()
		} else {
			rows[i].Price = o.Level.String()
		}
		if i > 0 && book.Orders[i-1].Side == o.Side && book.Orders[i-1].Level == o.Level {
			rows[i].Place = rows[i-1].Place + 1
		}
	}
	return rows
}
