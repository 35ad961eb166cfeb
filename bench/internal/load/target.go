// Package load measures a live venue from outside, as its clients over TCP.
package load

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/tenor/tenor/bench/internal/host"
	"github.com/tenor/tenor/bench/internal/market"
	"github.com/tenor/tenor/bench/internal/measure"
	"github.com/tenor/tenor/client"
	"github.com/tenor/tenor/internal/input/secret"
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
func RemoteSetUp(today unit.Date) []message.Command { return market.Open(today, "UTC") }

func (t Target) check() error {
	if !slices.Contains([]int{0, 1, 3, 5}, t.Nodes) {
		return fmt.Errorf("nodes is %d, and must be 1, 3 or 5", t.Nodes)
	}
	return measure.CheckRange("resting", t.Resting, 0, measure.MaxResting)
}

// reached is a Target that is running.
type reached struct {
	dial  func(link int, config client.Config) (*client.Client, error)
	child *host.Child // nil if it is remote
}

func (t Target) reach(ctx context.Context, use func(context.Context, reached) error) error {
	if t.Remote != nil {
		return use(ctx, reached{dial: func(_ int, config client.Config) (*client.Client, error) { return t.Remote(config) }})
	}
	order := host.Order{Dir: t.Dir, Nodes: cmp.Or(t.Nodes, 1), Resting: t.Resting, SnapshotEvery: t.SnapshotEvery, Secret: secret.New()}
	return host.RunTemporary(ctx, t.Program, order, func(ctx context.Context, c *host.Child) error {
		return use(ctx, reached{child: c, dial: func(link int, config client.Config) (*client.Client, error) {
			config.Address, config.User, config.Secret = c.Address, host.User(link), order.Secret
			config.Link = message.Label(fmt.Sprint("link-", link))
			return client.Dial(ctx, config)
		}})
	})
}
