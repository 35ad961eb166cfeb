package browser_test

import (
	"context"
	"io"
	"log/slog"
	"net/http"
	"os"
	"path/filepath"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tenor/tenor/internal/check/drill"
	"github.com/tenor/tenor/internal/command/server"
	"github.com/tenor/tenor/internal/gateway/native"
	"github.com/tenor/tenor/internal/gateway/web"
	"github.com/tenor/tenor/internal/gateway/web/webtest"
	"github.com/tenor/tenor/internal/input/secret"
	"github.com/tenor/tenor/internal/input/secret/secrettest"
	"github.com/tenor/tenor/internal/store/backup"
	"github.com/tenor/tenor/internal/store/cluster"
	"github.com/tenor/tenor/internal/store/cluster/replica"
	"github.com/tenor/tenor/internal/store/node"
)

// member is what tenor serve runs for one node of a cluster.
type member struct {
	url, address string
	stop         func()
}

func startCluster(t *testing.T) []member {
	free := func() string {
		address, err := drill.FreeAddress()
		require.NoError(t, err)
		return address
	}
	keyFile := filepath.Join(t.TempDir(), "key")
	require.NoError(t, os.WriteFile(keyFile, []byte(secret.New()+secret.New()), 0o600))
	key, err := cluster.ReadKey(keyFile)
	require.NoError(t, err)
	peers := []replica.Member{{ID: 1, Address: free()}, {ID: 2, Address: free(), Role: replica.Joining}, {ID: 3, Address: free(), Role: replica.Joining}}
	var members []member
	for _, peer := range peers {
		config := server.Config{
			Node: node.Config{Dir: t.TempDir()}, Native: native.Config{Address: free()}, Web: web.Config{Address: free()},
			OperatorHash: secrettest.Hash(webtest.Secret), Out: io.Discard, Tend: func(*node.Storage, backup.Feeder) func() { return func() {} },
		}
		config.Native.Logger = slog.New(slog.DiscardHandler)
		part := cluster.Config{ID: peer.ID, Listen: peer.Address, ClientAddress: config.Native.Address, Key: key, ElectionTimeout: time.Second, Logger: config.Native.Logger}
		if peer.ID == 1 {
			part.Seed, part.Peers = true, peers[1:]
		}
		ctx, cancel := context.WithCancel(context.Background())
		ended := make(chan error)
		go func() { ended <- server.InCluster(ctx, config, part) }()
		stop := sync.OnceFunc(func() {
			cancel()
			assert.NoError(t, <-ended)
		})
		t.Cleanup(stop)
		members = append(members, member{"http://" + config.Web.Address, peer.Address, stop})
	}
	return members
}

func watchesACluster(browser context.Context, t *testing.T) {
	members, leader := startCluster(t), 0
	require.Eventually(t, func() bool {
		leader = (leader + 1) % len(members)
		response, err := http.Get(members[leader].url + "/readyz") //nolint:noctx // the wait is bounded
		return err == nil && response.Body.Close() == nil && response.StatusCode == http.StatusOK
	}, patience, 20*time.Millisecond)
	p := logIn(browser, t, members[leader].url, web.Token(server.FirstOperator, webtest.Secret))
	p.click("#tab-health")
	p.see("#node", "leader", "Raft term")
	p.see("#cluster tr", members[leader].address, "voter", "leader")
	stays, leaves := members[(leader+1)%3], members[(leader+2)%3]
	p.see("#cluster tr", stays.address, "voter", "following")
	p.see("#cluster tr", leaves.address, "voter", "following")
	leaves.stop()
	p.see("#cluster tr", leaves.address, "silent")
	p.see("#cluster tr", stays.address, "following")
}
