package whole

import (
	"context"
	"fmt"
	"log/slog"
	"math/rand/v2"
	"sync/atomic"
	"time"

	"github.com/cockroachdb/pebble/v2/vfs"

	"github.com/tenor/tenor/internal/command/server"
	"github.com/tenor/tenor/internal/gateway/native"
	"github.com/tenor/tenor/internal/gateway/web"
	"github.com/tenor/tenor/internal/store/backup"
	"github.com/tenor/tenor/internal/store/cluster"
	"github.com/tenor/tenor/internal/store/cluster/replica"
	"github.com/tenor/tenor/internal/store/node"
	"github.com/tenor/tenor/journal"
	"github.com/tenor/tenor/sequencer"
	"github.com/tenor/tenor/unit"
)

const nativePort, httpPort, clusterPort = ":7400", ":7480", ":7500"

// machine has an address, a disk and a clock. A node that replaces another takes over its machine.
type machine struct {
	world *world
	host  host
	id    replica.NodeID
	disk  *vfs.MemFS
	dir   string // on that disk. On the system's it holds the sign of a new epoch.
	skew  atomic.Int64
	*process
}

// process is one run of tenor serve, with the default settings.
type process struct {
	plug    *plug
	stop    context.CancelFunc
	mayStop atomic.Bool
	term    atomic.Uint64 // the last in which it has served
	storage atomic.Pointer[node.Storage]
	ended   chan struct{}
	err     error
}

// Write takes what the process prints.
func (p *process) Write(line []byte) (int, error) {
	var term uint64
	if _, err := fmt.Sscanf(string(line), "leading in term %d", &term); err == nil {
		p.term.Store(term)
	}
	return len(line), nil
}

func (p *process) hasEnded() bool {
	select {
	case <-p.ended:
		return true
	default:
		return false
	}
}

func (p *process) journal() *journal.Journal { return p.storage.Load().Journal() }

func (m *machine) member() replica.Member {
	return replica.Member{ID: m.id, Address: string(m.host) + clusterPort, Role: replica.Joining}
}

func (m *machine) store() node.Config {
	small := &node.Simulation{Rulebooks: m.world.rulebooks, Now: time.Now, Applied: func(sequencer.Seq, []byte) {}}
	return node.Config{Dir: m.dir, FS: m.disk, Simulation: small}
}

func (m *machine) start() { m.run(cluster.Config{}) }

func (m *machine) seed(peers ...*machine) {
	member := cluster.Config{Seed: true}
	for _, peer := range peers {
		member.Peers = append(member.Peers, peer.member())
	}
	m.run(member)
}

func (m *machine) run(member cluster.Config) {
	w, id := m.world, m.id
	w.pause(0, 30*time.Millisecond) // or all the nodes would tick together
	ctx, stop := context.WithCancel(context.Background())
	p := &process{plug: w.network.plugIn(m.host), stop: stop, ended: make(chan struct{})}
	log := slog.New(whileAlive{w.log.With("at", id).Handler(), ctx.Done()})
	config := server.Config{
		Node: m.store(), Out: p,
		Native: native.Config{Address: string(m.host) + nativePort, Bind: p.plug.bind, Logger: log},
		Web:    web.Config{Address: string(m.host) + httpPort, Bind: p.plug.bind},
		Tend: func(storage *node.Storage, _ backup.Feeder) func() {
			p.storage.Store(storage)
			return func() {}
		},
	}
	config.Node.Serving, config.Node.Logger = true, log
	member.ID, member.Key, member.StartWait, member.Logger = id, w.key, cluster.DefaultStartWait, log
	member.Listen, member.ClientAddress, member.Bind, member.Dial = m.member().Address, config.Native.Address, p.plug.bind, p.plug.dial
	started := time.Now()
	member.Clock = func() (unit.Time, time.Duration) {
		return unit.TimeOf(time.Now().Add(time.Duration(m.skew.Load()))), time.Since(started)
	}
	m.process = p
	w.log.Info("STARTING", "node", id, "host", m.host)
	w.running.Go(func() {
		defer close(p.ended)
		if p.err = server.InCluster(ctx, config, member); !p.mayStop.Load() {
			w.fail(staysUp, "node %d: %v", id, p.err)
		}
		log.Info("stopped", "cause", p.err)
	})
}

// whileAlive leaves out what a process logs once it has been told to end.
type whileAlive struct {
	slog.Handler
	ending <-chan struct{}
}

func (h whileAlive) Enabled(ctx context.Context, level slog.Level) bool {
	select {
	case <-h.ending:
		return false
	default:
		return h.Handler.Enabled(ctx, level)
	}
}

// copyOfDisk is what a copy of the running machine would hold.
func (m *machine) copyOfDisk() *vfs.MemFS {
	return m.disk.CrashClone(vfs.CrashCloneCfg{UnsyncedDataPercent: 100, RNG: rand.New(rand.NewPCG(0, 0))})
}

// A goroutine cannot be killed. So the process loses its network, and winds down on a disk that nobody will read.
func (m *machine) kill() {
	m.world.log.Info("KILLING", "node", m.id)
	m.mayStop.Store(true)
	m.plug.pull(true)
	m.disk = m.copyOfDisk()
	m.stop()
}

func (m *machine) cutPower() {
	m.world.log.Info("CUTTING POWER", "node", m.id)
	m.mayStop.Store(true)
	m.plug.pull(false)
	m.disk = m.disk.CrashClone(vfs.CrashCloneCfg{})
	m.stop()
}

func (m *machine) crash() { pick(m.world, m.kill, m.cutPower)() }

// shutDown is SIGTERM.
func (m *machine) shutDown() {
	m.world.log.Info("SHUTTING DOWN", "node", m.id)
	m.mayStop.Store(true)
	m.stop()
	m.world.await(staysUp, patience, "a node to shut down", m.hasEnded)
	m.world.must(staysUp, m.err)
	m.plug.pull(true)
}
