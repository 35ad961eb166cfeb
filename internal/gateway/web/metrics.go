package web

import (
	"fmt"
	"net/http"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/promhttp"

	"github.com/tenor/tenor/internal/output/meter"
	"github.com/tenor/tenor/internal/store/node"
)

const maxScrapes = 4

// metrics leaves out the Go runtime's, since reading some of those stops every goroutine.
func (s *Server) metrics() http.HandlerFunc {
	registry := prometheus.NewRegistry()
	registry.MustRegister(collector{s})
	return promhttp.HandlerFor(registry, promhttp.HandlerOpts{MaxRequestsInFlight: maxScrapes, Timeout: s.config.limits.write}).ServeHTTP
}

// collector reads the order path's counters when it is scraped.
type collector struct{ server *Server }

// Describe names nothing in advance, since what there is depends on the node's role.
func (collector) Describe(chan<- *prometheus.Desc) {}

func (c collector) Collect(metrics chan<- prometheus.Metric) {
	s, out := c.server, scrape(metrics)
	out.histogram("tenor_command_latency_seconds", "From a command's receipt until its events are published.", &s.config.Meters.Latency)
	out.histogram("tenor_journal_sync_seconds", "The time to make a batch durable, in a cluster on a majority.", &s.config.Meters.Sync)
	out.gauge("tenor_http_connections", "Open HTTP connections.", uint64(s.connections.count()), nil)
	var ready, waiting, capacity uint64
	if t := s.term.Load(); t != nil && s.readiness().Ready {
		ready = 1
		waiting, capacity = t.node.Backlog()
		if s.config.Cluster == nil {
			out.rules(t.node.RuleStatus())
		}
	}
	out.gauge("tenor_ready", "1 if the node takes commands.", ready, nil)
	out.gauge("tenor_ring_depth_bytes", "Commands that wait in the input ring.", waiting, nil)
	out.gauge("tenor_ring_capacity_bytes", "The size of the input ring, or 0 on a follower.", capacity, nil)
	out.storage(s.config.Meters.Storage.Status())
	out.clocks(s.config.Meters.Clock.Load())
	out.activity(&s.config.Meters.Activity)
	c.collectCluster(out)
}

func (c collector) collectCluster(out scrape) {
	const lag, lagHelp = "tenor_replica_lag_commands", "Committed commands that a node has yet to apply. A leader reports every node's."
	if c.server.config.Cluster == nil {
		out.gauge(lag, lagHelp, 0, nil)
		return
	}
	status := c.server.config.Cluster.Status()
	committed := uint64(status.Committed)
	out.rules(status.Rules)
	out.gauge("tenor_cluster_term", "The Raft term.", status.Term, nil)
	out.gauge("tenor_cluster_leader", "The leader's number, or 0 if none is known.", uint64(status.Leader), nil)
	out.gauge("tenor_cluster_committed_seq", "The last command that this node knows to be committed.", committed, nil)
	if len(status.Progress) == 0 {
		out.gauge(lag, lagHelp, committed-min(committed, uint64(status.Applied)), prometheus.Labels{"node": fmt.Sprint(status.ID)})
	}
	for id, p := range status.Progress {
		member := prometheus.Labels{"node": fmt.Sprint(id)}
		out.gauge(lag, lagHelp, committed-min(committed, uint64(p.Applied)), member)
		out.gauge("tenor_replica_lag_entries", "Entries of the leader's log that a node has yet to store.", p.Behind, member)
	}
}

type scrape chan<- prometheus.Metric

func (s scrape) gauge(name, help string, value uint64, labels prometheus.Labels) {
	s <- prometheus.MustNewConstMetric(prometheus.NewDesc(name, help, nil, labels), prometheus.GaugeValue, float64(value))
}

func (s scrape) rules(status node.RuleStatus) {
	s.gauge("tenor_rules_version", "The venue's rule version.", uint64(status.Version), nil)
	s.gauge("tenor_rules_newest_version", "The newest rule version that this node's program has.", uint64(status.Newest), nil)
	s.gauge("tenor_rules_available_version", "The later rule version that upgrade_rules could bring now, or 0.", uint64(status.Available), nil)
	for id, version := range status.Members {
		s.gauge("tenor_replica_rules_version", "The newest rule version that a node can follow, or 0 if it is not being heard.",
			uint64(version), prometheus.Labels{"node": fmt.Sprint(id)})
	}
}

func (s scrape) histogram(name, help string, h *meter.Histogram) {
	reading, buckets := h.Read(), map[float64]uint64{}
	for bound, count := range reading.Cumulative() {
		buckets[bound.Seconds()] = count
	}
	s <- prometheus.MustNewConstHistogram(prometheus.NewDesc(name, help, nil, nil), reading.Count(), reading.Seconds(), buckets)
}
