package web_test

import (
	"net/http"
	"os"
	"regexp"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"github.com/tidwall/gjson"

	"github.com/tenor/tenor/internal/gateway/web"
	"github.com/tenor/tenor/internal/store/cluster"
	"github.com/tenor/tenor/internal/store/cluster/replica"
	"github.com/tenor/tenor/internal/store/node"
)

// twoNodes has committed 10 commands, of which node 2 has applied 7.
type twoNodes struct{}

func (twoNodes) LeaderURL() string { return "http://127.0.0.1:7481" }

func (twoNodes) LeaderAddress() string { return "127.0.0.1:7401" }

func (twoNodes) Status() cluster.Answer {
	return cluster.Answer{
		Status:   replica.Status{ID: 1, Leader: 1, Term: 3, Committed: 10, Applied: 10},
		Progress: map[replica.NodeID]replica.Progress{1: {Applied: 10}, 2: {Applied: 7, Behind: 2}},
		Rules:    node.RuleStatus{Version: 1, Newest: 2, Members: node.Support{1: 2, 2: 1}},
	}
}

func scrapeAll(t *testing.T) string {
	v, ann := start(t)
	v.Node.Meters().Storage.NoteBackup(7, time.Hour)
	_, text := serveAgain(v, ann, web.Config{Cluster: twoNodes{}}).do("GET", "/metrics", "")
	return text
}

func TestEveryMetricOfAnAlertIsServed(t *testing.T) {
	rules, err := os.ReadFile("../../../examples/alerts.yml")
	require.NoError(t, err)
	text, names := scrapeAll(t), regexp.MustCompile(`tenor_\w+`).FindAllString(string(rules), -1)
	require.NotEmpty(t, names)
	for _, name := range names {
		assert.Regexp(t, `(?m)^`+name+`[ {]`, text)
	}
}

// Dashboards and alerts rely on these, so the list may only grow.
func TestTheMetricsKeepTheirNames(t *testing.T) {
	text := scrapeAll(t)
	var served []string
	for _, line := range regexp.MustCompile(`(?m)^# TYPE (.*)$`).FindAllStringSubmatch(text, -1) {
		served = append(served, line[1])
	}
	assert.ElementsMatch(t, []string{
		"tenor_command_latency_seconds histogram", "tenor_journal_sync_seconds histogram", "tenor_ring_depth_bytes gauge", "tenor_ring_capacity_bytes gauge",
		"tenor_replica_lag_commands gauge", "tenor_replica_lag_entries gauge", "tenor_cluster_term gauge", "tenor_cluster_leader gauge",
		"tenor_cluster_committed_seq gauge", "tenor_ready gauge", "tenor_http_connections gauge",
		"tenor_rules_version gauge", "tenor_rules_newest_version gauge", "tenor_rules_available_version gauge", "tenor_replica_rules_version gauge",
		"tenor_disk_free_bytes gauge", "tenor_disk_size_bytes gauge", "tenor_journal_size_bytes gauge", "tenor_journal_restart_bytes gauge",
		"tenor_journal_checks_total counter", "tenor_journal_damaged_seq gauge", "tenor_backup_age_seconds gauge", "tenor_backup_seq gauge",
		"tenor_clock_offset_seconds gauge", "tenor_clock_ignored_leap_seconds gauge",
		"tenor_orders_total counter", "tenor_trades_total counter", "tenor_refusals_total counter",
	}, served)
	assert.Regexp(t, `\ntenor_backup_age_seconds 36\d\d\b`, text)
	assert.Contains(t, text, `tenor_replica_lag_commands{node="2"} 3`)
	assert.Contains(t, text, `tenor_replica_lag_entries{node="2"} 2`)
	assert.Contains(t, text, `tenor_replica_rules_version{node="2"} 1`)
	assert.Contains(t, text, "\ntenor_rules_version 1\n")
	assert.Contains(t, text, "\ntenor_rules_newest_version 2\n")
	assert.Contains(t, text, "\ntenor_rules_available_version 0\n")
}

func TestAFollowerNamesItsLeader(t *testing.T) {
	server, err := web.Listen(web.Config{Address: "127.0.0.1:0", Meters: new(node.Meters), Cluster: twoNodes{}})
	require.NoError(t, err)
	defer func() { assert.NoError(t, server.Close()) }()
	anyone := caller{t, server.URL(), "any:one"}
	status, text := anyone.do("GET", "/readyz", "")
	assert.Equal(t, http.StatusServiceUnavailable, status)
	assert.JSONEq(t, `{"ready":false,"role":"follower","leader_address":"127.0.0.1:7401","leader_url":"http://127.0.0.1:7481"}`, text)
	_, text = anyone.do("GET", "/v1/me", "")
	assert.Equal(t, `["not_leader","127.0.0.1:7401","http://127.0.0.1:7481"]`, gjson.Get(text, "error.[code,leader_address,leader_url]").Raw)
}
