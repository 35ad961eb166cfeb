package refdata

import (
	"fmt"

	"github.com/tenor/tenor/internal/venue"
	"github.com/tenor/tenor/message"
)

const (
	// partBytes leaves room in a command for every calendar that its securities can name.
	partBytes = 200 << 10
	// maxBasketSecurities keeps a basket, which is one item, within a part.
	maxBasketSecurities = 15_000
)

// Split returns the commands that carry an import: itself if it fits one, and
// otherwise the parts of a batch, whose items keep their numbers.
func Split(whole *message.Import, batch message.Label) ([]*message.Import, error) {
	if whole.Items() > venue.MaxImportItems {
		return nil, fmt.Errorf("there are %d items, and one import holds at most %d: split the files", whole.Items(), venue.MaxImportItems)
	}
	s := &splitter{}
	deal(s, whole, func(c *message.Import) *[]message.AddParticipant { return &c.Participants })
	deal(s, whole, func(c *message.Import) *[]message.Security { return &c.Securities })
	deal(s, whole, func(c *message.Import) *[]message.ImportedPrice { return &c.Prices })
	deal(s, whole, func(c *message.Import) *[]message.AddBasket { return &c.Baskets })
	deal(s, whole, func(c *message.Import) *[]message.SetCredit { return &c.Credit })
	deal(s, whole, func(c *message.Import) *[]message.Holiday { return &c.Holidays })
	deal(s, whole, func(c *message.Import) *[]message.SetFixing { return &c.Fixings })
	deal(s, whole, func(c *message.Import) *[]message.SetIdentifier { return &c.Identifiers })
	deal(s, whole, func(c *message.Import) *[]message.SetExchangeRate { return &c.ExchangeRates })
	deal(s, whole, func(c *message.Import) *[]message.ISIN { return &c.Sketched })
	switch {
	case len(s.parts) <= 1:
		return []*message.Import{whole}, nil
	case len(s.parts) > venue.MaxImportParts:
		return nil, fmt.Errorf("the items take %d commands, and one import has at most %d: split the files", len(s.parts), venue.MaxImportParts)
	}
	for i, part := range s.parts {
		part.DryRun, part.Correct, part.Compare = whole.DryRun, whole.Correct, whole.Compare
		part.Batch, part.Part, part.Parts = batch, message.PartNumber(i+1), message.PartNumber(len(s.parts))
	}
	return s.parts, nil
}

type splitter struct {
	parts   []*message.Import
	room    int // in the last part
	encoded []byte
}

// deal adds one of whole's lists to the parts, and begins another when the last is full.
func deal[Item any](s *splitter, whole *message.Import, listOf func(*message.Import) *[]Item) {
	var alone message.Import
	items := *listOf(whole)
	for i, item := range items {
		*listOf(&alone) = items[i : i+1]
		if s.encoded = alone.Append(s.encoded[:0]); len(s.encoded) > s.room {
			s.parts, s.room = append(s.parts, new(message.Import)), partBytes
		}
		s.room -= len(s.encoded)
		list := listOf(s.parts[len(s.parts)-1])
		*list = append(*list, item)
	}
}
