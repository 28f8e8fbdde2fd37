package reconcile

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"trigate/internal/bank/corebank"
	"trigate/internal/money"
	"trigate/internal/wire"
)

var (
	india   = time.FixedZone("IST", 5*60*60+30*60)
	march4  = time.Date(2030, time.March, 4, 0, 0, 0, 0, india)
	theDay  = Period{From: march4, To: march4.AddDate(0, 0, 1)}
	weekOn  = march4.AddDate(0, 0, 7)
	atNoon  = 12 * time.Hour
	unsaid  Period
	settles = []wire.PaymentAction{wire.SettleAsPaid, wire.SettleAsUnpaid}
)

// payment is 1,50,000 from 100200001 to 900800700, at a time after the start of 4 March.
func payment(stan int, status wire.PaymentStatus, after time.Duration) wire.PaymentRecord {
	return wire.PaymentRecord{
		ID: wire.TransferID(fmt.Sprintf("SAMPLEPAYMENT%03d", stan)), RRN: wire.RRN(fmt.Sprintf("006306%06d", stan)), At: march4.Add(after), Since: march4.Add(after),
		From: "100200001", Payee: wire.PayeeRecord{Account: "900800700"}, Amount: 150_000 * money.Unit, Status: status, Actions: settles,
	}
}

func read(t *testing.T, text string) (File, error) {
	t.Helper()
	dialect, err := corebank.LoadDialect("iso87")
	if err != nil {
		t.Fatal(err)
	}
	return Read(strings.NewReader(text), Options{Currency: money.INR, Zone: india, Dialect: dialect})
}

// differences returns each difference as its kind, lines and action.
func differences(t *testing.T, text string, stated Period, saved time.Time, payments ...wire.PaymentRecord) string {
	t.Helper()
	file, err := read(t, text)
	if err != nil {
		t.Fatal(err)
	}
	period, err := file.Period(stated, saved)
	if err != nil {
		t.Fatal(err)
	}
	var found []string
	for _, d := range Compare(file, payments, Rules{Period: period, Currency: money.INR, Lag: 30 * time.Second, Terminal: "TRIGATE1"}).Differences {
		found = append(found, strings.TrimSpace(fmt.Sprintf("%s %v %s", d.Kind, d.Lines, d.Action)))
	}
	return strings.Join(found, "; ")
}

const (
	header   = "date,time,type,rrn,account,payee_account,amount\n"
	posted   = "2030-03-04,12:00:00,transfer,006306000001,100200001,900800700,150000.00\n"
	reversal = "2030-03-04,12:00:20,reversal,006306000001,100200001,900800700,150000.00\n"
)

func TestEachDifferenceIsNamedWithItsLines(t *testing.T) {
	with := func(old, changed string) string { return strings.Replace(posted, old, changed, 1) }
	for name, c := range map[string]struct {
		status     wire.PaymentStatus
		rows, want string
	}{
		"paid":                      {wire.PaymentPosted, posted, ""},
		"reversed":                  {wire.PaymentReversed, posted + reversal, ""},
		"reversed and never posted": {wire.PaymentReversed, "", ""},
		"missing":                   {wire.PaymentPosted, "", "with us only []"},
		"another's":                 {wire.PaymentPosted, posted + with("000001", "000002"), "in the file only [3]"},
		"declined yet posted":       {wire.PaymentDeclined, posted, "in the file only [2]"},
		"given back, never taken":   {wire.PaymentReversed, reversal, "in the file only [2]"},
		"amount":                    {wire.PaymentPosted, with("150000.00", "150000.01"), "other amount [2]"},
		"reversed in part":          {wire.PaymentReversed, posted + strings.Replace(reversal, "150000", "100", 1), "other amount [2 3]"},
		"payer":                     {wire.PaymentPosted, with("100200001", "777700001"), "other account [2]"},
		"payee":                     {wire.PaymentPosted, with("900800700", "900800701"), "other account [2]"},
		"twice":                     {wire.PaymentPosted, posted + posted, "posted twice [2 3]"},
		"reversed twice":            {wire.PaymentReversed, posted + reversal + reversal, "reversed twice [2 3 4]"},
		"reversed there":            {wire.PaymentPosted, posted + reversal, "reversed in the file only [2 3]"},
		"reversed here":             {wire.PaymentReversed, posted, "reversed with us only [2]"},
		"unknown, posted":           {wire.PaymentUnderEnquiry, posted, "unsettled [2] settle_paid"},
		"unknown, absent":           {wire.PaymentUnderEnquiry, "", "unsettled [] settle_unpaid"},
		"unknown, misposted":        {wire.PaymentUnderEnquiry, with("900800700", "900800701"), "other account [2]; unsettled [2]"},
		"reversing, not yet there":  {wire.PaymentReversing, posted, "unsettled [2]"},
		"reversing, there":          {wire.PaymentReversing, posted + reversal, "unsettled [2 3] settle_unpaid"},
	} {
		if got := differences(t, header+c.rows, theDay, weekOn, payment(1, c.status, atNoon)); got != c.want {
			t.Errorf("%s: got %q, want %q", name, got, c.want)
		}
	}
}

func TestNotPaidIsProposedOnlyFromAWholeFileThatCoversThePayment(t *testing.T) {
	const later = "2030-03-04,15:00:00,transfer,006306000003,100200001,900800700,150000.00\n"
	first, last := payment(1, wire.PaymentPosted, atNoon), payment(3, wire.PaymentPosted, 15*time.Hour)
	for name, c := range map[string]struct {
		after  time.Duration
		rows   string
		stated Period
		saved  time.Time
		want   bool
	}{
		"between two rows":                 {13 * time.Hour, posted + later, unsaid, weekOn, true},
		"before the first row":             {11 * time.Hour, posted + later, unsaid, weekOn, false},
		"after the last row":               {16 * time.Hour, posted + later, unsaid, weekOn, false},
		"after it, in a stated day":        {16 * time.Hour, posted + later, theDay, weekOn, true},
		"after the file was saved":         {16 * time.Hour, posted + later, theDay, march4.Add(15*time.Hour + time.Minute), false},
		"saved before its last row's time": {16 * time.Hour, posted + later, theDay, march4.Add(15*time.Hour - time.Second), false},
		"just before midnight":             {24*time.Hour - time.Second, posted + later, theDay, weekOn, false},
		"the day before":                   {-time.Hour, posted + later, theDay, weekOn, false},
		"a file that lacks a paid one":     {13 * time.Hour, posted, theDay, weekOn, false},
		"a file whose total is wrong":      {13 * time.Hour, posted + later + "Total,,,,,,450000.00\n", theDay, weekOn, false},
		"a file whose total is right":      {13 * time.Hour, posted + later + "Total,,,,,,300000.00\n", theDay, weekOn, true},
		"its amount under another name":    {13 * time.Hour, posted + later + strings.Replace(later, "006306000003", "S4471", 1), theDay, weekOn, false},
		"a clock that puts it in the next": {23 * time.Hour, strings.Replace(posted, "12:", "14:", 1) + strings.Replace(later, "15:", "17:", 1), theDay, weekOn, false},
	} {
		got := differences(t, header+c.rows, c.stated, c.saved, first, payment(2, wire.PaymentUnderEnquiry, c.after), last)
		if strings.Contains(got, "settle_unpaid") != c.want {
			t.Errorf("%s: got %q", name, got)
		}
	}
}

func TestPaymentsEitherSideOfMidnightAreNoDifference(t *testing.T) {
	reversedNextDay := payment(1, wire.PaymentReversed, atNoon)
	reversedNextDay.Since = theDay.To.Add(time.Hour)
	for name, c := range map[string]struct {
		payment wire.PaymentRecord
		rows    string
	}{
		"made yesterday, posted today":   {payment(1, wire.PaymentPosted, -time.Second), strings.Replace(posted, "12:", "00:", 1)},
		"made today, posted tomorrow":    {payment(1, wire.PaymentPosted, 24*time.Hour-time.Second), ""},
		"made yesterday, reversed today": {payment(1, wire.PaymentReversed, -time.Hour), reversal},
		"made today, reversed tomorrow":  {reversedNextDay, posted},
	} {
		if got := differences(t, header+c.rows, theDay, weekOn, c.payment); got != "" {
			t.Errorf("%s: got %q", name, got)
		}
	}
}

func TestAFileMustHoldWhatWasPaidJustBeforeItWasSaved(t *testing.T) {
	paid := payment(1, wire.PaymentPosted, atNoon)
	for saved, want := range map[time.Duration]string{time.Second: "with us only []", -time.Second: ""} {
		if got := differences(t, header, theDay, paid.At.Add(saved), paid); got != want {
			t.Errorf("saved %s after the payment: got %q, want %q", saved, got, want)
		}
	}
}

// Each file holds one payment that was paid and one that was reversed.
func TestFilesAreReadAsBanksSaveThem(t *testing.T) {
	for name, text := range map[string]string{
		"a statement": `Sample Bank,,,,
Kiosk postings for 04-Mar-2030
Txn Date,Particulars,Ref No.,Debit (Rs),Credit (Rs),Balance
04-MAR-30,Opening Balance,,,,"9,00,000.00"
04-MAR-30,TRF,6306000001,"1,50,000.00",0.00,"7,50,000.00"
04-MAR-30,TRF,6306000002,"1,50,000.00",,"6,00,000.00"
04-MAR-30,TRF,6306000002,-,"1,50,000.00","7,50,000.00"
,Grand Total,,"3,00,000.00","1,50,000.00",
This is a computer-generated statement.`,
		"both halves": `Value Date;RRN;A/c No;Dr/Cr;Amount
04.03.2030;="006306000001";XXXXX0001;D;150.000,00
04.03.2030;="006306000001";000900800700;C;150.000,00
04.03.2030;'006306000002;100200001;DR;150.000,00
04.03.2030;'006306000002;900800700;CR;150.000,00
04.03.2030;'006306000002;900800700;DR;150.000,00
04.03.2030;'006306000002;100200001;CR;150.000,00`,
		"signs": "Date\tReference\tAmount\n3/4/2030 12:00:00 PM\tSAMP LEPA YMEN T001\t-150000\n3/4/2030 12:00:00 PM\t006306000002\t(1,50,000.00)\n3/4/2030 12:00:20 PM\t006306000002\t150000\n",
		"marks": "Date|RRN|Amount\n47546|006306000001|₹1,50,000 Dr\n47546|006306000002|150000.00DR\n47546|006306000002|150000.00 Cr\n",
		"a switch's log": `Timestamp,MTI,RRN,STAN,Terminal ID,Txn Amt,Resp Code
2030-03-04T06:30:00Z,200,6.306E+09,1,TRIGATE1,150000,0
2030-03-04T06:30:00Z,200,6.306E+09,2,TRIGATE1,150000,0
2030-03-04T06:30:20Z,420,6.306E+09,2,TRIGATE1,150000,0
2030-03-04T06:40:00Z,200,6306000007,7,TRIGATE1,10,5
2030-03-04T06:50:00Z,200,6306000008,8,ATM00042,10,0`,
		"another name for the side": "Date,RRN,Amount,CR_DR_IND,Ccy\n47546,006306000001,150000,DBIT,INR\n47546,006306000002,150000,DBIT,356\n47546,006306000002,150000,CRDT,INR\n",
		"statuses":                  "Posting Date,RRN,Amount,Status\n20300304,006306000001,150000,SUCCESS\n20300304,006306000002,150000,Reversed\n",
	} {
		payments := []wire.PaymentRecord{payment(1, wire.PaymentPosted, atNoon), payment(2, wire.PaymentReversed, atNoon), payment(3, wire.PaymentPosted, atNoon)}
		if got := differences(t, text, unsaid, weekOn, payments...); got != "with us only []" {
			t.Errorf("%s: got %q, want only the third payment missed", name, got)
		}
		payments[1].Status = wire.PaymentPosted
		if got := differences(t, text, unsaid, weekOn, payments[:2]...); !strings.HasPrefix(got, string(ReversedInFile)) {
			t.Errorf("%s: got %q, want the reversal seen", name, got)
		}
	}
}

func TestWhatIsAmbiguousIsRefusedByName(t *testing.T) {
	for text, want := range map[string]string{
		"date,rrn,amount\n01/02/2030,S4471,5\n":                                   `line 2, txn date: "01/02/2030": either number could be the day`,
		"date,rrn,amount\n2030-03-04,6.35817E+11,5\n":                             `line 2, rrn: "6.35817E+11" was rounded`,
		"date,rrn,amount\n2030-03-04,635817000000,5\n":                            `line 2, rrn: "635817000000" was rounded`,
		"date,rrn,amount\n2030-03-04,006306000001,1.500\n":                        "for decimals or for thousands",
		"date,rrn,amount\n2030-03-04,006306000001,\n":                             "line 2, amount: the row has no amount",
		"date,rrn,amount\n2030-03-04,006306000001,1,500\n":                        "line 2: the row has 4 values",
		"date,rrn,amount\nsoon,006306000001,5\n":                                  "is not a date",
		"rrn,amount,status\n006306000001,5,held\n":                                `line 2, status: "held"`,
		"rrn,debit,credit\n006306000001,5,\n006306000001,,5\n":                    "line 3: this credit could be a reversal",
		"rrn,debit,credit\n006306000001,5,5\n":                                    "both a debit and a credit",
		"date,rrn\n2030-03-04,006306000001\n":                                     "no column was taken for the amount",
		"rrn,amount,flag\n006306000001,5,D\n006306000001,5,C\n":                   `line 1: "flag" seems to say which rows are credits`,
		"rrn,amount,currency\n006306000001,5,USD\n":                               `line 2, currency: "USD" says that`,
		"rrn,amount,Account Ccy\n006306000001,5,USD\n":                            `line 2, "Account Ccy": "USD" says that`,
		"rrn,Amount ($)\n006306000001,5\n":                                        `line 1: "Amount ($)" says that`,
		"rrn,Amount in paise\n006306000001,5\n":                                   `line 1: "Amount in paise" says that`,
		"(Rs. in lakhs)\nrrn,amount\n006306000001,5\n":                            `line 1: "(Rs. in lakhs)" says that`,
		"rrn,amount\n006306000001,5\nAll amounts are in paise\n":                  `line 3: "All amounts are in paise" says that`,
		"rrn,amount,dr/cr\n006306000001,5 Cr,Dr\n":                                "marked as a credit, but its row as a debit",
		"rrn,debit,credit\n006306000001,5 Cr,\n":                                  "the debit is marked Cr",
		"Ref No,Txn Ref,amount\n1,2,5\n":                                          "two columns could be rrn",
		"2030-03-04,006306000001,5\ndate,rrn,amount\n2030-03-04,006306000002,5\n": "line 1: a posting is above the header",
	} {
		if _, err := read(t, text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", text, err, want)
		}
	}
}
