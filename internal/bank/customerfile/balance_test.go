package customerfile_test

import (
	"strings"
	"testing"
)

// beside is the clean file with another column after the balances.
func beside(heading, firstValue, secondValue string) string {
	return changed("balance,", "balance,"+heading+",", "150000.50,", "150000.50,"+firstValue+",", "1500.00,", "1500.00,"+secondValue+",")
}

func TestCreditBalancesAreRead(t *testing.T) {
	files := []string{
		changed("150000.50", `"1,50,000.50 Cr"`, "1500.00", "1500CR"),
		changed("150000.50", "Cr. 150000.50", "1500.00", `"Rs 1,500/- (Cr)"`),
		changed("balance", "Balance (Dr/Cr)", "1500.00", "1500 credit"),
		changed("balance", "Balance in paise", "150000.50", "15000050", "1500.00", "150000"),
		changed("balance", "Debit,Credit", "150000.50", ",150000.50", "1500.00", "0.00,1500"),
		changed("balance", "Balance (Cr),Balance (Dr)", "150000.50", "150000.50,-", "1500.00", "1500,"),
		"Balances in INR over Rs 5 lakh\n" + clean,
		workbook(t, map[string]any{"E2": formatted{150000.5, `""0.00" Cr"`}, "E3": formatted{-1500, `0.00" Dr";0.00" Cr"`}}),
	}
	for _, c := range [][3]string{
		{"Dr/Cr", "Cr", "C"}, {"Dr/Cr", "", ""}, {"Sign", "+", "+"}, {"Overdrawn", "N", "0"}, {"Ccy", "ＩＮＲ.", "356"}, {"Unit", "Rs.", "12"}, {"Status", "Active", "A"}, {"Lien Amt", "0.00", ""},
		{"Title", "Dr", "Dr."}, {"Card Type", "Debit", "Credit"}, {"Overdraft Limit", "500", "500"}, {"Account Type", "SB", "CA"}, {"Remarks", "-", "-"},
		{"State", "OD", "KL"}, {"Branch Code", "000", "001"},
	} {
		files = append(files, beside(c[0], c[1], c[2]))
	}
	for _, file := range files {
		if got, _ := read(file); got != first+second {
			t.Errorf("%.300q: got %s", file, got)
		}
	}
	for _, file := range []string{
		changed("1500.00", "0.00 Dr"),
		strings.Replace(beside("Dr/Cr", "Cr", ""), "1500.00", "0", 1),
		changed("balance", "Debit,Credit", "150000.50", ",5", "1500.00", "0,"),
	} {
		if got, _ := read(file); !strings.HasSuffix(got, ",0.00,\n") {
			t.Errorf("%q: got %s, want a balance of zero", file, got)
		}
	}
}

func TestDebitBalancesAreRefused(t *testing.T) {
	files := []string{
		changed("balance", "Debit Balance,Credit Balance", "150000.50", ",150000.50", "1500.00", "1500.00,"),
		workbook(t, map[string]any{"E3": formatted{5, `General" Dr"`}}),
		workbook(t, map[string]any{"E3": formatted{5, `0.00\ \D\r`}}),
		workbook(t, map[string]any{"E3": formatted{5, `[>=100000]##\,##\,##0.00" Dr";##,##0.00" Dr"`}}),
		workbook(t, map[string]any{"E3": formatted{500000, `[>=10000000]##\,##\,##\,##0" Dr";[>=100000]##\,##\,##0" Dr";##,##0" Dr"`}}),
		workbook(t, map[string]any{"E3": formatted{5, `[<0]0.00" Cr";[>0]0.00" Dr";0`}}),
		workbook(t, map[string]any{"E3": formatted{5, `[Red][$₹-4009]\ #,##0.00" Dr"_)`}}),
		workbook(t, map[string]any{"G2": "Cr", "G3": "Dr"}),
		workbook(t, map[string]any{"E3": formatted{5, `\(0.00\)`}}),
		workbook(t, map[string]any{"E3": formatted{-5, `0.00;[Red]0.00`}}),
	}
	for _, balance := range []string{"5 Dr", "5DR.", "Dr 5", "5 (Dr)", "5 D", "5 DB", "5 OD", "Debit: 5", "5-", "5 −", "–5", "Rs -5", "Rs (5)", "(Rs 5)", "<5>", "(5) Cr", "5 नामे"} {
		files = append(files, changed("1500.00", balance))
	}
	for _, c := range [][3]string{
		{"Dr/Cr", "Cr", "Dr"}, {"CR_DR_IND", "C", "D"}, {"Debit or Credit", "credit", "debit"}, {"Balance Type", "CR", "OD"}, {"Dr/Cr", "", "Dr."},
		{"", "Cr", "Dr"}, {"Type", "C", "D"}, {"Anything", "", "DR"}, {"+/-", "+", "-"}, {"Sign", "", "-"}, {"नामे/जमा", "जमा", "नामे"},
		{"Overdrawn?", "No", "Yes"}, {"OD Amount", "0", "25"}, {"Is Credit", "true", "false"}, {"Remarks", "a long-standing customer", "Overdrawn"},
	} {
		files = append(files, beside(c[0], c[1], c[2]))
	}
	for _, file := range files {
		if got, _ := read(file); !strings.HasPrefix(got, "row 3, balance: ") || !strings.Contains(got, "cannot open overdrawn") {
			t.Errorf("%.300q: got %s", file, got)
		}
	}
}

func TestWhatChangesABalanceIsRefused(t *testing.T) {
	for want, file := range map[string]string{
		`row 3, balance: "1500.00": "Dr/Cr" is empty`:             beside("Dr/Cr", "Cr", ""),
		`row 3, balance: "1500.00": "D/C" has "2"`:                beside("D/C", "C", "2"),
		`row 3, balance: "1500.00": "Currency" has "THB"`:         beside("Currency", "₹", "THB"),
		`row 3, balance: "1500.00": "In" has "USD"`:               beside("In", "INR", "USD"),
		`row 3, balance: "1500.00": "Unit" has "Lakhs"`:           beside("Unit", "Rupees", "Lakhs"),
		`row 3, balance: "1500.00": "Multiplier" has "1000"`:      beside("Multiplier", "1", "1000"),
		`row 3, balance: "1500.00": "Product" has "Gold loan"`:    beside("Product", "Savings", "Gold loan"),
		`row 3, account: "100200301": "A/c Status" has "Closed"`:  beside("A/c Status", "Open", "Closed"),
		`row 3, account: "100200301": "Active" has "N"`:           beside("Active", "Y", "N"),
		`row 3, account: "100200301": "Closed on" has "1/2/2026"`: beside("Closed on", "", "1/2/2026"),
		`row 3, balance: "1.50 Cr": "Cr" could mean`:              changed("1500.00", "1.50 Cr"),
		`row 3, balance: "5": the cell shows "5.00 lakh"`:         workbook(t, map[string]any{"E3": formatted{5, `0.00" lakh"`}}),
		`row 3, balance: "5": the cell shows "$5"`:                workbook(t, map[string]any{"E3": formatted{5, `[$$-409]0`}}),
		`row 2, balance: "150000.50": the heading says`:           changed("balance", "Balance (paise)"),
		`row 1: "Balance (Rs. in lakhs)" says that`:               changed("balance", "Balance (Rs. in lakhs)"),
		`row 1: "Balance (₹ '000)" says that`:                     changed("balance", "Balance (₹ '000)"),
		`row 1: "Balance ($)" says that`:                          changed("balance", "Balance ($)"),
		`row 1: "Balance (Cr)" has no column of debits`:           changed("balance", "Balance (Cr)"),
		`row 1: "(₹ in crore)" says that`:                         ",,,,(₹ in crore)\n" + clean,
		`row 1: "(Lakhs)" says that`:                              ",,,,(Lakhs)\n" + clean,
		`row 3, balance: "1500.00": "Units" has "000"`:            beside("Units", "1", "'000"),
		`row 1: "Currency: USD" says that`:                        "Currency:,USD\n" + clean,
		`row 4: "Note: amounts in '000" says that`:                clean + "Note: amounts in '000\n",
	} {
		if got, _ := read(file); !strings.HasPrefix(got, want) {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestEveryOtherColumnIsNamed(t *testing.T) {
	const want = `columns that were checked, and are not kept: "Dr/Cr"` + "\n" + `columns that were ignored: "Branch", column 8 (no heading), "PAN"`
	if _, notes := read(beside("Dr/Cr,Branch,,PAN", "Cr,Main,x,", "Cr,Main,,")); notes != want {
		t.Error(notes)
	}
}

func TestJoinersStayInNames(t *testing.T) {
	for _, name := range []string{"മാതൃകന്\u200d", "മാതൃകന്\u200d മാതൃകന്\u200d", "ನಮೂನ್\u200c", "नमूर्\u200dया"} {
		for _, file := range []string{
			changed("José Paz", name), changed("José Paz", "\" \u200d"+name+"\u200b \""), changed("José Paz", `="`+name+`"`), workbook(t, map[string]any{"B3": name}),
		} {
			if got, _ := read(file); !strings.Contains(got, "jose,"+name+",") {
				t.Errorf("got %+q, want %+q", got, name)
			}
		}
	}
	if got, _ := read(changed("José Paz", "José Paz\u200d", "100200301", "१००२००३०१\u200c")); got != first+second {
		t.Errorf("a joiner that changes nothing was kept: %+q", got)
	}
}
