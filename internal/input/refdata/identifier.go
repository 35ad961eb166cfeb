package refdata

import (
	"fmt"

	"github.com/tenor/tenor/internal/input/table"
	"github.com/tenor/tenor/message"
)

var (
	leiColumn        = table.Column{Name: "lei", Aliases: []string{"lei_code", "legal_entity_identifier"}, Optional: true}
	basketISINColumn = table.Column{Name: "basket_isin", Optional: true}
)

var identifierLayout = layout{readRow: (*Batch).readIdentifier, columns: []table.Column{
	optional(participantColumn), leiColumn,
	{Name: "market", Optional: true}, {Name: "mic", Aliases: []string{"mic_code"}, Optional: true},
	{Name: "basket", Optional: true}, {Name: "isin", Aliases: []string{"isin_code", basketISINColumn.Name}, Optional: true},
}}

func (b *Batch) readIdentifier(row *table.Row) {
	c := message.SetIdentifier{
		Participant: message.Participant(row.Text("participant")), LEI: code[message.LEI](row, "lei"),
		Market: message.Market(row.Text("market")), MIC: code[message.MIC](row, "mic"),
		Basket: message.Basket(row.Text("basket")), ISIN: table.Parse(row, "isin", parseISIN),
	}
	subject := fmt.Sprint("the ISIN of ", c.Basket)
	if c.LEI != "" {
		subject = fmt.Sprint("the LEI of ", c.Participant)
	} else if c.MIC != "" {
		subject = fmt.Sprint("the MIC of ", c.Market)
	}
	b.identifiers.add(b, row, subject, c, &c)
}
