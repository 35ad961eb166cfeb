// Package webtest starts a venue with its native and HTTP gateways, for tests.
package webtest

import (
	"errors"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/tenor/tenor/internal/gateway/native"
	"github.com/tenor/tenor/internal/gateway/web"
	"github.com/tenor/tenor/internal/input/scenario"
	"github.com/tenor/tenor/internal/input/secret/secrettest"
	"github.com/tenor/tenor/internal/store/node"
	"github.com/tenor/tenor/internal/venue/rules"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/replay"
	"github.com/tenor/tenor/unit"
)

// Secret is that of every user whom Venue.User adds.
const Secret = "a secret for tests"

// Morning is when the first venue of a process opens. On the real clock, a test would now and then meet a close or a cut-off.
var Morning = time.Date(2027, time.January, 12, 9, 0, 0, 0, time.UTC)

var firstOpened = sync.OnceValue(time.Now)

// clock is one for all venues, so that it runs on through a restart.
func clock() (unit.Time, time.Duration) {
	elapsed := time.Since(firstOpened())
	return unit.TimeOf(Morning.Add(elapsed)), elapsed
}

// Venue runs until its test ends, or until Stop.
type Venue struct {
	Node    *node.Node
	Gateway *native.Server
	URL     string
	Native  string // the address of the native protocol
	Stop    func()
}

// Start starts a new venue, and sets it up with commands in JSON Lines, of which none may be refused.
func Start(t testing.TB, commands string) *Venue {
	v := Open(t, t.TempDir())
	v.SetUp(t, commands)
	return v
}

// StartAtFirstRules is Start for a venue that the first release began.
func StartAtFirstRules(t testing.TB, commands string) *Venue {
	dir := t.TempDir()
	store, err := node.OpenStore(node.Config{Dir: dir})
	require.NoError(t, err)
	store.ConsultMembers(func() node.Support { return node.Support{1: rules.First} })
	n, err := store.Lead(replay.Log(store.Journal()))
	require.NoError(t, err)
	require.NoError(t, n.GoLive(node.Live{Clock: clock}))
	require.NoError(t, errors.Join(n.Send(&message.Tick{}), n.Close(), store.Close()))
	v := Open(t, dir)
	v.SetUp(t, commands)
	return v
}

// Open starts the venue in a directory.
func Open(t testing.TB, dir string) *Venue {
	n, err := node.Open(node.Config{Dir: dir})
	require.NoError(t, err)
	require.NoError(t, n.GoLive(node.Live{Clock: clock}))
	gateway, err := native.Listen(n, native.Config{Address: "127.0.0.1:0"})
	require.NoError(t, err)
	server, err := web.Listen(web.Config{Address: "127.0.0.1:0", Meters: n.Meters()})
	require.NoError(t, err)
	stopLeading := server.Lead(n, gateway)
	v := &Venue{n, gateway, server.URL(), gateway.Addr().String(), sync.OnceFunc(func() {
		stopLeading()
		require.NoError(t, server.Close())
		require.NoError(t, gateway.Close())
		require.NoError(t, n.Close())
	})}
	t.Cleanup(v.Stop)
	return v
}

// SetUp has the venue itself carry out commands in JSON Lines.
func (v *Venue) SetUp(t testing.TB, lines string) {
	var commands []message.Command
	require.NoError(t, scenario.Read("set-up", strings.NewReader(lines), func(line scenario.Line) error {
		commands = append(commands, line.Command)
		return nil
	}, func() error { return nil }))
	require.NoError(t, v.Node.SetUp(commands...))
}

// User adds a user, and returns its token.
func (v *Venue) User(t testing.TB, name message.User, role message.Role, firms ...message.Participant) string {
	require.NoError(t, v.Node.SetUp(&message.SetUser{Account: message.Account{User: name, Role: role, Participants: firms}, SecretHash: secrettest.Hash(Secret)}))
	return web.Token(name, Secret)
}
