package session

import (
	"testing"

	"trigate/internal/bank/database"
	"trigate/internal/wire"
)

func TestTheUsualProofIsTheCommonestAndThenTheNewest(t *testing.T) {
	const face, question = wire.ProofFace, wire.ProofQuestion
	for _, c := range []struct {
		newestFirst []wire.Proof
		want        wire.Proof
	}{
		{nil, ""},
		{[]wire.Proof{question, face, face}, face},
		{[]wire.Proof{question, face, face, question}, question},
	} {
		var recent []database.Payment
		for _, proof := range c.newestFirst {
			recent = append(recent, database.Payment{Proof: proof})
		}
		if got := usualProof(recent); got != c.want {
			t.Errorf("%v gave %q", c.newestFirst, got)
		}
	}
}
