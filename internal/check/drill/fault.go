package drill

import (
	"context"
	"fmt"
	"slices"
	"syscall"
	"time"

	"github.com/tenor/tenor/internal/gateway/wait"
)

// Fault is what a drill does to its cluster.
type Fault string

// The faults.
const (
	KillLeader   Fault = "kill-leader"
	FreezeLeader Fault = "freeze-leader"
	CutNetwork   Fault = "cut-network"
	KillAll      Fault = "kill-all"
)

// outage is how long the network is cut: enough for every node and client to be left dialling.
const outage = 3 * time.Second

// Deed says what the fault does, to be followed by "N nodes". It is empty for an unknown fault.
func (f Fault) Deed() string {
	return map[Fault]string{
		KillLeader: "Killed the leader of", FreezeLeader: "Froze the leader of", CutNetwork: "Cut the network of", KillAll: "Killed and restarted all",
	}[f]
}

// strike returns the node that it has taken out, if any, and the moment from which a majority could serve.
func (f Fault) strike(ctx context.Context, s *Site) (victim *Node, since time.Time, err error) {
	switch f {
	case CutNetwork:
		s.Cut()
		err = wait.Sleep(ctx, outage)
		s.Mend()
		return nil, time.Now(), err
	case KillAll:
		for _, n := range s.Nodes {
			_ = n.Process.Kill() // all at once, and Kill then waits
		}
		for _, n := range s.Nodes {
			n.Kill()
		}
		since = time.Now()
		return nil, since, s.Start(ctx)
	default:
		return f.strikeLeader(ctx, s)
	}
}

func (f Fault) strikeLeader(ctx context.Context, s *Site) (victim *Node, since time.Time, err error) {
	if victim, err = s.Leader(ctx); err != nil {
		return nil, since, err
	}
	if since = time.Now(); f == FreezeLeader {
		return victim, since, victim.Freeze()
	}
	victim.Kill()
	return victim, since, nil
}

// Freeze returns once the node has stopped running, with its connections left open.
func (n *Node) Freeze() error {
	if err := n.Process.Signal(syscall.SIGSTOP); err != nil {
		return fmt.Errorf("freezing node %d: %w", n.ID, err)
	}
	_, err := syscall.Wait4(n.Process.Pid, nil, syscall.WUNTRACED, nil)
	return err
}

// Wire puts a cable before each of every node's ports. It is for a site that has not started.
func (s *Site) Wire() error {
	for _, n := range s.Nodes {
		forClients, err := s.lay(n.Address)
		if err != nil {
			return err
		}
		forNodes, err := s.lay(n.ClusterAddress)
		if err != nil {
			return err
		}
		if i := slices.Index(s.Nodes[0].Flags, n.Member()); i >= 0 {
			s.Nodes[0].Flags[i] = fmt.Sprintf("%d=%s", n.ID, forNodes)
		}
		n.Flags, n.advertised = append(n.Flags, "--advertise", forClients, "--cluster-advertise", forNodes), forClients
	}
	return nil
}

func (s *Site) lay(target string) (address string, err error) {
	cable, err := NewCable(target)
	if err != nil {
		return "", err
	}
	s.cables = append(s.cables, cable)
	return cable.Address(), nil
}

// Cut cuts every cable.
func (s *Site) Cut() {
	for _, cable := range s.cables {
		cable.Cut()
	}
}

// Mend mends every cable.
func (s *Site) Mend() {
	for _, cable := range s.cables {
		cable.Mend()
	}
}
