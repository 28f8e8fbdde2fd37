// Package monitor reports the health of the bank and its kiosks, to load balancers and to Prometheus.
package monitor

import (
	"context"
	"net/http"
	"slices"
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/collectors"
	"github.com/prometheus/client_golang/prometheus/promhttp"

	"trigate/internal/bank/api"
	"trigate/internal/bank/database"
	"trigate/internal/bank/pki"
	"trigate/internal/bank/txn"
	"trigate/internal/wire"
)

// probeWait is how long the database has to answer a health check or a scrape.
const probeWait = 3 * time.Second

var (
	databaseUp           = prometheus.NewDesc("trigate_database_up", "1 if the database answered this scrape.", nil, nil)
	notificationsWaiting = prometheus.NewDesc("trigate_alerts_waiting", "Notifications that are yet to be sent.", nil, nil)
	coreUp               = prometheus.NewDesc("trigate_core_up", "1 if this instance is signed on to the core. It is absent if the bank has none.", nil, nil)
	unsettled            = prometheus.NewDesc("trigate_payments_unsettled", "Payments whose outcome is open.", []string{"status"}, nil)
	unsettledAge         = prometheus.NewDesc("trigate_payments_unsettled_age_seconds", "How long the oldest of them has been so.", []string{"status"}, nil)
	kioskSeen            = prometheus.NewDesc("trigate_kiosk_seen_timestamp_seconds", "When a kiosk last reported.", []string{"kiosk"}, nil)
	kioskOutbox          = prometheus.NewDesc("trigate_kiosk_outbox", "The items in the kiosk's outbox at its last report.", []string{"kiosk"}, nil)
	kioskFailing         = prometheus.NewDesc("trigate_kiosk_failing", "1 if that part of the kiosk was failing at its last report.", []string{"kiosk", "part"}, nil)
	certificateExpiry    = prometheus.NewDesc("trigate_certificate_expiry_timestamp_seconds", "When a certificate expires.", []string{"kind", "name"}, nil)
	certificateDue       = prometheus.NewDesc("trigate_certificate_due_timestamp_seconds", "When a certificate should have been replaced.", []string{"kind", "name"}, nil)
)

// Service answers health checks. It is also a prometheus.Collector, which reads
// the database at each scrape so that every instance gives the same figures.
type Service struct {
	*txn.Runner
	// CoreAway reports whether this instance's link to the core is down.
	CoreAway func() bool
	// Server holds the certificate that this instance serves.
	Server *pki.Server
	// CertificateNow is the clock by which certificates are issued and judged.
	CertificateNow func() time.Time
}

// Alive succeeds while the program runs.
func (s *Service) Alive(context.Context, api.Caller) (wire.Done, error) { return wire.Done{}, nil }

// Ready succeeds while the database answers too, and kiosks can accept this instance's certificate.
func (s *Service) Ready(ctx context.Context, _ api.Caller) (wire.Done, error) {
	ctx, cancel := context.WithTimeout(ctx, probeWait)
	defer cancel()
	if err := s.DB.Ping(ctx); err != nil {
		s.Log.Error("the database does not answer", "error", err)
		return wire.Done{}, wire.Refuse(wire.Busy)
	}
	if err := s.CheckServer(ctx); err != nil {
		s.Log.Error("kiosks cannot use this instance", "error", err)
		return wire.Done{}, wire.Refuse(wire.Busy)
	}
	return wire.Done{}, nil
}

// Handler adds the process's and the fleet's metrics to a registry, and serves it. It passes the two health routes on to routes.
func (s *Service) Handler(registry *prometheus.Registry, routes http.Handler) http.Handler {
	registry.MustRegister(collectors.NewGoCollector(), collectors.NewProcessCollector(collectors.ProcessCollectorOpts{}), s)
	mux := http.NewServeMux()
	mux.Handle("GET /metrics", promhttp.HandlerFor(registry, promhttp.HandlerOpts{MaxRequestsInFlight: 4, ErrorHandling: promhttp.ContinueOnError}))
	mux.Handle(string(wire.GetAlive), routes)
	mux.Handle(string(wire.GetReady), routes)
	return mux
}

// Describe implements prometheus.Collector.
func (s *Service) Describe(out chan<- *prometheus.Desc) {
	for _, desc := range []*prometheus.Desc{databaseUp, notificationsWaiting, coreUp, unsettled, unsettledAge, kioskSeen, kioskOutbox, kioskFailing, certificateExpiry, certificateDue} {
		out <- desc
	}
}

// Collect implements prometheus.Collector.
func (s *Service) Collect(out chan<- prometheus.Metric) {
	gauge := func(desc *prometheus.Desc, value float64, labels ...string) {
		out <- prometheus.MustNewConstMetric(desc, prometheus.GaugeValue, value, labels...)
	}
	if s.Settings.HasCore() {
		gauge(coreUp, oneIf(!s.CoreAway()))
	}
	figures, err := s.read()
	gauge(databaseUp, oneIf(err == nil))
	own, _ := s.OwnCertificates() // WatchCertificates logs a file that cannot be read
	for _, c := range append(own, figures.clients...) {
		gauge(certificateExpiry, float64(c.Expires.Unix()), string(c.Kind), c.Name)
		gauge(certificateDue, float64(c.Due.Unix()), string(c.Kind), c.Name)
	}
	if err != nil {
		return
	}
	gauge(notificationsWaiting, float64(figures.waiting))
	for _, status := range slices.DeleteFunc(wire.PaymentStatuses(), func(s wire.PaymentStatus) bool { return !s.Unsettled() }) {
		sum := database.PaymentSum{Oldest: s.Now()}
		if at := slices.IndexFunc(figures.open, func(sum database.PaymentSum) bool { return sum.Status == status }); at >= 0 {
			sum = figures.open[at]
		}
		gauge(unsettled, float64(sum.Count), string(status))
		gauge(unsettledAge, s.Now().Sub(sum.Oldest).Truncate(time.Second).Seconds(), string(status))
	}
	for _, kiosk := range figures.kiosks {
		if !kiosk.Revoked.IsZero() || kiosk.Seen.IsZero() {
			continue
		}
		gauge(kioskSeen, float64(kiosk.Seen.Unix()), kiosk.Name)
		gauge(kioskOutbox, float64(kiosk.Health.Outbox), kiosk.Name)
		gauge(kioskFailing, oneIf(kiosk.Health.Camera == wire.Failing), kiosk.Name, "camera")
		gauge(kioskFailing, oneIf(kiosk.Health.Modem == wire.Failing), kiosk.Name, "modem")
	}
}

// figures is what one scrape reads from the database.
type figures struct {
	waiting int
	open    []database.PaymentSum
	kiosks  []database.Kiosk
	clients []Expiry
}

func (s *Service) read() (f figures, err error) {
	ctx, cancel := context.WithTimeout(context.Background(), probeWait)
	defer cancel()
	db := s.DB.Read(ctx)
	if f.waiting, err = db.NotificationsWaiting(); err != nil {
		return f, err
	}
	if f.open, err = db.PaymentSums(database.PaymentFilter{Open: true}); err != nil {
		return f, err
	}
	if f.clients, err = s.clientCertificates(db); err != nil {
		return f, err
	}
	f.kiosks, err = db.Kiosks()
	return f, err
}

func oneIf(condition bool) float64 {
	if condition {
		return 1
	}
	return 0
}
