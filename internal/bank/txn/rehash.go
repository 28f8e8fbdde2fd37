package txn

import (
	"context"

	"trigate/internal/bank/auth"
	"trigate/internal/bank/database"
	"trigate/internal/bank/secrets"
)

// judgeAndRefresh returns the try's Judge, made to call refreshHash after a try that passes in full.
func (r *Runner) judgeAndRefresh(ctx context.Context, try Try, hash secrets.Hash) func(*Tx, bool) error {
	return func(tx *Tx, right bool) error {
		err := try.Judge(tx, right)
		if right && err == nil {
			tx.AfterCommit(func() { r.refreshHash(ctx, try, hash) })
		}
		return err
	}
}

// refreshHash brings the hash of a secret answer or a member's password up to the present key and cost, which
// can be done only while the secret is at hand. A customer's sign-in does that for their password.
func (r *Runner) refreshHash(ctx context.Context, try Try, old secrets.Hash) {
	isStaff := try.Target.Customer == ""
	if !r.Hasher.NeedsRehash(old) || !isStaff && try.Factor != auth.Answer {
		return
	}
	fresh, err := r.Hasher.Hash(ctx, try.Secret)
	if err == nil {
		err = r.DB.Update(ctx, func(db database.Tx) error {
			if isStaff {
				return db.RehashStaff(old, fresh)
			}
			return db.RehashAnswer(try.Target.Customer, old, fresh)
		})
	}
	if err != nil {
		r.Log.Warn("a hash stays at its old key or cost", "error", err)
	}
}
