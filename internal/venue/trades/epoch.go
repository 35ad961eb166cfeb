package trades

import (
	"strconv"

	"github.com/tenor/tenor/message"
)

// NumberAfter has trades and proposals go on from an epoch, which is above them all.
func (p *Part) NumberAfter(epoch message.Epoch) {
	p.last, p.lastProposal = message.TradeNumber(epoch), message.ProposalNumber(epoch)
}

// noteEpoch precedes an allocation. A lost history may have allocated a trade that is
// older than the epoch too, and used its next UTIs for other securities.
func (p *Part) noteEpoch(t *Trade) {
	if t.Number <= message.TradeNumber(p.k.Epoch) {
		write(&t.allocation).epoch = p.k.Epoch
	}
}

// appendEpoch ends such an allocation's UTIs with an E and at most 8 letters and digits.
// It leaves out the epoch's last three figures: no two begin so close together.
func appendEpoch(uti []byte, epoch message.Epoch) []byte {
	if epoch == 0 {
		return uti
	}
	from := len(uti)
	uti = strconv.AppendUint(append(uti, 'E'), uint64(epoch/1000), 36)
	for i := from; i < len(uti); i++ {
		if uti[i] >= 'a' {
			uti[i] -= 'a' - 'A'
		}
	}
	return uti
}
