package staff

import (
	"trigate/internal/bank/database"
	"trigate/internal/bank/secrets"
)

// Subject returns what a member's tries are counted under. It is a keyed hash, since what is typed as a user name can be a password.
func Subject(key secrets.Key, username string) database.Subject {
	return database.Subject(key.Digest("staff", username))
}
