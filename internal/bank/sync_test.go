package bank_test

import (
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"trigate/internal/bank"
	"trigate/internal/bank/banktest"
	"trigate/internal/bank/database"
	"trigate/internal/bank/secrets"
	"trigate/internal/bank/txn"
	"trigate/internal/kiosk/bankclient"
	"trigate/internal/wire"
)

// replica follows the bank by the rules that a kiosk's store has.
type replica struct {
	office
	faces  map[wire.CustomerID]wire.Face
	cursor wire.FaceCursor
}

func follow(o office) *replica { return &replica{office: o, faces: map[wire.CustomerID]wire.Face{}} }

func (r *replica) apply(faces []wire.Face) {
	for _, face := range faces {
		if face.Version > r.faces[face.Customer].Version {
			r.faces[face.Customer] = face
		}
	}
}

// wantAfterSync takes the templates that the replica must then hold, and no others.
func (r *replica) wantAfterSync(want ...string) {
	r.t.Helper()
	for more := true; more; {
		changes := banktest.Must[wire.Changes](r.desk, wire.PostSync, wire.Sync{Cursor: r.cursor})
		r.apply(changes.Faces)
		if r.cursor, more = changes.Cursor, changes.More; changes.StartOver {
			var returns wire.Returns
			for face := range maps.Values(r.faces) {
				returns.Faces = append(returns.Faces, wire.ReturnedFace{Face: face})
			}
			r.apply(banktest.Must[wire.Voided](r.desk, wire.PostReturns, returns).Faces)
			r.cursor, more = 0, true
		}
	}
	got := map[string]bool{}
	for _, face := range r.faces {
		got[string(face.Template)] = true
	}
	delete(got, "")
	for _, template := range want {
		if !got[template] {
			r.t.Errorf("%q is missing", template)
		}
	}
	if len(got) != len(want) {
		r.t.Fatalf("holds %v, want %q", got, want)
	}
}

func TestAKioskGetsItsBranchsFacesAndEveryErasure(t *testing.T) {
	home := follow(newOffice(t))
	sibling, away := follow(officeAt(t, home.Rig, "Main Road")), follow(officeAt(t, home.Rig, "Hill Road"))
	moved, erased := home.desk.Begin(banktest.Applicant(1)).Give("one").Customer.ID, home.desk.Begin(banktest.Applicant(2)).Give("two").Customer.ID
	sibling.wantAfterSync("one", "two")
	if away.wantAfterSync(); len(away.faces) > 0 {
		t.Errorf("another branch heard of %v", away.faces)
	}
	away.wantFace("applicant1", "one")

	away.replace(moved, "one anew").Approve(away.second)
	banktest.Must[wire.Record](away.desk, wire.PostErasure, wire.CustomerRef{Customer: erased})
	old := sibling.faces[erased]
	sibling.wantAfterSync()
	home.wantAfterSync()
	away.wantAfterSync("one anew")

	forged := old
	forged.Version += 1 << 40
	banktest.Must[wire.Voided](sibling.desk, wire.PostReturns, wire.Returns{Faces: []wire.ReturnedFace{{Face: old}, {Face: forged}}})
	home.wantFace("applicant2", "")
}

func TestManyFacesComeInPages(t *testing.T) {
	r := follow(newOffice(t))
	var want []string
	for n := range wire.MaxFaces + 2 {
		want = append(want, fmt.Sprint("face ", n))
		r.desk.Begin(banktest.Applicant(n)).Give(want[n])
	}
	count, err := r.Faces.RotateKey(t.Context())
	if must(t, err); count != len(want) {
		t.Errorf("resealed %d", count)
	}
	r.wantAfterSync(want...)
}

func TestATemplateIsGivenOnlyAtTheFaceStep(t *testing.T) {
	rig, v := start(t)
	for _, step := range []wire.Step{wire.StepAccount, wire.StepOTP, wire.StepChoose, wire.StepAnswer, wire.StepPaid} {
		wantCause(t, problem(v.Reach(step, 100).Try(wire.GetTemplate, nil)), wire.OutOfOrder)
	}
	faceless, _ := rig.Faceless()
	v = v.Kiosk.SignIn(t, faceless.Username).Reach(wire.StepChoose, 100)
	wantCause(t, problem(v.Try(wire.PostProof, wire.ProofChoice{Proof: wire.ProofFace})), wire.ProofClosed)
}

func TestKiosksGiveARestoredBankBackItsFacesAndErasures(t *testing.T) {
	home := follow(newOffice(t))
	away := follow(officeAt(t, home.Rig, "Hill Road"))
	home.desk.Begin(banktest.Applicant(1)).Give("to be erased")
	replaced := home.desk.Begin(banktest.Applicant(2)).Give("to be replaced").Customer.ID
	backup := backUp(t, home.Bank)
	home.Clock.Advance(time.Minute)
	must(t, home.BackOffice.EraseFace(t.Context(), txn.Actor{}, home.ID("applicant1")))
	home.replace(replaced, "replacement").Approve(home.second)
	home.desk.Begin(banktest.Applicant(3)).Give("of a customer whom the backup lacks")
	home.wantAfterSync("replacement", "of a customer whom the backup lacks")
	away.wantAfterSync()

	restore(t, home.Rig, backup, banktest.Source(t))
	home.Clock.Advance(time.Minute)
	away.wantAfterSync()
	home.wantFace("applicant1", "")
	home.wantFace("applicant2", "")
	home.wantAfterSync("replacement")
	away.wantFace("applicant2", "replacement")
}

// encryptedFaces is a part of each stored template, short enough to lie within one page of a file.
func encryptedFaces(rig *banktest.Rig) (parts []string) {
	rig.Update(func(tx database.Tx) error {
		all, err := tx.FaceDataAfter("", 100)
		for _, data := range all {
			parts = append(parts, string(data.Template[40:64]), string(data.Template[len(data.Template)-24:]))
		}
		return err
	})
	return parts
}

func TestErasedAndReencryptedFacesLeaveTheFiles(t *testing.T) {
	o := newOffice(t)
	ctx, template := t.Context(), strings.Repeat("a face of some size ", 1000)
	o.desk.Begin(banktest.Applicant(1)).Give(template)
	wantGoneAfter := func(change func()) {
		t.Helper()
		parts := encryptedFaces(o.Rig)
		if stored := o.Stored(); !strings.Contains(stored, parts[0]) && !strings.Contains(stored, parts[1]) {
			t.Fatal("the test cannot see a stored face")
		}
		if change(); strings.Contains(o.Stored(), parts[0]) || strings.Contains(o.Stored(), parts[1]) {
			t.Error("the old bytes are still in the files")
		}
	}
	keys := o.Settings.Files.FaceKeys
	oldKeys := contentOf(t, keys)
	wantGoneAfter(func() { wantCause(t, problem(o.Faces.RotateKey(ctx)), "") })
	if retired, err := o.Faces.RetireKeys(ctx); retired != 1 || err != nil || strings.Contains(contentOf(t, keys), oldKeys) {
		t.Errorf("retired %d: %v", retired, err)
	}
	o.wantFace("applicant1", template)

	stale := o.Settings
	stale.Files.FaceKeys = filepath.Join(t.TempDir(), "faces.key")
	must(t, os.WriteFile(stale.Files.FaceKeys, []byte(oldKeys), 0o600))
	_, err := bank.Open(ctx, stale, bank.Options{})
	wantError(t, err, "lacks the face key")
	wantGoneAfter(func() { must(t, o.BackOffice.EraseFace(ctx, txn.Actor{}, o.ID("applicant1"))) })
}

func TestAFaceMovedToAnotherCustomersRowIsUseless(t *testing.T) {
	r := follow(newOffice(t))
	thief, victim := r.desk.Begin(banktest.Applicant(1)).Give("thief").Customer.ID, r.desk.Begin(banktest.Applicant(2)).Give("victim").Customer.ID
	r.Update(func(tx database.Tx) error {
		return tx.Exec(`UPDATE faces SET data = (SELECT data FROM faces WHERE customer = $1) WHERE customer = $2`, thief, victim)
	})
	if r.wantAfterSync("thief"); len(r.faces[victim].Template) > 0 {
		t.Error("the thief's face was served as the victim's")
	}
}

func TestAKiosksEventIsAuditedOnceAndAsItsOwnWord(t *testing.T) {
	rig, v := start(t)
	events := wire.Events{Events: []wire.Event{{ID: wire.NewEventID(), Kind: "paid", Customer: v.Customer.ID, Detail: "\x1b[2J" + strings.Repeat("x", 500)}}}
	for range 2 {
		wantCause(t, problem(bankclient.Call[wire.Done](t.Context(), v.Kiosk.Client, wire.PostEvents, "", events)), "")
	}
	profile := rig.Profile("sample1")
	if last := profile.Events[0]; last.Event != "reported_paid" || profile.Events[1].Event == last.Event || len(last.Detail) > 130 || strings.Contains(last.Detail, "\x1b") {
		t.Errorf("got %+v", profile.Events[:2])
	}
}

func TestAnErasureAfterARestoreWinsOverAFaceThatTheBackupLacks(t *testing.T) {
	home := follow(newOffice(t))
	customer, id := home.Faceless()
	backup := backUp(t, home.Bank)
	home.replace(id, "lost by the restore").Approve(home.second)
	home.wantAfterSync("lost by the restore")
	restore(t, home.Rig, backup, banktest.Source(t))
	home.Clock.Advance(time.Minute)
	must(t, home.BackOffice.EraseFace(t.Context(), txn.Actor{}, home.ID(customer.Username)))
	home.wantAfterSync()
	home.wantFace(customer.Username, "")
}

func TestAnUnfinishedRotationIsFinishedUnderTheSameKey(t *testing.T) {
	o := newOffice(t)
	o.desk.Begin(banktest.Applicant(1)).Give("a face")
	must(t, o.Faces.PrepareKey(t.Context()))
	copied := contentOf(t, o.Settings.Files.FaceKeys)
	ring, err := secrets.ParseKeyring([]byte(copied))
	must(t, err)
	o.Update(func(tx database.Tx) error { return tx.SetFaceKey(ring[1].ID()) })
	if wantCause(t, problem(o.Faces.RotateKey(t.Context())), ""); contentOf(t, o.Settings.Files.FaceKeys) != copied {
		t.Error("it made a key that the other instances lack")
	}
}
