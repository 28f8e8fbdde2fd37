package database

import "time"

// SwapFeedImported returns when the feed of SIM swaps was last imported, or the zero time.
func (tx Tx) SwapFeedImported() (at time.Time, err error) {
	err = tx.Row(`SELECT COALESCE(MAX(imported_at), 0) FROM sim_swap_imports`).Scan(instant{&at})
	return at, err
}
