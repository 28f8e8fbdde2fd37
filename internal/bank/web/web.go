// Package web is what the phone's pages and the dashboard share: their listener, the
// rules that every request must meet, and the style sheet. Nothing is loaded from outside.
package web

import (
	"crypto/tls"
	_ "embed"
	"fmt"
	"io"
	"log/slog"
	"net"
	"net/http"
	"net/netip"
	"strings"
	"time"

	"trigate/internal/bank/rates"
)

// MaxBody is the most bytes in any request.
const MaxBody = 64 << 10

// policy is the content security policy. It allows no inline script or style, and no text to become markup in a script.
const policy = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; " +
	"form-action 'self'; base-uri 'none'; frame-ancestors 'none'; require-trusted-types-for 'script'"

var (
	//go:embed static/base.css
	baseStyle string
	//go:embed static/icon.svg
	icon string
)

// Listen opens the pages' listener, with TLS unless they are on localhost. A fault in the certificate
// is only logged, so that it cannot keep the bank from serving its kiosks.
func Listen(s Settings, log *slog.Logger) (net.Listener, error) {
	listener, err := net.Listen("tcp", s.Listen)
	if err != nil {
		return nil, fmt.Errorf("%w; stop whatever holds that address, or change web.listen", err)
	}
	if !s.Secure() {
		return listener, nil
	}
	files := &certificateFiles{Settings: s, log: log}
	_, _ = files.get(nil) // logs any fault now, before a phone meets it
	return tls.NewListener(listener, &tls.Config{MinVersion: tls.VersionTLS12, GetCertificate: files.get}), nil
}

// Guard adds the shared files to pages, and holds every request to the same rules.
func Guard(s Settings, now func() time.Time, pages *http.ServeMux) http.Handler {
	pages.Handle("GET /static/base.css", File("text/css", baseStyle))
	pages.Handle("GET /static/icon.svg", File("image/svg+xml", icon))
	limiter, next := rates.New(s.Requests, now), http.NewCrossOriginProtection().Handler(http.MaxBytesHandler(pages, MaxBody))
	_, host, _ := strings.Cut(s.Origin(), "://")
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		for name, value := range map[string]string{
			"Content-Security-Policy": policy, "X-Content-Type-Options": "nosniff", "Referrer-Policy": "same-origin", "Cache-Control": "no-store",
			"Cross-Origin-Opener-Policy": "same-origin", "Cross-Origin-Resource-Policy": "same-origin",
		} {
			w.Header().Set(name, value)
		}
		if s.Secure() {
			w.Header().Set("Strict-Transport-Security", "max-age=31536000")
		}
		switch {
		case !limiter.AllowsAddress(Address(r)):
			w.Header().Set("Retry-After", "1")
			http.Error(w, "Too many requests came at once. Try again in a moment.", http.StatusTooManyRequests)
		case !strings.EqualFold(strings.TrimSuffix(r.Host, ":443"), host): // such as a name that was rebound to this address
			http.Error(w, "These pages are at "+s.Origin()+".", http.StatusMisdirectedRequest)
		default:
			next.ServeHTTP(w, r)
		}
	})
}

// File serves text that is built into the program.
func File(contentType, content string) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		w.Header().Set("Content-Type", contentType+"; charset=utf-8")
		_, _ = io.WriteString(w, content) // the browser has gone
	})
}

// Address returns the caller's IP address. It never trusts a header for it.
func Address(r *http.Request) netip.Addr {
	remote, _ := netip.ParseAddrPort(r.RemoteAddr)
	return remote.Addr().Unmap().WithZone("")
}
