// Package release holds Tenor to what it has released: its tests check the records
// of the API, flags and routes, the data that earlier versions wrote, and the rules
// of what may import what. CONTRIBUTING.md gives the promises.
package release

import (
	"errors"
	"time"

	"github.com/tenor/tenor/internal/gateway/native"
	"github.com/tenor/tenor/internal/store/node"
	"github.com/tenor/tenor/unit"
)

// The parts of a pinned set. All but the frames are of one history.
const (
	Journal  = "journal"      // a single node's directory, as a kill leaves it
	Backup   = "backup"       // of the whole
	Archive  = "archive"      // of the first part
	Member   = "member"       // the directory of a cluster's only node, less what is archived
	Events   = "events.jsonl" // from tenor replay --json
	Verified = "verified.txt" // from tenor verify: the digest and the head
	Frames   = "frames.txt"   // clients' conversations with a StillVenue on Journal
)

// StillVenue serves the native protocol with its clock stopped at the journal's
// last command, so the same frames always get the same answers.
type StillVenue struct {
	Node    *node.Node
	Gateway *native.Server
}

// OpenStill starts a StillVenue on a free loopback port.
func OpenStill(dir string) (*StillVenue, error) {
	n, err := node.Open(node.Config{Dir: dir})
	if err != nil {
		return nil, err
	}
	var gateway *native.Server
	if err = n.GoLive(node.Live{Clock: func() (unit.Time, time.Duration) { return n.LastTime(), 0 }}); err == nil {
		gateway, err = native.Listen(n, native.Config{Address: "127.0.0.1:0", Heartbeat: 10 * time.Second})
	}
	if err != nil {
		return nil, errors.Join(err, n.Close())
	}
	return &StillVenue{n, gateway}, nil
}

// Close stops the venue.
func (v *StillVenue) Close() error { return errors.Join(v.Gateway.Close(), v.Node.Close()) }
