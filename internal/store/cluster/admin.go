package cluster

import (
	"context"
	"errors"
	"fmt"
	"math"
	"net"
	"strconv"
	"time"

	"github.com/tenor/tenor/internal/store/cluster/replica"
	"github.com/tenor/tenor/internal/store/node"
)

// requestTimeout is how long a request may wait for a leader and for its change.
const requestTimeout = 10 * time.Second

// Request is an operator's. With nothing set it asks only for the status.
type Request struct {
	Add      *replica.Member `json:"add,omitempty"`
	Remove   replica.NodeID  `json:"remove,omitempty"`
	Transfer *replica.NodeID `json:"transfer,omitempty"` // zero for any voter
	Operator *Operator       `json:"operator,omitempty"`
	Backup   *BackupRequest  `json:"backup,omitempty"`
}

// Answer is a node's status after a request. Only a leader has Progress.
type Answer struct {
	replica.Status
	Progress map[replica.NodeID]replica.Progress `json:"progress,omitempty"`
	Rules    node.RuleStatus                     `json:"rules,omitzero"` // which the first release leaves out
	// OperatorSet tells a node that has done so from the first release, which ignores the request.
	OperatorSet bool   `json:"operator_set,omitempty"`
	Feeds       bool   `json:"feeds,omitempty"` // likewise for a backup's request
	Error       string `json:"error,omitempty"`
	NotLeader   bool   `json:"not_leader,omitempty"`
}

// Status returns what tenor cluster status shows of this node.
func (c *Cluster) Status() Answer { return c.answer(Request{}) }

func (c *Cluster) answer(request Request) (answer Answer) {
	ctx, cancel := context.WithTimeoutCause(c.life, requestTimeout, errors.New("the change was not committed in time: a majority may not be running"))
	defer cancel()
	var err error
	switch {
	case request.Add != nil:
		err = c.add(ctx, *request.Add)
	case request.Remove != 0:
		err = c.change(ctx, request.Remove, false, func(r *replica.Replica) error { return r.Remove(request.Remove) })
	case request.Transfer != nil:
		err = c.transfer(ctx, *request.Transfer)
	case request.Operator != nil:
		err = c.setOperator(*request.Operator)
		answer.OperatorSet = err == nil
	}
	err = errors.Join(err, c.call(context.Background(), func(r *replica.Replica) error {
		answer.Status, answer.Progress = r.Status(), r.Progress()
		return nil
	}))
	answer.Rules = c.venue().RuleStatus()
	if answer.NotLeader = errors.Is(err, replica.ErrNotLeader); err != nil {
		answer.Error = err.Error()
	}
	return answer
}

// MaxNodeID keeps ids clear of those that Raft reserves.
const MaxNodeID = math.MaxUint32

// maxHostBytes is DNS's limit.
const maxHostBytes = 253

// CheckMember refuses a node that could never be reached, or would not fit in the journal's state.
func CheckMember(m replica.Member) error {
	if m.ID == 0 || m.ID > MaxNodeID {
		return fmt.Errorf("a node needs a number from 1 to %d", MaxNodeID)
	}
	host, port, err := net.SplitHostPort(m.Address)
	if _, portErr := strconv.ParseUint(port, 10, 16); err != nil || portErr != nil || port[0] == '0' || host == "" || len(host) > maxHostBytes {
		return fmt.Errorf("a node needs an address with a host of up to %d characters and a port from 1 to 65535", maxHostBytes)
	}
	return nil
}

func (c *Cluster) add(ctx context.Context, m replica.Member) error {
	if err := CheckMember(m); err != nil {
		return err
	}
	if err := c.checkCandidate(ctx, m); err != nil {
		return err
	}
	return c.change(ctx, m.ID, true, func(r *replica.Replica) error { return r.Add(m) })
}

var errRemoveLeader = errors.New("that node is the leader: hand over first, with tenor cluster transfer")

// change waits until a node is in the membership, or out of it.
func (c *Cluster) change(ctx context.Context, id replica.NodeID, member bool, start func(*replica.Replica) error) error {
	if !member && id == c.config.ID && c.view().Leader == id {
		return errRemoveLeader
	}
	err := c.call(context.Background(), start)
	for ; errors.Is(err, replica.ErrBusy) && ctx.Err() == nil; err = c.call(context.Background(), start) {
		time.Sleep(redialPause)
	}
	if err != nil {
		return err
	}
	_, err = c.await(ctx, func(v view) bool { _, in := v.Membership.Member(id); return in == member })
	return err
}

func (c *Cluster) transfer(ctx context.Context, to replica.NodeID) error {
	err := c.call(context.Background(), func(r *replica.Replica) (err error) {
		to, err = r.Transfer(to)
		return err
	})
	if err != nil {
		return err
	}
	v, err := c.await(ctx, func(v view) bool { return v.Leading || v.Leader != 0 && v.Leader != v.ID })
	if err == nil && v.Leader != to {
		err = fmt.Errorf("node %d did not take over, and node %d leads", to, v.Leader)
	}
	return err
}

// Ask puts a request to the node at an address, and follows it to the leader. The
// status of a node that knows of no leader is an answer too.
func Ask(ctx context.Context, key Key, address string, request Request) (Answer, error) {
	answer, err := askOne(ctx, key, address, request)
	for deadline := time.Now().Add(requestTimeout); err == nil && answer.NotLeader && time.Now().Before(deadline); {
		if leader, known := answer.Membership.Member(answer.Leader); known && leader.ID != answer.ID {
			address = leader.Address
		} else {
			time.Sleep(redialPause)
		}
		answer, err = askOne(ctx, key, address, request)
	}
	if leader, known := answer.Membership.Member(answer.Leader); err == nil && answer.Error == "" && known && leader.ID != answer.ID {
		if fuller, err := askOne(ctx, key, leader.Address, Request{}); err == nil {
			fuller.OperatorSet = answer.OperatorSet
			answer = fuller
		}
	}
	if err == nil && answer.NotLeader {
		err = errors.New("the cluster has no leader: a majority of its voters may not be running")
	} else if err == nil && answer.Error != "" {
		err = errors.New(answer.Error)
	}
	return answer, err
}

func askOne(ctx context.Context, key Key, address string, request Request) (answer Answer, err error) {
	ctx, cancel := context.WithTimeout(ctx, requestTimeout+connectTimeout)
	defer cancel()
	conn, err := dial(ctx, key, address, hello{Request: &request})
	if err == nil {
		context.AfterFunc(ctx, func() { hangUp(conn) })
		answer, err = readJSON[Answer](conn)
	}
	if err != nil {
		return answer, fmt.Errorf("asking the node at %s: %w", address, err)
	}
	return answer, nil
}
