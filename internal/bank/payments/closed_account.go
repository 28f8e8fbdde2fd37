package payments

import (
	"fmt"

	"trigate/internal/bank/database"
	"trigate/internal/bank/message"
	"trigate/internal/bank/txn"
)

// RemoveAsPayee takes the locked customer's account off every other customer's payees, and tells each of them.
// It does not lock those customers. If one is paying at this moment, the embedded ledger refuses the posting.
func (s *Service) RemoveAsPayee(tx *txn.Tx) error {
	payees, err := tx.DB.PayeesWithAccount(tx.Customer.Account)
	if err != nil {
		return fmt.Errorf("finding who can pay the account: %w", err)
	}
	for _, payee := range payees {
		payer, err := tx.DB.Customer(payee.Customer)
		if err != nil {
			return fmt.Errorf("reading a payer: %w", err)
		}
		if err := s.remove(tx.About(payer), payee, database.PayeeRemoved, message.PayeeRemoved); err != nil {
			return err
		}
	}
	return nil
}
