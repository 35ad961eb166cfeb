package orders

import (
	"cmp"
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

func TestNamesActAsAMapThatMayForget(t *testing.T) {
	n, books, learnt := names{slots: make([]slot, firstSlots)}, map[message.Book]*Book{}, map[message.Book]bool{}
	random, hint, found := rand.New(rand.NewPCG(1, 2)), Hint{}, 0
	for range 20_000 {
		b := new(Book)
		b.Name = message.Book{
			Market: message.Market(fmt.Sprint("a long name ", random.IntN(3), " of a market")), ISIN: "DE0001135275",
			Start: 100, End: unit.Date(101 + random.IntN(20)), Contract: message.Contract(random.IntN(3)),
		}
		name := b.Name
		b = cmp.Or(books[name], b)
		books[name] = b
		if random.IntN(2) == 0 {
			name.Start, name.End, name.Tenor = 0, 0, message.Tenor(fmt.Sprint(strings.Repeat("0", random.IntN(2)), int(b.Name.End), "D"))
		}
		if got := n.find(n.speller.Spell(&name), hint); got != nil {
			require.Same(t, b, got)
			found++
		} else {
			learnt[name] = true
			n.learn(&name, b, 180)
			require.Same(t, b, n.named(&name))
		}
		hint = Hint{n.hash(n.speller.Spell(&name))}
	}
	assert.Equal(t, 20_000-len(learnt), found, "within its bound it forgets nothing")
	for i := range 10_000 {
		n.learn(&message.Book{Haircut: unit.Rate(i)}, new(Book), 180)
	}
	assert.LessOrEqual(t, len(n.slots), 2*slotsOfBook*180)
}
