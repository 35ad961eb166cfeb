package web_test

import (
	"bufio"
	"net/http"
	"net/http/httptest"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tenor/tenor/internal/gateway/native"
	"github.com/tenor/tenor/internal/gateway/web"
)

func TestAStreamWorksOverTLSAndEndsWithTheLead(t *testing.T) {
	authority := httptest.NewUnstartedServer(nil)
	authority.EnableHTTP2 = true
	authority.StartTLS()
	defer authority.Close()
	v, ann := start(t)
	gateway, err := native.Listen(v.Node, native.Config{Address: "127.0.0.1:0", TLS: authority.TLS})
	require.NoError(t, err)
	defer func() { assert.NoError(t, gateway.Close()) }()
	server, err := web.Listen(web.Config{Address: "127.0.0.1:0", TLS: authority.TLS, Meters: v.Node.Meters()})
	require.NoError(t, err)
	defer func() { assert.NoError(t, server.Close()) }()
	stop := server.Lead(v.Node, gateway)

	request, err := http.NewRequestWithContext(t.Context(), "GET", server.URL()+"/v1/events", nil)
	require.NoError(t, err)
	request.Header.Set("Authorization", "Bearer "+ann.token)
	response, err := authority.Client().Do(request)
	require.NoError(t, err)
	defer func() { _ = response.Body.Close() }()
	stop()
	var lines []string
	for scanner := bufio.NewScanner(response.Body); scanner.Scan(); {
		lines = append(lines, scanner.Text())
	}
	assert.Subset(t, lines, []string{"event: heartbeat", "event: end"})
}
