package phone

import (
	"encoding/json"
	"os"
	"regexp"
	"strings"
	"testing"

	"trigate/internal/money"
	"trigate/internal/wire"
)

type catalogue struct{ Page, Actions, Clauses, Words map[string]string }

func readHindi(t *testing.T) (c catalogue) {
	if err := json.Unmarshal([]byte(hindi), &c); err != nil {
		t.Fatal(err)
	}
	return c
}

// find returns the first group of each match.
func find(t *testing.T, pattern, text string) (found []string) {
	for _, match := range regexp.MustCompile(pattern).FindAllStringSubmatch(text, -1) {
		found = append(found, match[1])
	}
	if len(found) == 0 {
		t.Fatalf("nothing matches %s", pattern)
	}
	return found
}

func handoffSource(t *testing.T, names ...string) string {
	var all strings.Builder
	for _, name := range names {
		source, err := os.ReadFile("../../handoff/" + name)
		if err != nil {
			t.Fatal(err)
		}
		all.Write(source)
	}
	return all.String()
}

func TestHindiHasEveryTextOfThePageAndNoOther(t *testing.T) {
	texts := readHindi(t).Page
	scripted := regexp.MustCompile(`(?s)<noscript>.*</noscript>`).ReplaceAllString(page, "")
	used := map[string]bool{}
	for _, text := range append(find(t, `>([^<\s][^<]*)<`, scripted), find(t, `\bsay\("([^"]+)"`, script)...) {
		used[text] = true
		if texts[text] == "" {
			t.Errorf("no Hindi for %q", text)
		}
	}
	for text := range texts {
		if !used[text] {
			t.Errorf("the page does not have %q", text)
		}
	}
}

func TestHindiHasEveryRefusalAndEndingThatAPhoneShows(t *testing.T) {
	source := handoffSource(t, "phone.go", "ceremony.go", "signed_action.go", "handoffstate/events.go", "handoffstate/state.go")
	messages := find(t, `(?:PhoneStopped, |Why: |ending := |finishInSession\(t, |Invalid\()"([a-z][^"]+)"`, source)
	messages = append(messages, wire.BeingChecked().Message)
	for _, cause := range []wire.Cause{
		wire.LinkSpent, wire.WrongNumber, wire.WrongPasskey, wire.TooManyPasskeys, wire.Locked, wire.Declined, wire.NoSession,
		wire.OutOfOrder, wire.TooManyRequests, wire.Busy, wire.Internal, wire.TooManyOTPs, wire.FacePaused, wire.FaceNeeded,
		wire.ProofClosed, wire.StrongProofNeeded, wire.StrongProofNeededHere, wire.UnknownPayee, wire.PayeeWaiting, wire.PayeeCooling,
		wire.PayeeNeedsIFSC, wire.UnknownAccount, wire.LowBalance, wire.OverLimit, wire.OverDailyLimit, wire.OverFirstDayLimit,
		wire.OverCoolingLimit, wire.OverQuestionLimit, wire.CoreAway, wire.CoreLowBalance, wire.NotPaid, wire.CoreLimit,
		wire.CoreRefused, wire.PaymentRepeated,
	} {
		messages = append(messages, wire.Refuse(cause).Message)
	}
	for _, err := range []error{
		money.ErrEmpty, money.ErrNotNumber, money.ErrNegative, money.ErrZero, money.ErrTooLarge, money.ErrPrecision, money.ErrGrouping,
	} {
		messages = append(messages, err.Error())
	}
	c := readHindi(t)
	for _, message := range messages {
		for clause := range strings.SplitSeq(message, "; ") {
			if c.Clauses[clause] == "" {
				t.Errorf("no Hindi for %q", clause)
			}
		}
	}
	for _, action := range find(t, `description: "([^"]+)"`, source) {
		if c.Actions[action] == "" {
			t.Errorf("no Hindi for the action %q", action)
		}
	}
}

func TestHindiHasEveryWordOfAnAmountInRupees(t *testing.T) {
	words := readHindi(t).Words
	for n := range money.Amount(100) {
		for word := range strings.FieldsSeq(money.INR.Words(n*1_01_01_101*money.Unit + n)) {
			if words[word] == "" {
				t.Errorf("no Hindi for %q", word)
			}
		}
	}
}
