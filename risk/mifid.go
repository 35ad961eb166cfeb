package risk

import (
	"math/big"

	"github.com/tenor/tenor/unit"
)

// MiFIDRatios returns the two ratios in MiFID II's form. It counts as orders the same
// day's takes, which Ratios leaves out. Enter each of those in a Usage of their own.
func (u *Usage) MiFIDRatios(takes *Usage, minimum unit.Nominal) (byCount, byVolume *big.Rat) {
	all := *u
	all.Include(takes)
	byCount, byVolume = all.Ratios(minimum)
	return MiFIDRatio(byCount), MiFIDRatio(byVolume)
}
