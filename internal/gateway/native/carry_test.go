package native

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/tenor/tenor/internal/venue"
	"github.com/tenor/tenor/message"
)

func TestAKillSwitchIsReadWhileItsFirmsSlowCommandWaits(t *testing.T) {
	r := newRig(t, Config{})
	ann := r.dial("ann")
	ann.sync()
	require.NoError(t, r.node.Inspect(func(*venue.Venue, message.Seq) {
		for _, command := range []message.Command{&message.CancelAll{Participant: "A"}, &message.KillSwitch{Participant: "A"}} {
			before := r.node.Mark()
			_, err := ann.Send(command)
			require.NoError(t, err)
			r.eventually("the command has its place", func() bool { return r.node.Mark() > before })
		}
	}))
}
