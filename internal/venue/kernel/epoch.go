package kernel

import (
	"cmp"
	"strings"

	"github.com/tenor/tenor/message"
)

// BeginEpoch notes that an epoch begins with the command in hand.
func (k *Kernel) BeginEpoch(c *message.BeginEpoch) {
	k.Epoch, k.EpochAfter = c.Epoch, message.Label(strings.Clone(string(c.After))) // the command's memory is reused
	k.EpochSeq, k.FirstEpochSeq = k.Seq, cmp.Or(k.FirstEpochSeq, k.Seq)
}
