package web

import (
	"fmt"
	"net/http"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/promhttp"

	"github.com/tenor/tenor/internal/output/meter"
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
	out.gauge("tenor_http_connections", "Open HTTP connections.", uint64(s.connections.Load()), nil)
	var ready, waiting, capacity uint64
	if t := s.term.Load(); t != nil && s.readiness().Ready {
		ready = 1
		waiting, capacity = t.node.Backlog()
	}
	out.gauge("tenor_ready", "1 if the node takes commands.", ready, nil)
	out.gauge("tenor_ring_depth_bytes", "Commands that wait in the input ring.", waiting, nil)
	out.gauge("tenor_ring_capacity_bytes", "The size of the input ring, or 0 on a follower.", capacity, nil)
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
	out.gauge("tenor_cluster_term", "The Raft term.", status.Term, nil)
	out.gauge("tenor_cluster_leader", "The leader's number, or 0 if none is known.", uint64(status.Leader), nil)
	out.gauge("tenor_cluster_committed_seq", "The last command that this node knows to be committed.", committed, nil)
	if len(status.Progress) == 0 {
		out.gauge(lag, lagHelp, committed-min(committed, uint64(status.Applied)), prometheus.Labels{"node": fmt.Sprint(status.ID)})
	}
	for id, p := range status.Progress {
		node := prometheus.Labels{"node": fmt.Sprint(id)}
		out.gauge(lag, lagHelp, committed-min(committed, uint64(p.Applied)), node)
		out.gauge("tenor_replica_lag_entries", "Entries of the leader's log that a node has yet to store.", p.Behind, node)
	}
}

type scrape chan<- prometheus.Metric

func (s scrape) gauge(name, help string, value uint64, labels prometheus.Labels) {
	s <- prometheus.MustNewConstMetric(prometheus.NewDesc(name, help, nil, labels), prometheus.GaugeValue, float64(value))
}

func (s scrape) histogram(name, help string, h *meter.Histogram) {
	reading, buckets := h.Read(), map[float64]uint64{}
	for bound, count := range reading.Cumulative() {
		buckets[bound.Seconds()] = count
	}
	s <- prometheus.MustNewConstHistogram(prometheus.NewDesc(name, help, nil, nil), reading.Count(), reading.Seconds(), buckets)
}
