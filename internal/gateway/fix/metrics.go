package fix

import (
	"net/http"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/promauto"
	"github.com/prometheus/client_golang/prometheus/promhttp"
)

type metrics struct {
	registry *prometheus.Registry

	received, sent, garbled, rejects, refusals prometheus.Counter
	resends, refusedLogons, outages            prometheus.Counter
	syncs                                      prometheus.Histogram
}

func newMetrics(g *Gateway) *metrics {
	registry := prometheus.NewRegistry()
	add := promauto.With(registry)
	counter := func(name, help string) prometheus.Counter {
		return add.NewCounter(prometheus.CounterOpts{Name: "tenor_fix_" + name + "_total", Help: help})
	}
	gauge := func(name, help string, value func() int) {
		add.NewGaugeFunc(prometheus.GaugeOpts{Name: "tenor_fix_" + name, Help: help}, func() float64 { return float64(value()) })
	}
	gauge("sessions", "Sessions that have a connection.", func() int { return len(g.connections()) })
	gauge("store_bytes", "The size of the sessions' records on disk.", func() int { return int(g.db.Metrics().DiskSpaceUsage()) })
	return &metrics{
		registry:      registry,
		received:      counter("messages_received", "Whole messages from sessions that are logged on."),
		sent:          counter("messages_sent", "Messages to them, resent ones included."),
		garbled:       counter("garbled", "Pieces of input that were ignored."),
		rejects:       counter("session_rejects", "Messages that got a Reject."),
		refusals:      counter("refusals", "Requests that the gateway or the venue refused."),
		resends:       counter("resends", "Resends that peers asked for."),
		refusedLogons: counter("logons_refused", "Logons that were refused."),
		outages:       counter("venue_outages", "Times that a session lost its connection to the venue."),
		syncs: add.NewHistogram(prometheus.HistogramOpts{
			Name: "tenor_fix_sync_seconds", Help: "The time to make a session's records durable.", Buckets: prometheus.ExponentialBuckets(50e-6, 2, 16),
		}),
	}
}

func (g *Gateway) serveMetrics() error {
	if g.config.Metrics == "" {
		return nil
	}
	listener, err := g.listen(g.config.Metrics, g.config.TLS)
	if err != nil {
		return err
	}
	routes := http.NewServeMux()
	routes.Handle("GET /metrics", promhttp.HandlerFor(g.metrics.registry, promhttp.HandlerOpts{}))
	g.config.Logger.Info("serving the FIX gateway's metrics", "address", listener.Addr().String())
	g.serveHTTP(listener, routes)
	return nil
}
