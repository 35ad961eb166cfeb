package main

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tenor/tenor/client"
	"github.com/tenor/tenor/message"
)

// awaitBackup waits until a backup verifies, and has all that the cluster has committed.
func (s *site) awaitBackup(dir string) {
	s.t.Helper()
	last := s.settle()
	s.eventually("the backup has caught up", func() bool {
		var held message.Seq
		stdout, _, _ := tenor("", "verify", "--data", dir)
		_, _ = fmt.Sscanf(stdout, "ok: %d", &held) // it stays 0 until there is a backup
		return held >= last
	})
}

func TestABackupFollowsAClusterThroughAFailoverAndOnlineArchiving(t *testing.T) {
	s, root := startSite(t), t.TempDir()
	d, first := s.dial(client.Config{}), s.leader()
	args := []string{"backup", "--follow", "--node", first.ClusterAddress, "--cluster-secret-file", s.SecretFile, "--to", root + "/backup"}
	follower := start(t, args...)
	d.trade()
	s.awaitBackup(root + "/backup")
	follower.kill()
	d.trade()
	follower = start(t, args...)
	s.awaitBackup(root + "/backup")
	first.Kill()
	d.trade()
	s.awaitBackup(root + "/backup")

	// The node that was down finds that what it lacks has been archived meanwhile.
	until := fmt.Sprint(s.settle())
	for _, n := range s.Running() {
		require.Contains(t, succeed(t, "", "archive", "--data", n.Dir, "--to", root+"/archive", "--until", until, "--remove"), "removed the commands")
		require.Contains(t, succeed(t, "", "verify", "--data", n.Dir), "not checked: commands 1 to "+until)
	}
	s.must(first.Start(s.ctx))
	d.trade()
	s.awaitBackup(root + "/backup")
	follower.interrupt(t)
	assert.Equal(t, d.acceptances(), journaled(t, root+"/backup", "accepted"))
}

func TestABackupOfANodeThatIsCutOffSaysSo(t *testing.T) {
	s, root := startSite(t), t.TempDir()
	d, leader := s.dial(client.Config{}), s.leader()
	d.trade()
	follower := s.others(leader)[0]
	ofDirectory := []string{"backup", "--data", follower.Dir, "--to", root + "/directory"}
	ofNode := []string{"backup", "--node", follower.ClusterAddress, "--cluster-secret-file", s.SecretFile, "--to", root + "/node"}
	assert.Regexp(t, `(?m)^last command at \d{4}-`, succeed(t, "", ofNode...))
	assert.Equal(t, d.acceptances(), journaled(t, root+"/node", "accepted"))
	s.eventually("the follower has shown that it keeps up", func() bool {
		_, warning, err := tenor("", ofDirectory...)
		s.must(err)
		return warning == ""
	})
	assert.Equal(t, d.acceptances(), journaled(t, root+"/directory", "accepted"))

	requireWarning := func(cause string) {
		_, warning, err := tenor("", ofDirectory...)
		s.must(err)
		require.True(t, strings.Contains(warning, "may lack acknowledged commands") && strings.Contains(warning, cause), warning)
	}
	for _, n := range s.others(follower) {
		n.Kill()
	}
	requireWarning("cannot show that it has kept up")
	refusedWith(t, "nothing was backed up", ofNode...)
	follower.Kill()
	requireWarning("could not be asked")
}
