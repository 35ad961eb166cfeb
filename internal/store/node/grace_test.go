package node

import (
	"testing"
	"time"

	"github.com/cockroachdb/pebble/v2/vfs"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tenor/tenor/internal/venue"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

func TestARestartRenewsAGraceThatEndedWhileTheVenueWasDown(t *testing.T) {
	start := unit.DateOf(2027, 1, 12).Midnight()
	goLive := func(fs vfs.FS, after time.Duration) *Node {
		n, err := Open(Config{Dir: "venue", FS: fs})
		require.NoError(t, err)
		t.Cleanup(func() { assert.NoError(t, n.Close()) })
		require.NoError(t, n.GoLive(Live{Clock: func() (unit.Time, time.Duration) { return start.Add(after), 0 }}))
		require.NoError(t, n.Send(&message.Tick{}))
		return n
	}
	ends := func(n *Node) (all []time.Duration) {
		require.NoError(t, n.Inspect(func(v *venue.Venue, _ message.Seq) {
			for _, g := range v.Graces() {
				all = append(all, time.Duration(g.Ends-start))
			}
		}))
		return all
	}
	fs, link := vfs.NewCrashableMem(), message.LinkName{User: "u", Link: "desk"}
	require.NoError(t, goLive(fs, 0).SetUp(
		&message.SetUser{Account: message.Account{User: "u", Role: message.Operator}, Secret: "a long enough secret"},
		&message.Connect{LinkName: link, Token: 1, CancelOnDisconnect: true},
	))
	var n *Node
	for _, after := range []time.Duration{time.Minute, time.Hour} {
		fs = fs.CrashClone(vfs.CrashCloneCfg{})
		n = goLive(fs, after)
		assert.Equal(t, []time.Duration{after + DefaultGrace}, ends(n))
	}
	require.NoError(t, n.Close())
	assert.Empty(t, ends(goLive(fs, 2*time.Hour)), "after a stop on purpose, the time runs on")
}
