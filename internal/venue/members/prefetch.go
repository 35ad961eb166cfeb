package members

import (
	"unsafe"

	"github.com/tenor/tenor/internal/venue/prefetch"
	"github.com/tenor/tenor/internal/venue/reference"
)

// Lines returns what an order reads next, once it has the firm.
func (f *Firm) Lines() (name, seats prefetch.Line) {
	return prefetch.Text(f.Name), prefetch.Of(unsafe.SliceData(f.seatByMarket))
}

// PrefetchSeat fetches what an order needs of a firm's seat, and one more line.
func (f *Firm) PrefetchSeat(m *reference.Market, also prefetch.Line) {
	if s := f.SeatIn(m); s != nil {
		const first, last = unsafe.Offsetof(s.admission), unsafe.Offsetof(s.warned) - 1
		prefetch.Four(prefetch.Within(s, first), prefetch.Within(s, (first+last)/2), prefetch.Within(s, last), also)
	}
}
