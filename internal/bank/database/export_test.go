package database

import "context"

// OpenAtSchema opens a database, and migrates it only as far as an earlier release did.
func OpenAtSchema(ctx context.Context, source string, schema int64) (*DB, error) {
	db, err := connect(source, nil)
	if err != nil {
		return nil, err
	}
	return db, db.migrate(ctx, schema)
}

// SelectPayees is the start of every query for payees.
const SelectPayees = selectPayees
