package native

import (
	"cmp"
	"context"
	"crypto/tls"
	"fmt"
	"log/slog"
	"time"

	"github.com/tenor/tenor/internal/gateway/listen"
	"github.com/tenor/tenor/internal/gateway/socket"
	"github.com/tenor/tenor/internal/store/node"
	"github.com/tenor/tenor/message"
)

// DefaultAddress is on loopback.
const DefaultAddress = "127.0.0.1:7400"

const (
	DefaultMaxConnections = 1024
	DefaultHeartbeat      = time.Second
	defaultLoginWait      = 5 * time.Second
	defaultOutboxBytes    = 8 << 20
	defaultHistoryBytes   = 64 << 20

	minHeartbeat, maxHeartbeat = 10 * time.Millisecond, time.Hour
	maxGrace                   = time.Minute
	minOutboxBytes             = 4 << 10
)

// Config says how to serve. A zero field takes its default.
type Config struct {
	Address        string
	TLS            *tls.Config
	AllowPlaintext bool // on an address other than loopback
	MaxConnections int
	Heartbeat      time.Duration // five of them in silence end a connection
	OutboxBytes    int           // how far a reader may fall behind before it is dropped
	// Grace is how long cancel on disconnect waits for a client whose connection the
	// venue ended by stopping or handing over. It is rounded up to whole seconds.
	Grace  time.Duration
	Logger *slog.Logger
	// LockedOut are users who may not log in, whatever the journal says of them.
	LockedOut []message.User
	// Confirm is for a cluster's leader. It returns nil if the node still led after the call began.
	Confirm func(context.Context) error
	Bind    socket.Binder // for tests

	historyBytes int
	loginWait    time.Duration
}

func (c Config) withDefaults() Config {
	c.Address = cmp.Or(c.Address, DefaultAddress)
	c.MaxConnections = cmp.Or(c.MaxConnections, DefaultMaxConnections)
	c.Heartbeat = cmp.Or(c.Heartbeat, DefaultHeartbeat)
	c.Grace = cmp.Or(c.Grace, node.DefaultGrace)
	c.OutboxBytes = cmp.Or(c.OutboxBytes, defaultOutboxBytes)
	c.Logger = cmp.Or(c.Logger, slog.New(slog.DiscardHandler))
	c.historyBytes = cmp.Or(c.historyBytes, defaultHistoryBytes)
	c.loginWait = cmp.Or(c.loginWait, defaultLoginWait)
	return c
}

// Check reports a setting that is out of range, or an address that would put
// secrets on a network unasked. It touches no network itself.
func (c Config) Check() error {
	c = c.withDefaults()
	switch err := listen.CheckAddress(c.Address, DefaultAddress, c.TLS != nil || c.AllowPlaintext); {
	case err != nil:
		return err
	case c.MaxConnections < 0:
		return fmt.Errorf("the limit on connections cannot be %d", c.MaxConnections)
	case c.Heartbeat < minHeartbeat || c.Heartbeat > maxHeartbeat:
		return fmt.Errorf("a heartbeat of %s is out of range (%s to %s)", c.Heartbeat, minHeartbeat, maxHeartbeat)
	case c.Grace < 0 || c.Grace > maxGrace:
		return fmt.Errorf("a grace of %s is out of range (up to %s)", c.Grace, maxGrace)
	case c.OutboxBytes < minOutboxBytes:
		return fmt.Errorf("an outbox of %d bytes is too small (at least %d)", c.OutboxBytes, minOutboxBytes)
	}
	return nil
}
