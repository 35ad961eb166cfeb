package cluster

import (
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"net"
	"time"

	"github.com/tenor/tenor/internal/store/backup"
)

// BackupRequest is a backup's, or a node's on behalf of one. The first release answers it with its status.
type BackupRequest struct {
	// Feed keeps the connection, after the answer, for a backup.Feeder. Without it, the leader is to
	// confirm that it leads.
	Feed   bool           `json:"feed,omitempty"`
	Report *backup.Report `json:"report,omitempty"`
}

// Feeder serves backups from this node, whether it leads or follows.
func (c *Cluster) Feeder() backup.Feeder {
	return backup.Feeder{Host: &c.store.Meters().Storage, Confirm: c.catchUpWithLeader}
}

func (c *Cluster) serveBackup(conn *tls.Conn, request BackupRequest) error {
	answer := Answer{Feeds: true}
	if !request.Feed {
		if r := request.Report; r != nil {
			c.store.Meters().Storage.NoteBackup(r.Last, r.Age)
		}
		if err := c.confirmLeading(c.life); err != nil {
			answer.Error = err.Error()
		}
		answer.Status = c.view().Status
	}
	err := errors.Join(conn.SetDeadline(time.Now().Add(writeTimeout)), writeJSON(conn, answer))
	if err == nil && request.Feed {
		c.Feeder().Serve(c.life, conn)
	}
	return err
}

var errNoLeader = errors.New("no leader is confirmed: it may be cut off, or a majority may not be running")

func (c *Cluster) confirmLeading(ctx context.Context) error {
	if v := c.view(); !v.Leading || c.Confirm(ctx, v.Term) != nil {
		return errNoLeader
	}
	return nil
}

// catchUpWithLeader returns nil once the journal holds all that was acknowledged before the call.
func (c *Cluster) catchUpWithLeader(ctx context.Context, report *backup.Report) (err error) {
	defer func() {
		if err != nil {
			err = fmt.Errorf("node %d cannot show that it has kept up with its cluster: %w", c.config.ID, err)
		}
	}()
	ctx, cancel := context.WithTimeoutCause(ctx, 2*c.electionTimeout(), errNoLeader)
	defer cancel()
	v := c.view()
	leader, known := v.Membership.Member(v.Leader)
	if !known || leader.ID == v.ID {
		return c.confirmLeading(ctx)
	}
	answer, err := askOne(ctx, c.config.Key, leader.Address, Request{Backup: &BackupRequest{Report: report}})
	switch {
	case err != nil:
		return err
	case answer.Error != "" || answer.ID != leader.ID || !answer.Leading || answer.Membership.Cluster != v.Membership.Cluster:
		return errNoLeader
	}
	if v, err = c.await(ctx, func(v view) bool { return v.Committed >= answer.Committed }); err != nil {
		return fmt.Errorf("it has the commands up to %d, and the leader up to %d", v.Committed, answer.Committed)
	}
	return nil
}

// Feeds returns how a backup reaches the nodes at some addresses, and any other that they name as members.
func Feeds(ctx context.Context, key Key, addresses []string) []backup.Dialer {
	var feeds []backup.Dialer
	for _, address := range withMembers(ctx, key, addresses) {
		feeds = append(feeds, func(ctx context.Context) (net.Conn, error) {
			conn, err := dialFeed(ctx, key, address)
			if err != nil {
				return nil, fmt.Errorf("asking the node at %s: %w", address, err)
			}
			return conn, nil
		})
	}
	return feeds
}

// withMembers looks for others only when given one address. Whoever gives several has chosen them.
func withMembers(ctx context.Context, key Key, addresses []string) []string {
	if len(addresses) != 1 {
		return addresses
	}
	ctx, cancel := context.WithTimeout(ctx, connectTimeout)
	defer cancel()
	answer, _ := askOne(ctx, key, addresses[0], Request{}) // the backup will say why it cannot be reached
	for _, member := range answer.Membership.Members {
		if member.ID != answer.ID {
			addresses = append(addresses, member.Address)
		}
	}
	return addresses
}

func dialFeed(ctx context.Context, key Key, address string) (net.Conn, error) {
	conn, err := dial(ctx, key, address, hello{Request: &Request{Backup: &BackupRequest{Feed: true}}})
	if err != nil {
		return nil, err
	}
	keep := context.AfterFunc(ctx, func() { hangUp(conn) })
	answer, err := readJSON[Answer](conn)
	switch {
	case !keep():
		err = context.Cause(ctx)
	case err == nil && answer.Error != "":
		err = errors.New(answer.Error)
	case err == nil && !answer.Feeds:
		err = errors.New("it runs the first release, which serves no backup: upgrade it, or give its directory with --data")
	}
	if err != nil {
		hangUp(conn)
		return nil, err
	}
	return curt{conn}, nil
}

// curt is a connection that closes without waiting to say goodbye to a node that may be frozen.
type curt struct{ *tls.Conn }

func (c curt) Close() error { return c.NetConn().Close() }
