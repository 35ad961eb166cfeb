package venue

import (
	"github.com/tenor/tenor/book"
	"github.com/tenor/tenor/message"
)

func (v *Venue) suspend(f *firm) refusal {
	v.setStanding(f, message.StandingSuspended)
	v.cancelEach(v.ordersOf(f), message.EndSuspended)
	for _, t := range v.trades.inOrder(func(t *trade) bool { return !t.confirmed && t.involves(f) }) {
		v.void(t, message.EndSuspended)
	}
	return done
}

func (v *Venue) killSwitch(f *firm) refusal {
	v.setStanding(f, max(f.standing, message.StandingKilled)) // it must not soften a suspension
	v.cancelEach(v.ordersOf(f), message.EndKillSwitch)
	return done
}

func (v *Venue) reinstate(f *firm) refusal {
	v.setStanding(f, message.StandingActive)
	return done
}

func (v *Venue) setStanding(f *firm, standing message.Standing) {
	f.standing = standing
	v.emit(toFirm(f), &message.ParticipantStanding{Participant: f.name, Standing: standing})
}

func (v *Venue) ordersOf(f *firm) []book.Ref { return v.pool.AppendFirm(v.refs[:0], book.Firm(f.id)) }

// checkActive refuses new trading by a firm that is stopped in either way.
func (f *firm) checkActive() refusal {
	if f.standing == message.StandingKilled {
		return refuseOf(message.CauseKilled, f.name)
	}
	return f.checkNotSuspended()
}

func (f *firm) checkNotSuspended() refusal {
	if f.standing == message.StandingSuspended {
		return refuseOf(message.CauseSuspended, f.name)
	}
	return done
}
