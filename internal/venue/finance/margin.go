package finance

import "github.com/tenor/tenor/unit"

// WithMargin returns value × (1 + margin / 100), rounded half away from zero:
// the collateral that a loan needs. The margin is between −100% and 100%.
func (c Currency) WithMargin(value unit.Cash, margin unit.Rate) unit.Cash {
	return product(int64(value), int64(hundredPercent+margin), 1).cash(hundredPercent, c.minorUnit)
}
