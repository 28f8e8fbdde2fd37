package banktest

import (
	"context"
	"fmt"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	"trigate/internal/bank/fleet"
	"trigate/internal/bank/txn"
	"trigate/internal/kiosk/bankclient"
	"trigate/internal/kiosk/kioskfile"
	"trigate/internal/money"
	"trigate/internal/wire"
)

// Kiosk is a registered kiosk's client.
type Kiosk struct {
	*bankclient.Client
	// Files is the [bank] part of that kiosk's settings.
	Files kioskfile.Bank
	Name  string
	// tokens holds each customer's device token, as a kiosk's store would.
	tokens sync.Map
}

// Kiosk registers a new kiosk, whose place is not known.
func (r *Rig) Kiosk() *Kiosk {
	r.t.Helper()
	return r.KioskAt(fleet.Site{})
}

// KioskAt registers a new kiosk.
func (r *Rig) KioskAt(site fleet.Site) *Kiosk {
	r.t.Helper()
	dir, name := r.t.TempDir(), fmt.Sprint("sample kiosk ", len(r.kiosks)+1)
	r.must(r.Fleet.AddKiosk(r.t.Context(), name, dir, site))
	return r.connect(name, dir, "kiosk")
}

// RevokeKiosk revokes a kiosk, as staff would.
func (r *Rig) RevokeKiosk(name string) {
	r.t.Helper()
	kiosk, err := txn.KioskNamed(r.DB.Read(r.t.Context()), name)
	r.must(err)
	r.must(r.Fleet.RevokeKiosk(r.t.Context(), txn.Actor{}, kiosk.ID))
}

// Channel registers another channel, and returns a client with its certificate.
func (r *Rig) Channel(name string) *Kiosk {
	r.t.Helper()
	dir := r.t.TempDir()
	r.must(r.Fleet.AddChannel(r.t.Context(), name, dir))
	return r.connect(name, dir, "channel")
}

func (r *Rig) connect(name, dir, role string) *Kiosk {
	r.t.Helper()
	files := kioskfile.Bank{URL: r.Settings.URL, CA: filepath.Join(dir, "ca.pem"),
		Certificate: filepath.Join(dir, role+".pem"), Key: filepath.Join(dir, role+"-key.pem")}
	files.Timeout.Duration = time.Minute
	client, err := bankclient.New(files)
	r.must(err)
	kiosk := &Kiosk{Client: client, Files: files, Name: name}
	r.kiosks = append(r.kiosks, kiosk)
	return kiosk
}

// TrySignIn makes one try at the first factor.
func (k *Kiosk) TrySignIn(ctx context.Context, username string, password wire.Secret) (wire.Reply, error) {
	return bankclient.Call[wire.Reply](ctx, k.Client, wire.PostSignIn, "", wire.SignIn{Username: username, Password: password})
}

// TransferStatus asks for a transfer's final outcome.
func (k *Kiosk) TransferStatus(ctx context.Context, id wire.TransferID) (wire.TransferStatus, error) {
	return bankclient.Call[wire.TransferStatus](ctx, k.Client, wire.PostStatusEnquiry, "", wire.StatusEnquiry{Transfer: id})
}

// Session is a sample customer's session, as of the last reply to Do.
type Session struct {
	wire.Session
	Kiosk *Kiosk
	Token wire.Secret
	// SMS is the last message that the bank issued.
	SMS wire.SMS

	t testing.TB
}

// SignIn begins a sample customer's session.
func (k *Kiosk) SignIn(t testing.TB, username string) *Session {
	t.Helper()
	return k.SignInWith(t, wire.SignIn{Username: username, Password: Password})
}

// SignInWith begins a session.
func (k *Kiosk) SignInWith(t testing.TB, in wire.SignIn) *Session {
	t.Helper()
	reply, err := bankclient.Call[wire.Reply](t.Context(), k.Client, wire.PostSignIn, "", in)
	if err != nil {
		t.Fatalf("signing in as %s: %v", in.Username, err)
	}
	return k.Resume(t, reply)
}

// Resume goes on with the session that a reply began.
func (k *Kiosk) Resume(t testing.TB, reply wire.Reply) *Session {
	return &Session{Session: reply.Session, Kiosk: k, Token: reply.Token, t: t}
}

// Try sends a request and leaves v as it is, so tries can run in parallel.
func (v *Session) Try(route wire.Route, body any) (wire.Reply, error) {
	return bankclient.Call[wire.Reply](v.t.Context(), v.Kiosk.Client, route, v.Token, body)
}

// Do sends a request that must succeed.
func (v *Session) Do(route wire.Route, body any) *Session {
	v.t.Helper()
	reply, err := v.Try(route, body)
	if err != nil {
		v.t.Fatalf("%s at step %s: %v", route, v.Step, err)
	}
	v.Session = reply.Session
	if reply.DeviceToken != "" {
		v.Kiosk.tokens.Store(v.Customer.ID, reply.DeviceToken)
	}
	if reply.SMS != nil {
		v.SMS = *reply.SMS
	}
	return v
}

// NewTransfer is a request to pay the first payee.
func (v *Session) NewTransfer(amount money.Amount) wire.NewTransfer {
	t := wire.NewTransfer{ID: wire.NewTransferID(), Payee: v.Payees[0].ID, Amount: amount}
	if token, held := v.Kiosk.tokens.Load(v.Customer.ID); held {
		t.DeviceToken = token.(wire.Secret)
	}
	return t
}

// RightOTP is the OTP in the last SMS.
func (v *Session) RightOTP() wire.OTPEntry {
	code, _, _ := strings.Cut(string(v.SMS.Text), " ")
	return wire.OTPEntry{Code: wire.Secret(code)}
}

// WrongOTP is well formed, and differs from RightOTP.
func (v *Session) WrongOTP() wire.OTPEntry {
	code := v.RightOTP().Code
	if code[0] == '2' {
		return wire.OTPEntry{Code: "3" + code[1:]}
	}
	return wire.OTPEntry{Code: "2" + code[1:]}
}

// Verdict answers the current face challenge.
func (v *Session) Verdict(matched bool) wire.FaceVerdict {
	return wire.FaceVerdict{Challenge: v.Challenge, Matched: matched}
}

// Reach opens a transfer to the first payee, and passes each factor up to step. It reaches StepPaid by face.
func (v *Session) Reach(step wire.Step, amount money.Amount) *Session {
	v.t.Helper()
	switch step {
	case wire.StepOTP:
		return v.Do(wire.PostTransfer, v.NewTransfer(amount))
	case wire.StepChoose:
		if v.Reach(wire.StepOTP, amount).OTPWaived {
			return v
		}
		return v.Do(wire.PostOTP, v.RightOTP())
	case wire.StepFace:
		return v.Reach(wire.StepChoose, amount).Do(wire.PostProof, wire.ProofChoice{Proof: wire.ProofFace}).Do(wire.PostChallenge, nil)
	case wire.StepAnswer:
		return v.Reach(wire.StepChoose, amount).Do(wire.PostProof, wire.ProofChoice{Proof: wire.ProofQuestion})
	case wire.StepSecondOTP:
		return v.Reach(wire.StepAnswer, amount).Do(wire.PostAnswer, wire.Answer{Answer: Answer})
	case wire.StepPaid:
		v.Reach(wire.StepFace, amount)
		return v.Do(wire.PostFace, v.Verdict(true))
	case wire.StepEnded:
		return v.Do(wire.DeleteSession, nil)
	default:
		return v.Do(wire.DeleteTransfer, nil)
	}
}

// ReportModem tells the bank how the kiosk's modem is, as a sync does.
func (k *Kiosk) ReportModem(t testing.TB, modem wire.Condition) *Kiosk {
	t.Helper()
	_, err := bankclient.Call[wire.Changes](t.Context(), k.Client, wire.PostSync, "", wire.Sync{Health: &wire.Health{Camera: wire.Working, Modem: modem}})
	must(t, err)
	return k
}
