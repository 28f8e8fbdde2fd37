package holder_test

import (
	"testing"

	"trigate/internal/bank/holder"
)

func TestMask(t *testing.T) {
	for name, want := range map[string]string{
		"Sample Customer": "Sam*** C***", "MR. SAMPLE K CUSTOMER": "SAM*** K*** C***", "Om Sample": "O*** S***", "Ravi": "Ra***", "नमूना ग्राहक": "न*** ग्***", "": "",
	} {
		if got := holder.Mask(name); got != want {
			t.Errorf("%q is masked as %q, want %q", name, got, want)
		}
	}
}

func TestMatches(t *testing.T) {
	const held = "SHRI SAMPLE KUMAR CUSTOMER"
	for typed, want := range map[string]bool{
		"Sample Kumar Customer": true, "customer,  sample kumar": true, "Mr. S. K. Customer": true, "Sample K Customer": true,
		"S K C": false, "Sample Customer": false, "Sam Kumar Customer": false, "Sample Kumar Customer Two": false, "Customer Customer Customer": false, "": false,
	} {
		if got := holder.Matches(typed, held); got != want {
			t.Errorf("%q matches: %t", typed, got)
		}
	}
	for _, typed := range []string{"മാതൃകൻ", "മാതൃകന്\u200d", "മാതൃകന്"} {
		if !holder.Matches(typed, "മാതൃകന്\u200d") {
			t.Errorf("%+q does not match another spelling of itself", typed)
		}
	}
	if holder.Matches("", "") || holder.Matches("Sample", "") {
		t.Error("a name that was not looked up matches")
	}
}
