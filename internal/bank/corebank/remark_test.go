package corebank_test

import (
	"bytes"
	"testing"
	"time"

	"trigate/internal/bank/corebank"
)

func TestANoteGoesOnlyWhereTheDialectPutsItAndAlwaysFits(t *testing.T) {
	with := load(t, edited(t, `102 = "{account}", 103 = "{payee}" }`, `102 = "{account}", 103 = "{payee}", 122 = "{remark:10}" }`))
	for remark, want := range map[string]string{"": "          ", "Rent|मई 2026, flat 4": "Rent 2026 ", "Reversal": "Note Rever"} {
		request := corebank.Request{Kind: corebank.KindTransfer, Payment: corebank.Payment{
			Trace: corebank.NewTrace(1, time.Unix(1e9, 0)), From: "100200001", To: corebank.Payee{Account: "100200002"}, Amount: 100,
		}}
		without := pack(t, load(t, "iso87"), request)
		request.Remark = remark
		if !bytes.Equal(pack(t, load(t, "iso87"), request), without) {
			t.Errorf("iso87 sends the note %q", remark)
		}
		if got := pack(t, with, request); !bytes.HasSuffix(got, []byte("010"+want)) {
			t.Errorf("%q is sent as %q", remark, got)
		}
	}
}
