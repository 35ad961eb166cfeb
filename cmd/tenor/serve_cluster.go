package main

import (
	"cmp"
	"errors"
	"fmt"
	"net"
	"net/url"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/tenor/tenor/internal/command/server"
	"github.com/tenor/tenor/internal/gateway/native"
	"github.com/tenor/tenor/internal/store/cluster"
	"github.com/tenor/tenor/internal/store/cluster/replica"
)

// clusterSettings are those of tenor serve that a single node leaves out.
type clusterSettings struct {
	cluster.Config
	secretFile, otherSecretFile string
	peers                       []string
}

func (s *clusterSettings) bind(flags *pflag.FlagSet) {
	flags.Uint64Var((*uint64)(&s.ID), "node-id", 0, "this node's `number` in a cluster, from 1 (default: a single node)")
	flags.StringVar(&s.Listen, "cluster-listen", "", "`address` for the other nodes and for tenor cluster")
	flags.StringVar(&s.Advertise, "cluster-advertise", "", "the `address` at which other nodes reach this one (default: cluster-listen)")
	flags.StringVar(&s.ClientAddress, "advertise", "", "the `address` to which other nodes send clients when this one leads (default: listen)")
	flags.StringVar(&s.URL, "http-advertise", "", "the `URL` to which other nodes send HTTP clients when this one leads (default: from http)")
	flags.StringVar(&s.secretFile, "cluster-secret-file", "", "`file` with the secret that a cluster's nodes share, from tenor cluster secret")
	flags.StringVar(&s.otherSecretFile, "cluster-accept-secret-file", "", "`file` with another secret to accept, while the cluster's is being changed")
	flags.BoolVar(&s.Seed, "seed", false, "start a new cluster from this directory, unless it is in one")
	flags.StringArrayVar(&s.peers, "peer", nil, "another voter of a new cluster, as `ID=ADDRESS`; only with seed")
	flags.DurationVar(&s.ElectionTimeout, "election-timeout", cluster.DefaultElectionTimeout, "how long a leader may be silent")
	flags.DurationVar(&s.StartWait, "start-wait", cluster.DefaultStartWait, "how long a node that has just started waits for all the voters, before an election without some")
}

func (s *clusterSettings) check() error {
	switch {
	case s.ID == 0 && s.Listen == "" && s.Advertise == "" && s.ClientAddress == "" && s.URL == "" && s.secretFile == "" && s.otherSecretFile == "" && !s.Seed && len(s.peers) == 0:
		return nil
	case s.ID == 0 || s.Listen == "" || s.secretFile == "":
		return errors.New("a node of a cluster needs node-id, cluster-listen and cluster-secret-file")
	case s.ID > cluster.MaxNodeID:
		return fmt.Errorf("node-id must be at most %d", cluster.MaxNodeID)
	case len(s.peers) != 0 && !s.Seed:
		return errors.New("only the seed takes peer: the other nodes learn the membership from it")
	case s.ElectionTimeout < 50*time.Millisecond:
		return errors.New("election-timeout must be at least 50ms")
	case s.StartWait < 0:
		return errors.New("start-wait must not be negative")
	}
	if err := checkReachable(cmp.Or(s.Advertise, s.Listen)); err != nil {
		return fmt.Errorf("%w: give cluster-advertise", err)
	}
	if err := checkReachable(s.ClientAddress); err != nil && s.ClientAddress != "" {
		return fmt.Errorf("advertise: %w", err)
	}
	if s.URL = strings.TrimSuffix(s.URL, "/"); s.URL != "" && !isSiteURL(s.URL) {
		return fmt.Errorf("http-advertise: %q is not a URL such as https://node1.example:7480", s.URL)
	}
	for _, text := range s.peers {
		member, err := parseMember(text, replica.Joining)
		if err != nil {
			return err
		}
		s.Peers = append(s.Peers, member)
	}
	return s.readKey()
}

func (s *clusterSettings) readKey() (err error) {
	if s.Key, err = cluster.ReadKey(s.secretFile); err != nil || s.otherSecretFile == "" {
		return err
	}
	other, err := cluster.ReadKey(s.otherSecretFile)
	if err == nil {
		s.Key = s.Key.Accepting(other)
	}
	return err
}

func checkReachable(address string) error {
	if host, _, err := net.SplitHostPort(address); err != nil || host == "" || net.ParseIP(host).IsUnspecified() {
		return fmt.Errorf("%q is not a host and port that another machine could dial", address)
	}
	return nil
}

func isSiteURL(text string) bool {
	site, err := url.Parse(text)
	return err == nil && (site.Scheme == "http" || site.Scheme == "https") && site.Hostname() != "" && site.User == nil
}

func parseMember(text string, role replica.Role) (replica.Member, error) {
	number, address, _ := strings.Cut(text, "=")
	id, err := parseNodeID(number)
	member := replica.Member{ID: id, Address: address, Role: role}
	if err = cmp.Or(err, checkReachable(address), cluster.CheckMember(member)); err != nil {
		return replica.Member{}, fmt.Errorf("%q is not ID=ADDRESS, such as 2=127.0.0.1:7502: %w", text, err)
	}
	return member, nil
}

func parseNodeID(text string) (replica.NodeID, error) {
	id, err := strconv.ParseUint(text, 10, 32)
	if err != nil || id == 0 {
		return 0, fmt.Errorf("%q is not a node's number, from 1", text)
	}
	return replica.NodeID(id), nil
}

func serveInCluster(cmd *cobra.Command, settings *serveSettings) (err error) {
	// Leader and follower take turns on one port, so it must be settled first.
	probe, err := native.Redirect(settings.native, func() string { return "" })
	if err != nil {
		return err
	}
	settings.native.Address = probe.Addr().String()
	if err := probe.Close(); err != nil {
		return err
	}
	if settings.cluster.ClientAddress == "" && checkReachable(settings.native.Address) == nil {
		settings.cluster.ClientAddress = settings.native.Address
	}
	return server.InCluster(cmd.Context(), settings.server(cmd), settings.cluster.Config)
}
