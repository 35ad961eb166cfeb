//go:build unix

package main

import (
	"io"
	"net/http"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tenor/tenor/internal/check/drill"
	"github.com/tenor/tenor/internal/gateway/web"
)

// callAPI posts if it has a body, and always gives the same key.
func callAPI(t *testing.T, url, token, body string) (int, string) {
	method := http.MethodGet
	if body != "" {
		method = http.MethodPost
	}
	r, err := http.NewRequestWithContext(t.Context(), method, url, strings.NewReader(body))
	require.NoError(t, err)
	r.Header = http.Header{"Authorization": {"Bearer " + token}, "Idempotency-Key": {"the key"}}
	response, err := http.DefaultClient.Do(r)
	require.NoError(t, err)
	defer func() { _ = response.Body.Close() }()
	text, err := io.ReadAll(response.Body)
	require.NoError(t, err)
	return response.StatusCode, string(text)
}

func urlOf(n *drill.Node) string {
	return regexp.MustCompile(`HTTP API at (\S+)`).FindStringSubmatch(n.Output())[1]
}

func TestClusterKeepsAnIdempotencyKeyThroughAFailover(t *testing.T) {
	s := startSite(t)
	// A busy machine may change the leader at any time.
	askLeader := func(path, token, body string) (leader *drill.Node, text string) {
		s.eventually("the leader answers "+path, func() bool {
			var status int
			leader = s.leader()
			status, text = callAPI(t, urlOf(leader)+path, token, body)
			return status == http.StatusOK
		})
		return leader, text
	}
	desk := web.Token("desk", deskSecret)
	leader, first := askLeader("/v1/commands", desk, orderLine(1))
	require.Contains(t, first, `"accepted"`)

	s.eventually("a follower names the leader", func() bool {
		leader = s.leader()
		url := urlOf(s.others(leader)[0])
		alive, _ := callAPI(t, url+"/healthz", "", "")
		ready, readiness := callAPI(t, url+"/readyz", "", "")
		served, refusal := callAPI(t, url+"/v1/me", desk, "")
		_, metrics := callAPI(t, url+"/metrics", "", "")
		named := `"leader_address":"` + leader.Address + `","leader_url":"` + urlOf(leader) + `"`
		return alive == 200 && ready == 503 && served == 503 && strings.Contains(readiness, named) && strings.Contains(refusal, named) &&
			strings.Contains(metrics, "tenor_replica_lag_commands{node=")
	})

	leader.Kill()
	_, again := askLeader("/v1/commands", desk, orderLine(1))
	assert.Equal(t, first, again)
	_, usage := askLeader("/v1/usage?participant=A", desk, "")
	assert.Contains(t, usage, `"entries":1,`)
	_, status := askLeader("/v1/status", web.Token(firstOperator, s.OperatorSecret), "")
	assert.Contains(t, status, `"entries_behind"`)
}

func TestAnOperatorManagesUsersAndSeesTheStatus(t *testing.T) {
	server := start(t, "serve", "--data", t.TempDir(), "--listen", "127.0.0.1:0", "--http", "127.0.0.1:0")
	t.Setenv("TENOR_USER", "operator")
	t.Setenv("TENOR_SECRET", server.await(t, `shown only now: (\S+)`)[0])
	url := server.await(t, `HTTP API at (\S+)`)[0]
	t.Setenv("TENOR_URL", url)
	succeed(t, alwaysOpen+`{"type":"halt_market","market":"M"}`, "send", "--address", server.await(t, `listening on (\S+)`)[0], "-")
	assert.Regexp(t, `(?s)node +single.*market M +halted`, succeed(t, "", "status"))

	newSecret := func(args ...string) string {
		return regexp.MustCompile(`only now: (\S+)`).FindStringSubmatch(succeed(t, "", append([]string{"user", "set"}, args...)...))[1]
	}
	token := web.Token("a:b c", newSecret("a:b c", "--role", "trader", "--participant", "A"))
	assert.Regexp(t, `a:b c +trader +A`, succeed(t, "", "user", "list"))
	succeed(t, "", "user", "set", "a:b c", "--role", "read_only", "--keep-secret")
	_, me := callAPI(t, url+"/v1/me", token, "")
	assert.Contains(t, me, `"role":"read_only"`)

	t.Setenv("TENOR_SECRET", newSecret("operator", "--role", "operator"))
	succeed(t, "", "user", "remove", "a:b c")
	assert.JSONEq(t, `{"user":"operator","role":"operator"}`, succeed(t, "", "user", "list", "--json"))
	_, stderr, err := tenor("", "user", "remove", "operator")
	require.Error(t, err)
	assert.Contains(t, stderr, "remove_user was refused")
	server.interrupt(t)
}

func TestTheDemosLinksLogIn(t *testing.T) {
	demo := start(t, "demo", "--listen", "127.0.0.1:0", "--http", "127.0.0.1:0")
	for _, role := range []string{"trader", "operator"} {
		link := demo.await(t, role+` +(\S+)/#token=(\S+)`)
		_, me := callAPI(t, link[0]+"/v1/me", link[1], "")
		assert.Contains(t, me, `"role":"`+role+`"`)
	}
	demo.interrupt(t)
}
