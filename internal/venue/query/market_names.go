package query

import "github.com/tenor/tenor/message"

// MarketNames returns the name of every market.
func (v *View) MarketNames() (names []message.Market) {
	for _, m := range v.ref.Markets {
		names = append(names, m.Name)
	}
	return names
}
