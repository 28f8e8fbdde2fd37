package bank_test

import (
	"strings"
	"testing"

	"trigate/internal/bank/banktest"
	"trigate/internal/kiosk/bankclient"
	"trigate/internal/sim/core"
	"trigate/internal/wire"
)

func TestANoteIsOnTheReceiptTheStatementAndTheRecordAndInNoMessage(t *testing.T) {
	const remark = `=Rent <b>"मई"</b>`
	for name, startBank := range map[string]func(*testing.T) *banktest.Rig{
		"ledger": func(t *testing.T) *banktest.Rig { return banktest.Start(t, banktest.WithPages) },
		"core": func(t *testing.T) *banktest.Rig {
			return banktest.StartWithCore(t, core.Scenario{}, banktest.WithPages)
		},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			rig := startBank(t)
			v := rig.Kiosk().SignIn(t, rig.Customer().Username)
			transfer := v.NewTransfer(sum)
			for _, transfer.Remark = range []string{strings.Repeat("अ", wire.MaxRemark+1), "a\x1b[2Jb", "a\x00b"} {
				wantCause(t, problem(v.Try(wire.PostTransfer, transfer)), wire.BadRequest)
			}
			transfer.Remark = " " + remark + "\n"
			if v.Do(wire.PostTransfer, transfer); strings.Contains(string(v.SMS.Text), "Rent") {
				t.Error("the OTP's SMS has the note")
			}
			v.Do(wire.PostOTP, v.RightOTP()).Do(wire.PostProof, wire.ProofChoice{Proof: wire.ProofFace}).Do(wire.PostChallenge, nil).Do(wire.PostFace, v.Verdict(true))

			statement, err := bankclient.Call[wire.Statement](t.Context(), v.Kiosk.Client, wire.GetStatement, v.Token, bankclient.None{})
			must(t, err)
			if v.Receipt.Remark != remark || statement.Lines[0].Remark != remark {
				t.Errorf("the receipt has %q, and the statement %q", v.Receipt.Remark, statement.Lines[0].Remark)
			}
			page := rig.Dashboard(wire.Supervisor).Get("/dashboard/payments/" + string(transfer.ID))
			if !strings.Contains(page.Body, "=Rent &lt;b&gt;") {
				t.Errorf("the payment's page lacks the note as text:\n%s", page.Body)
			}
		})
	}
}
