// Package query looks at a venue between commands, for gateways and tools. It owns no state.
//
// Always true:
//
//   - Nothing here changes what the venue will do, and nothing returns memory that it will change.
//   - A Reader tells a user nothing that its events, and the commands depth and usage, would not,
//     but for who else is entitled to negotiate in its markets.
package query

import (
	"github.com/tenor/tenor/internal/venue/kernel"
	"github.com/tenor/tenor/internal/venue/members"
	"github.com/tenor/tenor/internal/venue/negotiation"
	"github.com/tenor/tenor/internal/venue/orders"
	"github.com/tenor/tenor/internal/venue/reference"
	"github.com/tenor/tenor/internal/venue/trades"
)

// View is the whole of a venue, to look at.
type View struct {
	k           *kernel.Kernel
	ref         *reference.Part
	members     *members.Part
	trades      *trades.Part
	orders      *orders.Part
	negotiation *negotiation.Part
}

// New returns a view of a venue's parts.
func New(k *kernel.Kernel, ref *reference.Part, members *members.Part, trades *trades.Part, orders *orders.Part, negotiation *negotiation.Part) *View {
	return &View{k, ref, members, trades, orders, negotiation}
}
