package book_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/tenor/tenor/book"
	"github.com/tenor/tenor/unit"
)

func TestOrdersAreFoundAndLeaveWhileTheTablesGrow(t *testing.T) {
	const stride = 1 << 14 // so that an order's bucket changes with the index's size
	for name, midway := range map[string]func(*book.Pool){
		"left alone": func(*book.Pool) {},
		"salted":     func(p *book.Pool) { p.Salt(7) },
		"reserved":   func(p *book.Pool) { p.Reserve(p.Len() + 10) },
	} {
		t.Run(name, func(t *testing.T) {
			p, moving := book.NewPool(), 0
			b := p.NewBook(cleared, 0)
			for i := range 150_000 {
				rest(p, b, i*stride, unit.Level(i%100))
				if old := book.ID(i / 2 * stride); i%4 == 3 {
					if got := p.Cancel(p.Find(firmA, old)); got.ID != old || p.Find(firmA, old) != 0 {
						require.Fail(t, "the wrong order was cancelled", "%d for %d", got.ID, old)
					}
				}
				if !p.IsMovingIndex() {
					continue
				}
				if moving++; moving%5_000 == 0 {
					require.NoError(t, p.Check(b))
					midway(p)
				}
			}
			require.GreaterOrEqual(t, moving, 5_000)
			require.Equal(t, 150_000*3/4, p.Len())
			require.NoError(t, p.Check(b))
		})
	}
}
