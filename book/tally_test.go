package book_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/tenor/tenor/book"
	"github.com/tenor/tenor/unit"
)

// oddAndEven gives credit between firms whose numbers are both odd, or both even.
type oddAndEven struct{}

func (oddAndEven) Left(a, b book.Firm) unit.Nominal {
	if a%2 != b%2 {
		return 0
	}
	return math.MaxInt64
}

func TestScreenedDepthOfALongLevelIsItsOrdersSumWithoutAVisitToEach(t *testing.T) {
	const firms = 6
	random, p := rand.New(rand.NewPCG(1, 2)), book.NewPool()
	b := p.NewBook(&book.Rules{Credit: oddAndEven{}, Hidden: book.HiddenByLevel}, 0)
	submit := func(id int, side book.Side, kind book.Kind, open unit.Nominal) {
		o := book.Order{ID: book.ID(id), Firm: book.Firm(1 + random.IntN(firms)), Side: side, Kind: kind, Limit: 1, Open: open}
		if kind == book.Store {
			o.Show = unit.Nominal(random.IntN(3))
		}
		p.Submit(b, &o, book.SelfMatch(random.IntN(3)))
	}
	for id := range 300 {
		submit(id, book.Offer, book.Store, 9)
	}
	p.AppendDepth(nil, b, book.Offer, 1, 1)

	for id := 300; id < 1500; id++ {
		refs := p.AppendBook(nil, b)
		switch ref := refs[random.IntN(len(refs))]; random.IntN(8) {
		case 0:
			p.Cancel(ref)
		case 1:
			p.Amend(ref, 1, unit.Nominal(1+random.IntN(12)), book.AllowSelfMatch)
		case 2:
			submit(id, book.Bid, book.FillAndKill, 7)
		case 3:
			submit(id, book.Bid, book.FillOrKill, 1e9)
		default:
			submit(id, book.Offer, book.Store, 9)
		}
		require.NoError(t, p.Check(b))

		viewer, want := book.Firm(1+id%2), unit.Volume{}
		for _, ref := range p.AppendBook(nil, b) {
			if o := p.Order(ref); o.Firm%2 == viewer%2 {
				want = want.Add(o.Shown)
			}
		}
		before := p.Work()
		require.Equal(t, []book.Depth{{Level: 1, Shown: want}}, p.AppendDepth(nil, b, book.Offer, viewer, 1))
		require.LessOrEqual(t, p.Work()-before, uint64(1+firms))
	}
}
