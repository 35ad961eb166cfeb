package fix

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"net"
	"os"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/cockroachdb/pebble/v2/vfs"
	"github.com/stretchr/testify/require"

	"github.com/tenor/tenor/client"
	"github.com/tenor/tenor/internal/gateway/listen"
	"github.com/tenor/tenor/internal/gateway/native"
	"github.com/tenor/tenor/internal/input/scenario"
	"github.com/tenor/tenor/internal/input/secret/secrettest"
	"github.com/tenor/tenor/internal/store/node"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/replay"
	"github.com/tenor/tenor/unit"
)

const (
	password = "a long enough secret"
	patience = 40 * time.Second

	// A zero-coupon bond at 90, so 10 million nominal is 9 million of cash.
	isin = "DE0001102580"
	// From spot for a week, on Tuesday 12 January 2027.
	term      = "/20270114-20270121"
	cleared   = "LCH/" + isin + term
	bilateral = "OTC/" + isin + term
	special   = "EUREX/" + isin + term
)

const referenceData = `
{"type":"add_market","market":"LCH","rulebook":"brokertec-repo-2024","clearing":"LCH SA","currency":"EUR","calendar":"TARGET"}
{"type":"add_market","market":"OTC","rulebook":"brokertec-repo-2024","clearing":"bilateral","currency":"EUR","calendar":"TARGET"}
{"type":"add_market","market":"BONDS","rulebook":"brokertec-bonds-2019","clearing":"LCH SA","currency":"EUR","calendar":"TARGET","min_size":1000000}
{"type":"add_market","market":"EUREX","rulebook":"eurex-repo-2026","clearing":"Eurex Clearing","currency":"EUR","calendar":"TARGET","segment":"special"}
{"type":"add_security","isin":"DE0001102580","markets":["LCH","OTC","BONDS","EUREX"],"currency":"EUR","coupon":"0","frequency":1,"day_count":"ACT/ACT-ICMA","issue_date":"2022-02-15","maturity_date":"2032-02-15"}
{"type":"set_price","isin":"DE0001102580","clean_price":"90"}
{"type":"add_basket","basket":"DE","markets":["LCH"],"isins":["DE0001102580"]}
{"type":"add_participant","participant":"ALPHA","markets":["LCH","OTC","BONDS","EUREX"]}
{"type":"add_participant","participant":"BETA","markets":["LCH","OTC","BONDS","EUREX"]}
{"type":"add_participant","participant":"GAMMA","markets":["LCH","OTC","EUREX"]}
{"type":"set_software","software":"tenor-fix"}
{"type":"set_user","user":"operator","role":"operator","participants":["BETA"],"secret_hash":"HASH"}
{"type":"set_user","user":"alpha","role":"trader","participants":["ALPHA"],"secret_hash":"HASH"}
{"type":"set_user","user":"beta","role":"trader","participants":["BETA"],"secret_hash":"HASH"}
{"type":"set_user","user":"gamma","role":"trader","participants":["GAMMA"],"secret_hash":"HASH"}
{"type":"set_user","user":"auditor","role":"read_only","participants":["ALPHA"],"secret_hash":"HASH"}
`

// TestMain is also the gateway that a test kills.
func TestMain(m *testing.M) {
	if dir := os.Getenv("FIX_TEST_DIR"); dir != "" {
		g, err := Listen(Config{Dir: dir, Address: "127.0.0.1:0", Venue: os.Getenv("FIX_TEST_VENUE"), Hold: patience})
		if err != nil {
			panic(err)
		}
		fmt.Println(g.Addr())
		_, _ = io.Copy(io.Discard, os.Stdin) // until the test has gone
		return
	}
	m.Run()
}

// rig is a venue, its operator, who also trades for BETA, and the address of a gateway.
type rig struct {
	*testing.T
	fs          vfs.FS
	dir         string
	node        *node.Node
	server      *native.Server
	venue       string                 // which is forwarded to the server
	serving     atomic.Pointer[string] // the address of the server, while there is one
	operator    *client.Client
	gateway     *Gateway
	stopGateway func()
	address     string
	lastID      message.ID
	syncs       sync.RWMutex // of the gateway
	swallows    atomic.Bool  // the network loses what is sent to the venue
	skew        atomic.Int64 // of the gateway's clock and the peers'

	mutex sync.Mutex
	seen  []message.Event // by the operator
}

func newVenue(t *testing.T) *rig {
	t.Parallel()
	return newVenueOn(t, vfs.NewMem(), "venue")
}

// underFirstRules returns a disk with a venue that has not been upgraded.
func underFirstRules(t *testing.T, dir string) vfs.FS {
	fs := vfs.NewMem()
	store, err := node.OpenStore(node.Config{Dir: dir, FS: fs})
	require.NoError(t, err)
	store.ConsultMembers(func() node.Support { return node.Support{1: 1} })
	n, err := store.Lead(replay.Log(store.Journal()))
	require.NoError(t, err)
	require.NoError(t, errors.Join(n.SetUp(&message.AddParticipant{Participant: "FIRST"}), n.Close(), store.Close()))
	return fs
}

func newVenueOn(t *testing.T, fs vfs.FS, dir string) *rig {
	r := &rig{T: t, fs: fs, dir: dir}
	r.forward()
	r.openNode()
	require.NoError(t, r.node.SetUp(r.commands(strings.ReplaceAll(referenceData, "HASH", string(secrettest.Hash(password))))...))
	r.listen()
	t.Cleanup(r.stopVenue)
	var err error
	r.operator, err = client.Dial(t.Context(), client.Config{Address: r.venue, User: "operator", Secret: password, Software: "tenor", OnEvent: func(e client.Event) {
		r.mutex.Lock()
		defer r.mutex.Unlock()
		r.seen = append(r.seen, e.Event)
	}})
	require.NoError(t, err)
	t.Cleanup(func() { require.NoError(t, r.operator.Close()) })
	return r
}

func newRig(t *testing.T) *rig {
	r := newVenue(t)
	r.startGateway(Config{})
	return r
}

func (r *rig) startGateway(config Config) {
	config.Dir, config.Address, config.Venue = cmp.Or(config.Dir, r.TempDir()), "127.0.0.1:0", r.venue
	config.clock = r.clock
	config.Hold = cmp.Or(config.Hold, patience)
	if _, isWrapped := config.fs.(slowDisk); !isWrapped {
		config.fs = slowDisk{cmp.Or[vfs.FS](config.fs, vfs.NewMem()), &r.syncs}
	}
	g, err := Listen(config)
	require.NoError(r, err)
	r.gateway, r.address = g, g.Addr().String()
	r.stopGateway = sync.OnceFunc(func() { require.NoError(r, g.Close()) })
	r.Cleanup(r.stopGateway)
}

func (r *rig) clock() time.Time { return time.Now().Add(time.Duration(r.skew.Load())) }

func (r *rig) pass(d time.Duration) { r.skew.Add(int64(d)) }

func (r *rig) eventually(holds func() bool) {
	r.Helper()
	require.Eventually(r, holds, patience, 2*time.Millisecond)
}

func (r *rig) restartVenue() {
	r.openNode()
	r.listen()
}

func (r *rig) openNode() {
	var err error
	r.node, err = node.Open(node.Config{Dir: r.dir, FS: r.fs})
	require.NoError(r, err)
	morning := unit.TimeOf(time.Date(2027, 1, 12, 9, 0, 0, 0, time.UTC))
	require.NoError(r, r.node.GoLive(node.Live{AcceptClock: true, Clock: func() (unit.Time, time.Duration) { return morning, 0 }}))
}

func (r *rig) listen() {
	var err error
	r.server, err = native.Listen(r.node, native.Config{Address: "127.0.0.1:0"})
	require.NoError(r, err)
	r.serving.Store(new(r.server.Addr().String()))
}

// forward gives the venue an address that outlasts a restart. Its own port could go to another test meanwhile.
func (r *rig) forward() {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	require.NoError(r, err)
	r.Cleanup(func() { _ = listener.Close() })
	r.venue = listener.Addr().String()
	pass := func(to, from net.Conn, swallows *atomic.Bool) {
		buffer := make([]byte, 32<<10)
		for n, err := from.Read(buffer); err == nil; n, err = from.Read(buffer) {
			if !swallows.Load() {
				_, _ = to.Write(buffer[:n])
			}
		}
		_ = to.Close()
	}
	go listen.Accept(listener, slog.Default(), func(near net.Conn) {
		var far net.Conn
		if address := r.serving.Load(); address != nil {
			far, _ = net.Dial("tcp", *address)
		}
		if far == nil {
			_ = near.Close()
			return
		}
		go pass(near, far, new(atomic.Bool))
		go pass(far, near, &r.swallows)
	})
}

func (r *rig) stopVenue() {
	r.serving.Store(nil)
	require.NoError(r, r.server.Close())
	require.NoError(r, r.node.Close())
}

func (r *rig) commands(lines string) (commands []message.Command) {
	require.NoError(r, scenario.Read("test", bytes.NewReader([]byte(lines)), func(line scenario.Line) error {
		commands = append(commands, line.Command)
		return nil
	}, func() error { return nil }))
	return commands
}

// do has the operator send a command, which must be accepted.
func (r *rig) do(format string, values ...any) {
	r.Helper()
	ctx, cancel := context.WithTimeout(r.Context(), patience)
	defer cancel()
	events, err := r.operator.Do(ctx, r.commands(fmt.Sprintf(format, values...))[0])
	require.NoError(r, err)
	for _, e := range events {
		refusal, refused := e.Event.(*message.Rejected)
		require.False(r, refused, "%+v", refusal)
	}
}

// beta enters an order from spot for a week.
func (r *rig) beta(market, side, rate string, millions int) {
	r.Helper()
	r.lastID++
	r.do(`{"type":"order","participant":"BETA","id":%d,"market":%q,"isin":%q,"tenor":"SPOT1W","side":%q,"kind":"fas","rate":%q,"quantity":%d000000}`,
		r.lastID, market, isin, side, rate, millions)
}

// events returns all that the venue has done so far.
func (r *rig) events() []message.Event {
	r.do(`{"type":"set_price","isin":%q,"clean_price":"90"}`, isin)
	r.mutex.Lock()
	defer r.mutex.Unlock()
	return r.seen
}
