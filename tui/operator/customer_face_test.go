package operator

import (
	"testing"

	"trigate/internal/bank/auth"
	"trigate/internal/bank/database"
	"trigate/internal/kiosk/station/stationtest"
)

func (r *rig) openRecordWithFace(allowance auth.FaceAllowance) {
	r.kiosk.EnrolFace(r.bank, r.customer, stationtest.Customer)
	r.bank.Update(func(tx database.Tx) error { return tx.SetFaceAllowance(r.customer, allowance) })
	r.search(r.username)
}

func TestOpeningAClosedFaceCheckAndSlowingItDown(t *testing.T) {
	r := startSignedIn(t)
	r.openRecordWithFace(auth.FaceAllowance{Spent: 5})
	r.WaitFor("Face Closed after 5 tries with no match; unlock to open it")
	r.Choose("Unlock")
	r.Choose("Yes, I have checked")
	r.WaitFor("the face check is open", "Face Enrolled at Main Road")

	r.Choose("Slow down the face check")
	r.Choose("Yes, I have checked")
	r.WaitFor("Enrolled at Main Road; slower check")
	r.Choose("End the slower face check")
	r.Choose("Yes, I have checked")
	r.WaitFor("at its usual pace")
	r.WantNo("slower check")
}

func TestTheRecordSaysWhenOnlyANewFaceOpensTheFaceCheck(t *testing.T) {
	r := startSignedIn(t)
	r.openRecordWithFace(auth.FaceAllowance{Spent: 5, Restored: 10})
	r.WaitFor("only a new face opens it")
	r.Choose("Unlock")
	r.WaitFor("all their tries but those at the face check")
	r.Choose("Yes, I have checked")
	r.WaitFor("stays closed; replace the face")
}
