//go:build unix

package main

import (
	"bufio"
	"fmt"
	"net"
	"net/http"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tenor/tenor/client"
	"github.com/tenor/tenor/internal/check/drill"
	"github.com/tenor/tenor/internal/gateway/web"
	"github.com/tenor/tenor/message"
)

// With a heartbeat of an hour, no client in these tests is rescued by counting heartbeats.

func TestTradingResumesThoughEveryConnectionIsSilentForGood(t *testing.T) {
	s := layOutSite(t, "--heartbeat", "1h")
	s.must(s.Wire())
	s.must(s.Start(s.ctx))
	s.setUp(twoFirms)
	d := s.dial(client.Config{CancelOnDisconnect: true})
	d.trade()
	s.Cut()
	s.eventually("a node dials into the outage", func() bool {
		return slices.ContainsFunc(s.Nodes, func(n *drill.Node) bool { return strings.Contains(n.Output(), "no longer taking commands") })
	})
	s.Mend()
	d.trade()
	s.requireHistory(d)
}

func TestAFrozenLeaderIsLeftAndServesNoStaleRead(t *testing.T) {
	s := startSite(t, "--heartbeat", "1h")
	operator := s.dial(client.Config{User: firstOperator, Secret: s.OperatorSecret})
	old := s.leader()
	address := regexp.MustCompile(`HTTP API at http://(\S+)`).FindStringSubmatch(old.Output())[1]
	s.freeze(old)
	operator.do(`{"type":"add_participant","participant":"LATE","markets":["M"]}`)
	var answers []*bufio.Reader
	for _, path := range slices.Repeat([]string{"/v1/participants", "/readyz"}, 4) {
		socket, err := net.Dial("tcp", address)
		s.must(err)
		defer func() { _ = socket.Close() }()
		_, err = fmt.Fprintf(socket, "GET %s HTTP/1.1\r\nHost: %s\r\nAuthorization: Bearer %s\r\n\r\n", path, address, web.Token(firstOperator, s.OperatorSecret))
		s.must(err)
		answers = append(answers, bufio.NewReader(socket))
	}
	s.thaw(old)
	for _, answer := range answers {
		response, err := http.ReadResponse(answer, nil)
		s.must(err)
		assert.Equal(t, http.StatusServiceUnavailable, response.StatusCode)
		s.must(response.Body.Close())
	}
}

func TestTheRunbookForChangingTheClustersSecret(t *testing.T) {
	s := startSite(t)
	d := s.dial(client.Config{CancelOnDisconnect: true})
	oldKey, newKey := s.SecretFile, filepath.Join(t.TempDir(), "new.key")
	succeed(t, "", "cluster", "secret", newKey)
	for _, flags := range [][]string{
		{"--cluster-secret-file", oldKey, "--cluster-accept-secret-file", newKey},
		{"--cluster-secret-file", newKey, "--cluster-accept-secret-file", oldKey},
		{"--cluster-secret-file", newKey, "--cluster-accept-secret-file", ""},
	} {
		s.SecretFile = flags[1]
		for _, n := range append(s.others(s.leader()), s.leader()) {
			s.must(n.Stop(s.ctx))
			n.Flags = append(n.Flags, flags...)
			s.must(n.Start(s.ctx))
			d.trade()
			s.settle()
		}
	}
	s.SecretFile = oldKey
	_, err := s.tryManage("status")
	require.ErrorContains(t, err, "does not have this cluster's secret")
	s.SecretFile = newKey
	assert.Empty(t, told[*message.Cancelled](d))
	s.requireHistory(d)
}

func TestTheRunbookForAClustersLostOperatorSecret(t *testing.T) {
	s := startSite(t)
	command := []string{"cluster", "operator", "--node", s.others(s.leader())[0].ClusterAddress, "--cluster-secret-file", s.SecretFile}
	words := strings.Fields(succeed(t, "", command...))
	s.dial(client.Config{User: firstOperator, Secret: words[len(words)-1]}).do(`{"type":"add_participant","participant":"C","markets":["M"]}`)
	_, err := client.Dial(s.ctx, client.Config{Address: s.Addresses(), User: firstOperator, Secret: s.OperatorSecret})
	require.ErrorContains(t, err, "wrong secret")

	_, stderr, err := tenor("", append(command, "desk")...)
	require.Error(t, err)
	assert.Contains(t, stderr, "user desk is not an operator")
}
