package web

import (
	"context"
	"math"
	"net/http"
	"slices"
	"sync"
	"time"

	"github.com/tenor/tenor/internal/output/meter"
	"github.com/tenor/tenor/internal/store/cluster/replica"
	"github.com/tenor/tenor/internal/store/node"
	"github.com/tenor/tenor/unit"
)

type readiness struct {
	Ready     bool   `json:"ready"`
	Role      string `json:"role"`
	Leader    string `json:"leader_address,omitempty"` // for the native protocol
	LeaderURL string `json:"leader_url,omitempty"`
}

func (s *Server) readiness() readiness {
	t := s.term.Load()
	ready := t != nil
	if ready {
		select {
		case <-t.node.Done():
			ready = false
		default:
		}
	}
	switch {
	case s.config.Cluster == nil:
		return readiness{Ready: ready, Role: "single"}
	case ready:
		return readiness{Ready: true, Role: "leader"}
	}
	return s.following()
}

func (s *Server) following() readiness {
	return readiness{Role: "follower", Leader: s.config.Cluster.LeaderAddress(), LeaderURL: s.config.Cluster.LeaderURL()}
}

func (s *Server) serveHealth(w http.ResponseWriter, _ *http.Request) {
	writeJSON(w, http.StatusOK, s.readiness())
}

func (s *Server) serveReadiness(w http.ResponseWriter, request *http.Request) {
	r, status := s.readiness(), http.StatusOK
	if t := s.term.Load(); r.Role == "leader" && (t == nil || t.gateway.Confirm(request.Context()) != nil) {
		r = s.following()
	}
	if !r.Ready {
		status = http.StatusServiceUnavailable
	}
	writeJSON(w, status, r)
}

// Status is the answer of /v1/status.
type Status struct {
	Role string `json:"role"`
	moment
	UptimeSeconds uint64             `json:"uptime_seconds"`
	RingBytes     uint64             `json:"ring_depth_bytes"`
	RingCapacity  uint64             `json:"ring_capacity_bytes"`
	Rules         node.RuleStatus    `json:"rules,omitzero"`   // which the first release leaves out
	Storage       node.StorageStatus `json:"storage,omitzero"` // likewise
	Cluster       *clusterStatus     `json:"cluster,omitempty"`
}

type clusterStatus struct {
	replica.Status
	Progress map[replica.NodeID]replica.Progress `json:"progress,omitempty"`
}

func serveStatus(c *call) error {
	at, err := c.now()
	if err != nil {
		return err
	}
	s := c.server
	status := Status{Role: s.readiness().Role, moment: at, UptimeSeconds: uint64(time.Since(s.started).Seconds()), Rules: c.node.RuleStatus()}
	if status.Storage = c.node.Meters().Storage.Status(); status.Storage.Backup != nil {
		status.Storage.Backup.AgeSeconds = math.Round(status.Storage.Backup.AgeSeconds) // a generated client reads an integer
	}
	if status.RingBytes, status.RingCapacity = c.node.Backlog(); s.config.Cluster != nil {
		answer := s.config.Cluster.Status()
		status.Cluster = &clusterStatus{answer.Status, answer.Progress}
	}
	return c.answer(status)
}

// Percentiles are each rounded up to the bound of a histogram's bucket.
type Percentiles struct {
	Time  unit.Time `json:"time,omitempty"` // at which a second ended
	Count uint64    `json:"count"`
	P50   int64     `json:"p50_us"`
	P99   int64     `json:"p99_us"`
	P999  int64     `json:"p999_us"`
}

func percentilesOf(r meter.Reading, at unit.Time) Percentiles {
	return Percentiles{at, r.Count(), r.Quantile(0.5).Microseconds(), r.Quantile(0.99).Microseconds(), r.Quantile(0.999).Microseconds()}
}

// Latency is the answer of /v1/latency.
type Latency struct {
	Total   Percentiles   `json:"total"`
	Sync    Percentiles   `json:"sync"`
	Seconds []Percentiles `json:"seconds"`
}

func serveLatency(c *call) error {
	meters := c.server.config.Meters
	return c.answer(Latency{percentilesOf(meters.Latency.Read(), 0), percentilesOf(meters.Sync.Read(), 0), c.server.latencies.recent()})
}

const secondsKept = 300

// latencies holds each of the last seconds' percentiles.
type latencies struct {
	mutex   sync.Mutex
	seconds []Percentiles
}

func (l *latencies) sample(ctx context.Context, h *meter.Histogram) {
	ticker := time.NewTicker(time.Second)
	defer ticker.Stop()
	for before := h.Read(); ; {
		select {
		case <-ctx.Done():
			return
		case at := <-ticker.C:
			now := h.Read()
			l.add(percentilesOf(now.Since(before), unit.TimeOf(at)))
			before = now
		}
	}
}

func (l *latencies) add(second Percentiles) {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	l.seconds = append(slices.Delete(l.seconds, 0, max(0, len(l.seconds)+1-secondsKept)), second)
}

func (l *latencies) recent() []Percentiles {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	return append([]Percentiles{}, l.seconds...)
}
