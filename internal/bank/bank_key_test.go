package bank_test

import (
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"testing"
	"time"

	"trigate/internal/bank"
	"trigate/internal/bank/audit"
	"trigate/internal/bank/auth"
	"trigate/internal/bank/backup"
	"trigate/internal/bank/bankkey"
	"trigate/internal/bank/banktest"
	"trigate/internal/bank/database"
	"trigate/internal/bank/txn"
	"trigate/internal/wire"
)

// whileStopped runs a command on the keys, between two runs of the rig's bank.
func whileStopped(t *testing.T, rig *banktest.Rig, command func(*bankkey.Service) error) {
	t.Helper()
	rig.Stop()
	b, err := bank.Open(t.Context(), rig.Settings, bank.Options{Now: rig.Clock.Now})
	must(t, err)
	must(t, errors.Join(command(b.Keys), b.Close()))
	rig.Restart()
}

func rotateKey(t *testing.T, rig *banktest.Rig) {
	t.Helper()
	whileStopped(t, rig, func(keys *bankkey.Service) error {
		_, err := keys.Rotate(t.Context())
		return err
	})
}

func retireKeys(t *testing.T, rig *banktest.Rig, force bool) {
	t.Helper()
	whileStopped(t, rig, func(keys *bankkey.Service) error {
		_, err := keys.Retire(t.Context(), force)
		return err
	})
}

func wantDependants(t *testing.T, b *bank.Bank, want ...string) {
	t.Helper()
	dependants, err := b.Keys.Dependants(t.Context())
	must(t, err)
	var got []string
	for _, d := range dependants {
		got = append(got, fmt.Sprint(d.Username, " ", d.Kind, " ", d.Key))
	}
	if !slices.Equal(got, want) {
		t.Fatalf("got %q, want %q", got, want)
	}
}

func TestEveryoneSignsInAfterARotationAndARetirement(t *testing.T) {
	rig, v := start(t)
	kiosk, member := v.Kiosk, rig.Member(wire.Operator)
	v.Reach(wire.StepPaid, sum)
	invitation := invite(t, rig, "invited before")
	face := rig.Faces.Vouch(wire.Face{Customer: "sample", Version: 1})
	rig.Clock.Advance(time.Minute)
	rotateKey(t, rig)
	rig.Clock.Advance(time.Minute)

	wantCause(t, problem(v.Try(wire.GetSession, nil)), wire.NoSession)
	wantCause(t, greet(t, join(t, invitation, emptyKiosk(t, rig))), "")
	if !rig.Faces.IsVouchedFor(face) {
		t.Error("a kiosk can no longer return a face")
	}
	wantDependants(t, rig.Bank, "staff1 staff password old", "sample1 password old", "sample1 secret answer old")
	_, err := rig.Keys.Retire(t.Context(), false)
	if cost, _ := errors.AsType[bankkey.CostError](err); cost.Status.DeviceTokens != 1 || cost.Status.Records != 0 {
		t.Fatalf("got %+v, %v", cost, err)
	}

	signInAll := func() {
		t.Helper()
		rig.Clock.Advance(time.Minute)
		_, err := beginStaffSession(t, kiosk, member.SignIn(0))
		must(t, err)
		v := kiosk.SignIn(t, "sample1").Reach(wire.StepSecondOTP, sum)
		v.Do(wire.PostOTP, v.RightOTP())
	}
	signInAll()
	wantDependants(t, rig.Bank)
	rig.Clock.Advance(rig.Settings.Risk.TokenLife.Duration)
	retireKeys(t, rig, false)
	signInAll()
	if rig.Faces.IsVouchedFor(face) {
		t.Error("the retired key is still accepted")
	}
}

func TestARotationKeepsTokensTemporaryPasswordsAndLocks(t *testing.T) {
	rig, v := start(t)
	channel, member := rig.Channel("mobile"), rig.Member(wire.Operator)
	device := verified(t, channel, paying("sample1", wire.Device{ID: "phone"}, sum))
	wrong := member.SignIn(0)
	wrong.Password = "not the password"
	for range 3 {
		_, _ = beginStaffSession(t, v.Kiosk, wrong) // the lock is checked below
	}
	other := rig.Customer().Username
	must(t, rig.BackOffice.ResetPassword(t.Context(), txn.Actor{}, rig.ID(other)))
	stored, err := rig.FindCustomer(t.Context(), rig.ID(other))
	must(t, err)
	temporary := auth.TemporaryPassword(rig.Key, stored.TemporaryPassword)
	before := assess(t, channel, paying("sample1", device, sum)).Score
	rotateKey(t, rig)

	if after := assess(t, channel, paying("sample1", device, sum)).Score; after != before {
		t.Errorf("the device's score went from %d to %d", before, after)
	}
	wantCause(t, problem(beginStaffSession(t, v.Kiosk, member.SignIn(0))), wire.StaffLocked)
	wantCause(t, problem(v.Kiosk.TrySignIn(t.Context(), other, temporary)), "")
}

func TestACrashInARotationLosesNoRecord(t *testing.T) {
	w := newPocket(t)
	rig, ctx := w.Rig, t.Context()
	rig.Member(wire.Operator)
	username := rig.Customer().Username
	channel := rig.Channel("mobile")
	pending := assess(t, channel, paying(username, wire.Device{ID: "phone"}, sum))
	w.home.SignIn(t, username)

	// It stops once the key is in the file, and then once the key is in use and no record has moved.
	whileStopped(t, rig, func(keys *bankkey.Service) error {
		_, err := keys.Prepare(ctx)
		return err
	})
	w.signIn(w.home, nil)
	whileStopped(t, rig, func(keys *bankkey.Service) error {
		return keys.DB.Update(ctx, func(db database.Tx) error { return db.SetKeyCheck(bankkey.Check(keys.Key.File().Live[1]), keys.Now()) })
	})
	w.signIn(w.home, nil)
	if status, err := rig.Keys.Status(ctx); err != nil || status.Records == 0 {
		t.Fatalf("got %+v, %v", status, err)
	}

	retireKeys(t, rig, true)
	for _, column := range database.EncryptedColumns() {
		values, err := rig.DB.Read(ctx).EncryptedAfter(column, database.EncryptedValue{}, 100)
		if err != nil || len(values) == 0 {
			t.Fatalf("%v has no sample: %v", column, err)
		}
		for _, value := range values {
			if _, err := rig.Key.Decrypt(value.Place, value.Ciphertext); err != nil {
				t.Errorf("%v: %v", column, err)
			}
		}
	}
	wantCause(t, problem(tryReport(t, channel, pending.ID, wire.OutcomeVerified)), "")
}

func TestAForcedRetirementCostsAPasswordReset(t *testing.T) {
	rig, v := start(t)
	rotateKey(t, rig)
	rotateKey(t, rig)
	retireKeys(t, rig, true)
	wantDependants(t, rig.Bank, "sample1 password retired", "sample1 secret answer retired")
	wantCause(t, problem(v.Kiosk.TrySignIn(t.Context(), "sample1", banktest.Password)), wire.WrongPassword)

	must(t, rig.BackOffice.ResetPassword(t.Context(), txn.Actor{}, rig.ID("sample1")))
	stored, err := rig.FindCustomer(t.Context(), rig.ID("sample1"))
	must(t, err)
	v = v.Kiosk.SignInWith(t, wire.SignIn{Username: "sample1", Password: auth.TemporaryPassword(rig.Key, stored.TemporaryPassword)})
	v.Do(wire.PostProof, byFace).Do(wire.PostChallenge, nil)
	v.Do(wire.PostFace, v.Verdict(true)).Do(wire.PostPassword, wire.NewPassword{Password: "lantern over quarry"})
	wantCause(t, problem(v.Kiosk.TrySignIn(t.Context(), "sample1", "lantern over quarry")), "")
}

func TestOldBackupsAndAnchorsOutlastARotation(t *testing.T) {
	rig, v := start(t)
	ctx, files, oldKey := t.Context(), rig.Settings.Files, rig.Key
	oldBackup := backUp(t, rig.Bank)
	rig.Restart()
	oldAnchor := filepath.Join(t.TempDir(), "anchor")
	copyFile(t, files.AuditAnchor, oldAnchor)
	rotateKey(t, rig)
	v.Kiosk.SignIn(t, "sample1")

	restore(t, rig, oldBackup, banktest.Source(t))
	v.Kiosk.SignIn(t, "sample1")
	if states := rig.Keys.States(); states[0].State != bankkey.InUse || states[1].State != bankkey.Prepared {
		t.Errorf("after the restore the keys are %v", states)
	}
	rotateKey(t, rig)
	newBackup := backUp(t, rig.Bank)
	retireKeys(t, rig, true)
	_, err := backup.Check(files, oldBackup)
	wantError(t, err, "before that key was retired")
	_, err = backup.Check(files, newBackup)
	must(t, err)
	anchored, err := audit.NewAnchor(oldAnchor, rig.Key).Read(ctx)
	must(t, err)
	report, err := rig.DB.VerifyAudit(ctx, anchored)
	must(t, errors.Join(err, report.Faults))

	// The retired key vouches for nothing new.
	rig.Tampered = true
	forger, err := database.Open(ctx, rig.Settings.Files.Database, audit.SigningKey(oldKey))
	must(t, err)
	defer forger.Close()
	must(t, forger.Update(ctx, func(db database.Tx) error {
		db.Audit(database.AuditEntry{Event: database.Paid})
		return nil
	}))
	wantError(t, verdictOf(t, rig.Bank).Faults, "not signed by the bank")
	head, err := forger.Read(ctx).AuditHead()
	must(t, err)
	forged := filepath.Join(t.TempDir(), "anchor")
	must(t, audit.NewAnchor(forged, oldKey).Create(head))
	_, err = audit.NewAnchor(forged, rig.Key).Read(ctx)
	wantError(t, err, "another bank's")
}

func TestTwoInstancesFollowARotationWithoutARestart(t *testing.T) {
	rig, v := start(t)
	ctx, member := t.Context(), rig.Member(wire.Operator)
	rig.Stop()
	a := newSite(t, rig.Settings, bank.Options{Now: rig.Clock.Now})
	b := newSite(t, rig.Settings, bank.Options{Now: rig.Clock.Now})
	signInAtBoth := func() {
		t.Helper()
		for _, at := range []*site{a, b} {
			rig.Clock.Advance(31 * time.Second) // for a fresh TOTP
			at.kiosk(v.Kiosk).SignIn(t, "sample1").Reach(wire.StepPaid, sum)
			_, err := beginStaffSession(t, at.kiosk(v.Kiosk), member.SignIn(0))
			must(t, err)
		}
	}

	a.follows(func() {
		_, err := a.Keys.Rotate(ctx)
		wantError(t, err, "these instances lack it")
	})
	signInAtBoth()
	b.follows(func() { copyFile(t, a.Settings.Files.Key, b.Settings.Files.Key) })
	a.follows(func() {
		b.follows(func() {
			_, err := a.reopen().Keys.Rotate(ctx)
			must(t, err)
		})
	})
	signInAtBoth()
	b.follows(func() {
		if count, err := b.reopen().Keys.Retire(ctx, true); count != 1 || err != nil {
			t.Fatalf("got %d, %v", count, err)
		}
	})
	signInAtBoth()
	must(t, verdictOf(t, b.reopen().Bank).Faults)
	a.reopen()

	_, err := bank.Open(ctx, rig.Settings, bank.Options{})
	wantError(t, err, "after a rotation, copy the file")
}
