package backup

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/tenor/tenor/journal"
)

// electionPatience is how long a backup that runs once waits for a cluster to have a leader.
const electionPatience = 5 * time.Second

var errUnasked = errors.New("the directory is a cluster node's, and that node could not be asked whether it has kept up")

// OfDirectory is Backup for the history in data, which read opens. If a node is running there, it is
// first asked to catch up with its cluster, and afterwards told of the backup.
func OfDirectory(ctx context.Context, data, dir string, read func(use func(Source) error) error) (c Copy, err error) {
	began := time.Now()
	node := lookLocally(ctx, data, nil, electionPatience)
	if node != nil {
		defer func() { _ = node.Close() }()
		for deadline := began.Add(time.Second); node.doubt != nil && time.Now().Before(deadline) && pause(ctx, pollInterval); {
			if node.look(nil, nil) != nil {
				node.doubt = errUnasked
			}
		}
	}
	err = read(func(s Source) (err error) {
		if err = s.Doubt(); err == nil {
			c, err = Backup(ctx, s, dir)
		}
		return err
	})
	if node == nil {
		if err == nil && isClusterNode(data) {
			c.Behind = errUnasked
		}
		return c, err
	}
	if isDamage(err) { // the node may still have in memory what its logs have lost
		if rescued, againErr := OfNodes(ctx, []Dialer{node.dial}, dir); againErr == nil {
			rescued.Damage = err
			return rescued, nil
		}
	}
	if c.Behind = node.doubt; err == nil && c.Behind == nil {
		report(ctx, node.dial, c, began)
	}
	return c, err
}

// lookLocally returns the node that is running on a directory, or nil if none answers.
func lookLocally(ctx context.Context, data string, held *journal.Seq, patience time.Duration) *remote {
	node, err := connect(ctx, localNode(data), patience)
	if err != nil {
		return nil
	}
	if node.look(held, nil) != nil {
		_ = node.Close()
		return nil
	}
	return node
}

func isClusterNode(data string) bool {
	is, _ := journal.IsReplica(data) // a backup has no mark
	return is
}

// OfNodes is Backup for a running cluster. The backup holds all that was committed before the call.
func OfNodes(ctx context.Context, nodes []Dialer, dir string) (Copy, error) {
	for deadline := time.Now().Add(electionPatience); ; {
		began := time.Now()
		node, err := firstCurrent(ctx, nodes, endOf(dir), electionPatience)
		if err == nil {
			node.line.patience = slowPatience
			c, err := Backup(ctx, node, dir)
			if _ = node.Close(); err == nil {
				report(ctx, node.dial, c, began)
			}
			return c, err
		}
		if errors.Is(err, journal.ErrArchived) || time.Now().After(deadline) || !pause(ctx, pollInterval) {
			return Copy{}, fmt.Errorf("nothing was backed up: %w", err)
		}
	}
}

// endOf returns the last command of the backup in dir, or nil if there is none yet.
func endOf(dir string) *journal.Seq {
	if s, err := openShelf(dir); err == nil {
		return new(s.Last())
	}
	return nil
}

// report fails in silence: the backup is good all the same, and the node will show that it knows of none.
func report(ctx context.Context, dial Dialer, c Copy, began time.Time) {
	if node, err := connect(ctx, dial, electionPatience); err == nil {
		_ = node.look(nil, &Report{c.Head.Last, time.Since(began)})
		_ = node.Close()
	}
}

// pause reports whether ctx has outlasted the time.
func pause(ctx context.Context, d time.Duration) bool {
	select {
	case <-time.After(d):
	case <-ctx.Done():
	}
	return ctx.Err() == nil
}
