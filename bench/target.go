package bench

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/tenor/tenor/client"
	"github.com/tenor/tenor/internal/secret"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

// longestLoad keeps a schedule's arithmetic within 64 bits, and a run within a trading day.
const longestLoad = time.Hour

// Target is the venue that a form connects to. Unless Remote is set, it is a
// temporary one in a child process.
type Target struct {
	Program       string // the path of tenor, to run as the child
	Dir           string // where to put temporary journals; empty for the system's choice
	Nodes         int    // 3 or 5 for a cluster
	Resting       int    // orders in other books than the one under load
	SnapshotEvery uint64 // commands; 0 for a venue's default

	// Remote adds an address and credentials to a configuration, and logs in to a
	// venue that has had RemoteSetUp. The other fields are then unused.
	Remote func(client.Config) (*client.Client, error)
}

// RemoteSetUp returns the commands that an operator must give a venue before it can be a remote Target.
func RemoteSetUp(today unit.Date) []message.Command { return openBenchMarket(today, "UTC") }

// zoneFarFromMidnight is needed because even a 24-hour market cancels its orders then.
func zoneFarFromMidnight(now unit.Time) message.Label {
	if now.UTC().Hour() >= 18 {
		return "Etc/GMT-12"
	}
	return "UTC"
}

func (t Target) check() error {
	if !slices.Contains([]int{0, 1, 3, 5}, t.Nodes) {
		return fmt.Errorf("nodes is %d, and must be 1, 3 or 5", t.Nodes)
	}
	return checkRange("resting", t.Resting, 0, maxResting)
}

// reached is a Target that is running.
type reached struct {
	dial  func(link int, config client.Config) (*client.Client, error)
	child *child // nil if it is remote
}

func (t Target) reach(ctx context.Context, use func(context.Context, reached) error) error {
	if t.Remote != nil {
		return use(ctx, reached{dial: func(_ int, config client.Config) (*client.Client, error) { return t.Remote(config) }})
	}
	order := hostOrder{Dir: t.Dir, Nodes: cmp.Or(t.Nodes, 1), Resting: t.Resting, SnapshotEvery: t.SnapshotEvery, Secret: secret.New()}
	return withChild(ctx, t.Program, order, func(ctx context.Context, c *child) error {
		return use(ctx, reached{child: c, dial: func(link int, config client.Config) (*client.Client, error) {
			config.Address, config.User, config.Secret = c.address, hostedUser(link), order.Secret
			config.Link = message.Label(fmt.Sprint("link-", link))
			return client.Dial(ctx, config)
		}})
	})
}
