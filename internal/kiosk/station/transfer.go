package station

import (
	"context"

	"trigate/internal/kiosk/bankclient"
	"trigate/internal/money"
	"trigate/internal/wire"
)

// BeginTransfer opens a transfer in place of any open one, and starts to deliver its OTP. The transfer's ID, which is
// its idempotency key, is on disk before the bank hears of it. remark is the customer's note, and may be empty.
func (s *Session) BeginTransfer(ctx context.Context, payee wire.PayeeID, amount money.Amount, remark string) error {
	id, err := s.station.newTransfer()
	if err != nil {
		return err
	}
	if err := s.replaceTransfer(id); err != nil {
		s.station.forgetTransfer(id)
		return err
	}
	return request(ctx, s, wire.PostTransfer, wire.NewTransfer{
		ID:          id,
		Payee:       payee,
		Amount:      amount,
		Remark:      remark,
		DeviceToken: s.station.deviceToken(s.State().Customer.ID),
	})
}

// Cancel gives up the open transfer, new payee or change of credential. A transfer stays cancelled even if the
// bank cannot be reached, because only this kiosk could send its remaining factors.
func (s *Session) Cancel(ctx context.Context) error {
	if err := s.dropTransfer(); err != nil {
		return err
	}
	s.mu.Lock()
	s.state.cancelUnheard = true // until a reply shows otherwise
	s.mu.Unlock()
	return request(ctx, s, wire.DeleteTransfer, bankclient.None{})
}

// dropTransfer leaves the session with no open transfer.
func (s *Session) dropTransfer() error { return s.replaceTransfer("") }

// replaceTransfer makes id the open transfer, and forgets the one before. It returns ErrOutcomeUnknown if that one
// may have been paid without the customer having seen it.
func (s *Session) replaceTransfer(id wire.TransferID) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	switch {
	case s.ended:
		return errSessionEnded
	case s.outcomeOwed:
		return ErrOutcomeUnknown
	}
	previous := s.transfer
	s.transfer = id
	s.delivery.stop()
	s.station.background.run(func(context.Context) { s.station.forgetTransfer(previous) })
	return nil
}
