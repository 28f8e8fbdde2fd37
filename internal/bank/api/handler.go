package api

import (
	"context"
	"crypto/x509"
	"log/slog"
	"net/http"
	"net/netip"
	"strings"
	"time"

	"github.com/prometheus/client_golang/prometheus"

	"trigate/internal/bank/database"
	"trigate/internal/bank/rates"
	"trigate/internal/wire"
)

// Options are a handler's surroundings. All are needed.
type Options struct {
	// These three are called on every request, so that a revocation holds on open connections too.
	IdentifyKiosk   func(context.Context, *x509.Certificate) (database.KioskID, error)
	IdentifyChannel func(context.Context, *x509.Certificate) (database.ChannelID, error)
	IdentifyStaff   func(context.Context, Caller) (database.Staff, error)

	Log     *slog.Logger
	Now     func() time.Time
	Metrics prometheus.Registerer
	// KioskRate and ChannelRate are requests a second from one certificate.
	KioskRate, ChannelRate int
}

// Handler serves a table of routes.
func Handler(table Table, o Options) http.Handler {
	limits, meters := newRateLimits(o), newMeters(o.Metrics)
	mux := http.NewServeMux()
	for audience, routes := range table {
		for route, action := range routes {
			mux.Handle(string(route), handler{o, limits, meters, audience, action})
		}
	}
	mux.Handle("/", handler{o, limits, meters, Anyone, WithoutBody(noSuchRoute)})
	return mux
}

func noSuchRoute(context.Context, Caller) (wire.Done, error) {
	return wire.Done{}, wire.Invalid("there is no such route; the caller and the bank may be of different versions")
}

// JSON serves one call from a page's script, with the API's rules for bodies, deadlines and refusals.
func JSON[Body, Reply any](log *slog.Logger, answer func(ctx context.Context, token wire.Secret, body Body) (Reply, error)) http.Handler {
	action := WithBody(func(ctx context.Context, caller Caller, body Body) (Reply, error) {
		return answer(ctx, caller.Token, body)
	})
	return handler{Options: Options{Log: log}, audience: Anyone, action: action}
}

// beingChecked stands for wire.BeingChecked in the log and the metrics, where it must not count as a fault.
const beingChecked wire.Cause = "being_checked"

// handler serves one route.
type handler struct {
	Options
	// limits and meters are nil on a page's route, whose listener has its own rate limit and whose body is never large.
	limits *rateLimits
	meters *meters

	audience Audience
	action   Action
}

func (h handler) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	began := time.Now()
	ctx, cancel := context.WithTimeout(r.Context(), answerTimeout)
	defer cancel()
	ctx, queries := database.CountQueries(ctx)
	caller := callerOf(r)
	status, cause := http.StatusOK, wire.Cause("")
	reply, err := h.answer(ctx, w, r, &caller)
	if err != nil {
		problem := publicProblem(err)
		reply, status, cause = problem, statusOf(problem.Cause), problem.Cause
		if problem.Checking {
			status, cause = http.StatusServiceUnavailable, beingChecked
		}
		h.logRefusal(r, caller, cause, err)
	}
	if cause == wire.TooManyRequests {
		w.Header().Set("Retry-After", "1")
	}
	if h.meters != nil {
		h.meters.record(r.Pattern, cause, time.Since(began), queries.Load())
	}
	if err := writeJSON(w, status, reply); err != nil {
		h.Log.Warn("reply not delivered", "route", r.Pattern, "error", err)
	}
}

func (h handler) answer(ctx context.Context, w http.ResponseWriter, r *http.Request, caller *Caller) (any, error) {
	if h.limits != nil && !h.limits.allows(*caller, h.audience) {
		return nil, wire.Refuse(wire.TooManyRequests)
	}
	if err := h.identify(ctx, caller); err != nil {
		return nil, err
	}
	if caller.Kiosk != "" || caller.Channel != "" {
		ctx = rates.WithCaller(ctx, rates.Caller{Group: string(caller.Kiosk) + string(caller.Channel)})
	}
	if bodySize(r, h.action.bodyKiB) > largeBodyKiB<<10 {
		leave, err := h.limits.admitLarge(ctx, w)
		if err != nil {
			return nil, err
		}
		defer leave()
	}
	body, err := readBody(w, r, h.action.bodyKiB)
	if err != nil {
		return nil, err
	}
	return h.action.run(ctx, *caller, body)
}

// callerOf returns what the request itself shows of its sender.
func callerOf(r *http.Request) (caller Caller) {
	if r.TLS != nil && len(r.TLS.VerifiedChains) > 0 {
		caller.Certificate = r.TLS.VerifiedChains[0][0]
	}
	if token, ok := strings.CutPrefix(r.Header.Get("Authorization"), "Bearer "); ok {
		caller.Token = wire.Secret(token)
	}
	caller.Address = addressOf(r.RemoteAddr)
	return caller
}

// addressOf returns the IP address in a connection's remote address, or the zero value if it has none.
func addressOf(remote string) netip.Addr {
	address, _ := netip.ParseAddrPort(remote)
	return address.Addr().Unmap().WithZone("")
}

// identify fills in the caller's kiosk, channel or member of staff, and refuses a caller who is not in the route's audience.
func (h handler) identify(ctx context.Context, caller *Caller) (err error) {
	switch {
	case h.audience == Anyone:
		return nil
	case h.audience == Channels && caller.Certificate == nil:
		return wire.Refuse(wire.UnknownChannel)
	case h.audience == Channels:
		caller.Channel, err = h.IdentifyChannel(ctx, caller.Certificate)
		return err
	case caller.Certificate == nil:
		return wire.Refuse(wire.UnknownKiosk)
	}
	if caller.Kiosk, err = h.IdentifyKiosk(ctx, caller.Certificate); err != nil {
		return err
	}
	if h.audience == Consoles {
		caller.Staff, err = h.IdentifyStaff(ctx, *caller)
	}
	return err
}

func (h handler) logRefusal(r *http.Request, caller Caller, cause wire.Cause, err error) {
	log := h.Log.With("route", r.Pattern, "address", caller.Address)
	if caller.Kiosk != "" {
		log = log.With("kiosk", caller.Kiosk)
	}
	switch cause {
	case wire.Internal:
		log.Error("request failed", "error", err)
	case wire.Busy:
		log.Warn("request put off", "error", err)
	case wire.TooManyRequests, beingChecked: // only counted, or a flood would fill the disk
	default:
		log.Info("request refused", "cause", cause)
	}
}
