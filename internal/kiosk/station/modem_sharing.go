package station

import (
	"context"
	"encoding/json"
	"io"
	"net"
	"time"

	"trigate/internal/wire"
)

// Only one process can hold a serial port. So a kiosk in service shares its modem with the operator's console,
// over the consoleSocket.

const (
	maxModemRequestBytes = 16 << 10
	// modemRequestTimeout is longer than the bank lets the delivery of any OTP take.
	modemRequestTimeout = 6 * time.Minute
)

// modemRequest asks for an SMS to be sent. With no SMS it asks only for the modem's health.
type modemRequest struct {
	SMS         *wire.SMS `json:"sms,omitempty"`
	OnlyIfReady bool      `json:"only_if_ready,omitempty"`
}

type modemReply struct {
	Delivery wire.Delivery `json:"delivery,omitempty"`
	Modem    Finding       `json:"modem"`
}

// askModem carries out a request with this process's modem. A console has none: it asks the running kiosk, or else
// opens the port for this one request.
func (s *Station) askModem(ctx context.Context, request modemRequest) modemReply {
	if s.modem != nil || s.settings.Modem.Port == "" {
		return s.useModem(ctx, s.modem, request)
	}
	if reply, running := askKiosk(ctx, s.socket, request); running {
		return reply
	}
	own, err := openModem(s.settings, s.log)
	if err != nil {
		return modemReply{Delivery: wire.DeliveryFailed, Modem: failing(err)}
	}
	defer own.Close()
	awaitModem(ctx, s.clock, own)
	return s.useModem(ctx, own, request)
}

// useModem carries out a request with m, which is nil for a kiosk that has no modem.
func (s *Station) useModem(ctx context.Context, m Modem, request modemRequest) modemReply {
	reply := modemReply{Delivery: wire.DeliveryFailed, Modem: checkModem(m)}
	ready := reply.Modem.Condition == wire.Working
	if request.SMS != nil && (ready || !request.OnlyIfReady) {
		reply.Delivery = s.sendSMS(ctx, m, *request.SMS, awaited)
	}
	return reply
}

// askKiosk passes a request to the kiosk's own process, and reports whether that is running.
func askKiosk(ctx context.Context, socket consoleSocket, request modemRequest) (reply modemReply, running bool) {
	conn, err := socket.dial()
	if err != nil {
		return modemReply{}, false
	}
	finish := limitLifetime(ctx, conn)
	defer finish()

	noAnswer := modemReply{
		Delivery: wire.DeliveryUnknown,
		Modem:    Finding{wire.Failing, "the kiosk, which holds the modem, did not answer"},
	}
	if err := json.NewEncoder(conn).Encode(request); err != nil {
		return noAnswer, true
	}
	if err := json.NewDecoder(conn).Decode(&reply); err != nil {
		return noAnswer, true
	}
	return reply, true
}

// serveConsoles answers consoles' requests until ctx ends.
func (s *Station) serveConsoles(ctx context.Context, listener net.Listener) {
	context.AfterFunc(ctx, func() { _ = listener.Close() })
	defer s.socket.remove()
	for ctx.Err() == nil {
		conn, err := listener.Accept()
		if err != nil {
			sleep(ctx, s.clock, time.Second)
			continue
		}
		s.background.run(func(ctx context.Context) { s.serveConsole(ctx, conn) })
	}
}

// serveConsole answers one request. Any connection, even an empty one, also says that a notification may be waiting.
func (s *Station) serveConsole(ctx context.Context, conn net.Conn) {
	finish := limitLifetime(ctx, conn)
	defer finish()
	defer s.expectNotification()

	var request modemRequest
	if err := json.NewDecoder(io.LimitReader(conn, maxModemRequestBytes)).Decode(&request); err != nil {
		return
	}
	reply := s.useModem(ctx, s.modem, request)
	_ = json.NewEncoder(conn).Encode(reply) // this fails only if the console has gone
}

// limitLifetime closes conn when ctx ends, when modemRequestTimeout has passed, or when finish is called.
func limitLifetime(ctx context.Context, conn net.Conn) (finish func()) {
	ctx, finish = context.WithTimeout(ctx, modemRequestTimeout)
	context.AfterFunc(ctx, func() { _ = conn.Close() })
	return finish
}
