package bank

import (
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"net"
	"net/http"
	"strings"
	"sync"

	"trigate/internal/bank/api"
	"trigate/internal/bank/config"
	"trigate/internal/bank/geoip"
	"trigate/internal/bank/handoff"
	"trigate/internal/bank/passkey"
	"trigate/internal/bank/web"
	"trigate/internal/bank/web/dashboard"
	"trigate/internal/bank/web/phone"
)

// Serve answers kiosks and channels over mTLS, serves the pages and metrics if the settings ask for them, and runs
// the background jobs. When ctx ends, it lets work under way finish and returns nil. It does the same when the
// bank's keys change, but returns ErrKeyChanged. It closes the listener.
func (b *Bank) Serve(ctx context.Context, listener net.Listener) error {
	defer listener.Close()
	if _, err := b.Monitor.Server.Current(); err != nil {
		return err
	}
	if path := b.Settings.Risk.GeoIP; path != "" {
		var err error
		if b.Fraud.GeoIP, err = geoip.Open(path); err != nil {
			return fmt.Errorf("risk.geoip: %w", err)
		}
		defer b.Fraud.GeoIP.Close()
	}
	if err := b.Accounts.Start(ctx); err != nil {
		return err
	}
	for _, warning := range b.Settings.Notify.Warnings() {
		b.Log.Warn("a setting is unsafe", "warning", warning)
	}
	routes := api.Handler(b.routes(), api.Options{
		IdentifyKiosk:   b.Fleet.IdentifyKiosk,
		IdentifyChannel: b.Fleet.IdentifyChannel,
		IdentifyStaff:   b.Staff.Authenticate,
		Log:             b.Log,
		Now:             b.Now,
		Metrics:         b.Metrics,
		KioskRate:       b.Settings.Requests.Kiosk,
		ChannelRate:     b.Settings.Requests.Channel,
	})

	instance := b.Monitor.NewInstance()
	defer instance.Leave()
	var background sync.WaitGroup
	defer background.Wait()
	ctx, stop := context.WithCancelCause(ctx)
	defer stop(nil)
	if err := b.startPages(ctx, &background); err != nil {
		return err
	}
	if err := b.startMonitor(ctx, &background, routes); err != nil {
		return err
	}
	b.Log.Info("listening", "address", listener.Addr().String())
	b.startJobs(ctx, &background)
	background.Go(func() { instance.KeepReporting(ctx) })
	background.Go(func() { b.Monitor.WatchCertificates(ctx) })
	background.Go(func() {
		if b.Keys.AwaitChange(ctx) {
			stop(ErrKeyChanged)
		}
	})
	err := api.Serve(ctx, tls.NewListener(listener, b.Monitor.Server.TLSConfig(b.Monitor.CertificateNow)), routes, b.Log)
	if errors.Is(context.Cause(ctx), ErrKeyChanged) {
		return errors.Join(ErrKeyChanged, err)
	}
	return err
}

// startPages serves the dashboard and, if passkeys are on, the phone's page.
func (b *Bank) startPages(ctx context.Context, background *sync.WaitGroup) error {
	site := b.Settings.Web
	if !site.On() {
		return nil
	}
	if err := site.CheckHost(); err != nil {
		b.Log.Error("browsers will refuse the pages", "error", err)
	}
	listener, err := web.Listen(site, b.Log)
	if err != nil {
		return err
	}
	if host, anyPort := strings.CutSuffix(site.Origin(), ":0"); anyPort {
		port, _ := config.Port(listener.Addr().String())
		site.URL = host + ":" + port
	}
	mux := http.NewServeMux()
	if site.HasPasskeys() {
		party, err := passkey.NewRelyingParty(b.Settings.Name, site.Domain(), site.Origin())
		if err != nil {
			return errors.Join(err, listener.Close())
		}
		phone.Add(mux, handoff.Phone{Service: b.Handoffs, Party: party}, b.Log)
	}
	dashboard.Add(mux, dashboard.Services{Staff: b.Staff, Office: b.BackOffice, Fraud: b.Fraud, Fleet: b.Fleet}, dashboard.Options{
		Site: site, Name: b.Settings.Name, Currency: b.Settings.Currency, Policy: b.Settings.Risk.Policy, Zone: b.Zone, Now: b.Now, Log: b.Log,
	})
	b.pagesURL.Store(new(site.Origin()))
	b.Log.Info("serving pages", "address", listener.Addr().String(), "url", site.Origin())
	background.Go(func() {
		if err := api.Serve(ctx, listener, web.Guard(site, b.Now, mux), b.Log); err != nil {
			b.Log.Error("cannot serve pages", "error", err)
		}
	})
	return nil
}

// PagesURL returns the origin of the pages, and is empty until they are served. A port of 0 in the settings becomes the real one.
func (b *Bank) PagesURL() string {
	if url := b.pagesURL.Load(); url != nil {
		return *url
	}
	return ""
}

// startMonitor serves the metrics and the health routes in plain HTTP.
func (b *Bank) startMonitor(ctx context.Context, background *sync.WaitGroup, routes http.Handler) error {
	if b.Settings.Monitor.Listen == "" {
		return nil
	}
	listener, err := net.Listen("tcp", b.Settings.Monitor.Listen)
	if err != nil {
		return fmt.Errorf("%w; stop whatever holds that address, or change monitor.listen", err)
	}
	handler := b.Monitor.Handler(b.Metrics, routes)
	b.Log.Info("serving metrics", "address", listener.Addr().String())
	background.Go(func() {
		if err := api.Serve(ctx, listener, handler, b.Log); err != nil {
			b.Log.Error("cannot serve metrics", "error", err)
		}
	})
	return nil
}
