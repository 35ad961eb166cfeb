package browser_test

import (
	"context"
	"io"
	"log"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"net/http/httputil"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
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

func (m member) leads() bool {
	response, err := http.Get(m.url + "/readyz") //nolint:noctx // the node bounds the wait
	return err == nil && response.Body.Close() == nil && response.StatusCode == http.StatusOK
}

func watchesACluster(browser context.Context, t *testing.T) {
	members := startCluster(t)
	var leader atomic.Int64
	findLeader := func() bool {
		place := slices.IndexFunc(members, member.leads)
		if place >= 0 {
			leader.Store(int64(place))
		}
		return place >= 0
	}
	// A load balancer, since a busy machine may change the leader at any time.
	balancer := httptest.NewServer(&httputil.ReverseProxy{ErrorLog: log.New(io.Discard, "", 0), Rewrite: func(r *httputil.ProxyRequest) {
		for strings.HasPrefix(r.In.URL.Path, "/v1/") && !findLeader() && r.In.Context().Err() == nil {
			time.Sleep(50 * time.Millisecond)
		}
		r.Out.URL.Scheme, r.Out.URL.Host, _ = strings.Cut(members[leader.Load()].url, "://")
	}})
	t.Cleanup(balancer.Close)
	require.Eventually(t, findLeader, patience, 50*time.Millisecond)
	p := logIn(browser, t, balancer.URL, web.Token(server.FirstOperator, webtest.Secret))
	p.click("#tab-health")
	p.see("#node", "leader", "Raft term")
	states := func(want string) {
		p.until(want, `[...document.querySelectorAll("#cluster tbody tr")].map((row) => row.cells[2].textContent + " " + row.cells[3].textContent).sort().join(", ") === `+literal(want)+` ? "seen" : ""`)
	}
	states("voter following, voter following, voter leader")
	follower := members[(leader.Load()+1)%3]
	follower.stop()
	p.see("#cluster tr", follower.address, "silent")
	states("voter following, voter leader, voter silent")
}
