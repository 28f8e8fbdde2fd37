package station

import (
	"context"
	"errors"
	"sync"
	"time"

	"trigate/internal/kiosk/bankclient"
	"trigate/internal/wire"
)

const (
	// keepAliveAfter is well inside the bank's idle limit.
	keepAliveAfter = time.Minute
	// rereadTimeout is short, because the customer has already waited for one failure.
	rereadTimeout = 2 * time.Second
)

// Session is one customer session. The bank decides each step: after any call, failed or not, State says where the
// customer stands. It is safe for concurrent use.
type Session struct {
	station *Station
	token   wire.Secret
	// requestMu is held for each request, so that an old reply never overwrites a newer one.
	requestMu sync.Mutex

	mu          sync.Mutex // guards the fields below, and is never held during I/O
	state       State
	transfer    wire.TransferID // the open transfer, which is also in the store; empty if there is none
	described   wire.Transfer   // the open transfer as the bank last described it
	holdsModem  bool            // notifications wait, as the session may soon need the modem for an OTP
	outcomeOwed bool            // money may have moved, and the customer has not been shown the outcome
	language    wire.Language   // what ChooseLanguage last asked for
	delivery    otpDelivery
	draw        challengeDraw
	ended       bool
}

// SignIn checks the first factor and begins a customer session. End the session when the customer leaves.
func (s *Station) SignIn(ctx context.Context, in wire.SignIn) (*Session, error) {
	in.Position = s.position()
	return beginSession(ctx, s, wire.PostSignIn, in)
}

func beginSession[Body any](ctx context.Context, s *Station, route wire.Route, body Body) (*Session, error) {
	reply, err := bankclient.Call[wire.Reply](ctx, s.bank, route, "", body)
	if err != nil {
		if cause := wire.CauseOf(err); cause == wire.Locked || cause == wire.Declined {
			s.expectNotification()
		}
		return nil, s.bankFault(err)
	}
	s.activeSessions.Add(1)
	state := State{Session: reply.Session, clock: s.clock, received: s.clock.Now()}
	state.FaceAvailable = s.canCheckFace(reply.Session)
	session := &Session{station: s, token: reply.Token, state: state}
	session.holdModem()
	return session, nil
}

// State returns the session as the bank last described it. It does not block.
func (s *Session) State() State {
	s.mu.Lock()
	defer s.mu.Unlock()
	state := s.state
	state.OTP = s.delivery.applyTo(state.OTP)
	return state
}

// request sends one request of the session, and takes in the reply. A refusal or a lost reply can have moved the
// session too, so after either it reads the session again.
func request[Body any](ctx context.Context, s *Session, route wire.Route, body Body) error {
	s.requestMu.Lock()
	defer s.requestMu.Unlock()
	s.holdModem()
	reply, err := bankclient.Call[wire.Reply](ctx, s.station.bank, route, s.token, body)
	if err != nil {
		isUnmoved := route == wire.GetSession || errors.Is(err, bankclient.ErrUnreachable) || errors.Is(err, bankclient.ErrBeingChecked)
		if !isUnmoved {
			s.reread(ctx)
		}
		return s.station.bankFault(err)
	}
	s.update(reply)
	s.station.saveDeviceToken(reply)
	return nil
}

// reread fetches the session's state, and keeps the old one if that fails. The caller holds requestMu.
func (s *Session) reread(ctx context.Context) {
	ctx, cancel := context.WithTimeout(ctx, rereadTimeout)
	defer cancel()
	reply, err := bankclient.Call[wire.Reply](ctx, s.station.bank, wire.GetSession, s.token, bankclient.None{})
	if isRefusal(err) { // the first read after a payment has failed gives the reason in place of the session
		reply, err = bankclient.Call[wire.Reply](ctx, s.station.bank, wire.GetSession, s.token, bankclient.None{})
	}
	if err == nil {
		s.update(reply)
	}
}

// update takes in a reply, and starts to deliver its OTP if that is a new one.
func (s *Session) update(reply wire.Reply) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.ended {
		return
	}
	s.state.supplements = reply.Supplements
	latest := reply.Session
	s.state.cancelUnheard = latest.Transfer != nil && latest.Transfer.ID != s.transfer
	if s.state.cancelUnheard {
		latest = wire.Session{Step: wire.StepAccount, Customer: latest.Customer, Payees: latest.Payees, BeingChecked: latest.BeingChecked, Recent: latest.Recent}
	}
	if latest.Transfer != nil {
		s.described = *latest.Transfer
	}
	s.state.Session = latest
	s.state.received = s.station.clock.Now()
	s.trackOTP(latest.OTP, reply.SMS)
}

// withdrawFace stops offering the face check for the rest of the session.
func (s *Session) withdrawFace() {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.state.FaceAvailable = false
}

// Refresh reads the balance and the payees again.
func (s *Session) Refresh(ctx context.Context) error {
	return request(ctx, s, wire.GetSession, bankclient.None{})
}

// KeepAlive tells the bank, at most once a minute, that the customer is still pressing keys. It does not block.
func (s *Session) KeepAlive() {
	if since(s.station.clock, s.State().received) < keepAliveAfter {
		return
	}
	s.station.background.run(func(ctx context.Context) {
		if s.requestMu.TryLock() { // a request that is under way keeps the session alive already
			defer s.requestMu.Unlock()
			s.reread(ctx)
		}
	})
}

// End signs the customer out and drops all that is known of them. It does not block. If they have not been shown the
// outcome of a transfer, it follows by SMS.
func (s *Session) End() {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.ended {
		return
	}
	s.ended = true
	s.state = State{clock: s.station.clock}
	s.described = wire.Transfer{}
	s.delivery.stop()

	station, transfer, outcomeOwed := s.station, s.transfer, s.outcomeOwed
	station.background.run(func(ctx context.Context) {
		s.requestMu.Lock()
		defer s.requestMu.Unlock()
		// If this fails, the bank ends the session by itself once it has been idle.
		_, _ = bankclient.Call[wire.Reply](ctx, station.bank, wire.DeleteSession, s.token, bankclient.None{})
		station.activeSessions.Add(-1)
		s.releaseModem()
		station.syncDue.signal()
		if outcomeOwed {
			station.releaseTransfer(transfer)
		} else {
			station.forgetTransfer(transfer)
		}
	})
}
