package station

import (
	"context"

	"trigate/internal/kiosk/bankclient"
	"trigate/internal/wire"
)

// RefreshPayees reads State.Payees again. Unlike Refresh, it does not keep the session alive.
func (s *Session) RefreshPayees(ctx context.Context) error {
	s.requestMu.Lock()
	defer s.requestMu.Unlock()
	list, err := bankclient.Call[wire.PayeeList](ctx, s.station.bank, wire.GetPayees, s.token, bankclient.None{})
	if err != nil {
		return s.station.bankFault(err)
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.ended {
		return errSessionEnded
	}
	// A State's waits count from when it was received, and KeepAlive needs that time to stay as it is.
	age := wire.ToMillis(since(s.station.clock, s.state.received))
	for i, payee := range list.Payees {
		if payee.PayableIn > 0 {
			list.Payees[i].PayableIn += age
		}
	}
	s.state.Payees = list.Payees
	return nil
}
