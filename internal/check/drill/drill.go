// Package drill does harm to a real cluster under load, and holds what its
// clients were told to the journals that survive.
package drill

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"
)

// Bounds and defaults of a Config.
const (
	DefaultCommands = 20_000
	DefaultNodes    = 3

	minCommands, maxCommands = 100, 2_000_000 // every answer is kept in memory
)

// Config says how large a drill is, and what goes wrong in it.
type Config struct {
	Commands, Nodes int
	Fault           Fault
}

func (c Config) check() error {
	switch {
	case c.Fault.Deed() == "":
		return fmt.Errorf("a drill's fault is %s, %s, %s or %s, not %q", KillLeader, FreezeLeader, CutNetwork, KillAll, c.Fault)
	case c.Nodes != 3 && c.Nodes != 5:
		return fmt.Errorf("a drill has 3 or 5 nodes, not %d", c.Nodes)
	case c.Commands < minCommands || c.Commands > maxCommands:
		return fmt.Errorf("a drill has %d to %d commands, not %d", minCommands, maxCommands, c.Commands)
	}
	return nil
}

// timeLimit is far more than a healthy cluster needs on a busy machine.
func (c Config) timeLimit() time.Duration {
	return time.Minute + time.Duration(c.Commands)*200*time.Microsecond
}

// Result is what a drill found.
type Result struct {
	Nodes        int `json:"nodes"`
	Clients      int `json:"clients"`
	Acknowledged int `json:"acknowledged"`
	Trades       int `json:"trades"` // in the journal
	// Lost counts the commands of which a client was told something that a journal lacks.
	Lost int `json:"lost"`
	// Duplicated counts the times that a command was applied, or answered, once more.
	Duplicated int `json:"duplicated"`
	// FailoverMS runs to the first acknowledgement of a command sent after the fault: from the
	// loss of the leader, the return of the network, or the restart of the first node.
	FailoverMS    int64 `json:"failover_ms"`
	JournalsAgree bool  `json:"journals_agree"`
}

// Err says why the drill failed, if it did.
func (r Result) Err() error {
	switch {
	case r.Lost != 0 || r.Duplicated != 0:
		return fmt.Errorf("the drill failed: %d commands were lost and %d duplicated", r.Lost, r.Duplicated)
	case !r.JournalsAgree:
		return errors.New("the drill failed: the surviving journals differ")
	}
	return nil
}

func run(ctx context.Context, binary, dir string, config Config) (Result, error) {
	ctx, cancel := context.WithTimeoutCause(ctx, config.timeLimit(), fmt.Errorf("the drill did not end within %s", config.timeLimit()))
	defer cancel()
	site, err := NewSite(binary, dir, config.Nodes)
	if err != nil {
		return Result{}, err
	}
	defer site.Close()
	if config.Fault == CutNetwork {
		if err := site.Wire(); err != nil {
			return Result{}, err
		}
	}
	if err := site.Start(ctx); err != nil {
		return Result{}, withCasualties(err, site, nil)
	}
	l := &load{site: site, commands: config.Commands, fault: config.Fault}
	if err := l.run(ctx); err != nil {
		return Result{}, withCasualties(err, site, l.victim)
	}
	if l.victim != nil {
		l.victim.Kill() // it may only be frozen
	}
	survivors := slices.DeleteFunc(slices.Clone(site.Nodes), func(n *Node) bool { return n == l.victim })
	journals, err := stopAndRead(ctx, site, survivors)
	if err != nil {
		return Result{}, withCasualties(err, site, l.victim)
	}
	result := audit(l.testimony(), journals)
	result.Nodes, result.Clients, result.FailoverMS = config.Nodes, len(l.desks), l.failover().Milliseconds()
	return result, nil
}

func stopAndRead(ctx context.Context, site *Site, nodes []*Node) ([]ledger, error) {
	through, err := site.Settle(ctx, nodes)
	if err != nil {
		return nil, err
	}
	for _, n := range nodes {
		if err := n.Stop(ctx); err != nil {
			return nil, err
		}
	}
	journals := make([]ledger, len(nodes))
	for i, n := range nodes {
		if journals[i], err = readLedger(ctx, n.Dir, through); err != nil {
			return nil, fmt.Errorf("reading the journal of node %d: %w", n.ID, err)
		}
	}
	return journals, nil
}

// withCasualties adds the last words of nodes that failed, which are the likely cause of err.
func withCasualties(err error, site *Site, victim *Node) error {
	for _, n := range site.Nodes {
		if n != victim && n.Process != nil && !n.Running() && !errors.Is(err, n.exit) {
			err = errors.Join(err, n.Wait(context.Background()))
		}
	}
	return err
}
