package venue

import (
	"cmp"

	"github.com/tenor/tenor/message"
)

func (v *Venue) setMisuseThreshold(f *firm, c *message.SetMisuseThreshold) refusal {
	if f != nil {
		f.misuseThreshold = c.Refusals
	} else {
		v.misuseThreshold = c.Refusals
	}
	v.emit(toOperators, &message.MisuseThresholdSet{SetMisuseThreshold: *c})
	return done
}

// countRefusal alerts once a day. Whether to suspend the firm is the operator's decision.
func (v *Venue) countRefusal(f *firm) {
	today := v.now.Date()
	f.refusals.Add(today)
	count, threshold := message.Count(f.refusals.Count), cmp.Or(f.misuseThreshold, v.misuseThreshold)
	if threshold != 0 && count > threshold && f.misuseAlerted != today {
		f.misuseAlerted = today
		v.emit(toFirm(f), &message.MisuseAlert{Participant: f.name, Refused: count, Threshold: threshold})
	}
}
