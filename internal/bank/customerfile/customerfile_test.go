package customerfile_test

import (
	"fmt"
	"strconv"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"trigate/internal/bank/customerfile"
	"trigate/internal/bank/customers"
	"trigate/internal/money"
)

const (
	header = "username,name,mobile,account,balance,email\n"
	first  = "asha,Asha Rao,+919876543210,001002003,150000.50,asha@example.com\n"
	second = "jose,José Paz,+918123456789,100200301,1500.00,\n"
	clean  = header + first + second
)

// read gives the customers as a clean file has them, or the error.
func read(file string) (got, notes string) {
	f, err := customers.ReadFile(strings.NewReader(file), "IN", customerfile.Options{Currency: money.INR})
	if err != nil {
		return err.Error(), ""
	}
	for _, c := range f.Customers {
		got += strings.Join([]string{c.Username, c.Name, c.Mobile, c.Account, c.Balance.Decimal(), c.Email}, ",") + "\n"
	}
	return got, strings.Join(f.Notes, "\n")
}

func changed(pairs ...string) string { return strings.NewReplacer(pairs...).Replace(clean) }

// formatted is a number with a format.
type formatted struct {
	value  any
	format string
}

// workbook is the clean file as text cells, but for those given.
func workbook(t *testing.T, cells map[string]any) string {
	t.Helper()
	must := func(err error) {
		if err != nil {
			t.Fatal(err)
		}
	}
	book := excelize.NewFile()
	for i, line := range strings.Split(clean, "\n") {
		values := strings.Split(line, ",")
		must(book.SetSheetRow("Sheet1", "A"+strconv.Itoa(i+1), &values))
	}
	for name, value := range cells {
		if number, ok := value.(formatted); ok {
			style, err := book.NewStyle(&excelize.Style{CustomNumFmt: &number.format})
			must(err)
			must(book.SetCellStyle("Sheet1", name, name, style))
			value = number.value
		}
		must(book.SetCellValue("Sheet1", name, value))
	}
	file, err := book.WriteToBuffer()
	must(err)
	return file.String()
}

func TestSavedFormsReadAlike(t *testing.T) {
	for name, file := range map[string]string{
		"clean":           clean,
		"code page":       changed("é", "\xe9"),
		"decoded twice":   changed("é", "Ã©", "1500.00", "â‚¹1500"),
		"other headers":   changed(header, "User ID,Customer Name*,Mobile No.,A/c No,Opening Balance (₹),E-mail ID\n"),
		"other columns":   "Phone,Balance,Mobile No,Login,Acct #,Name,Email\n1,150000.5,9876543210,ASHA,001002003,Asha Rao,asha@example.com\n2,1500,8123456789,jose,100200301,José Paz\n",
		"European":        changed(",", ";", "150000.50", "150.000,50", "1500.00", "1.500", "100200301", "100.200.301"),
		"lakhs":           changed("150000.50", `"₹ 1,50,000.50"`, "1500.00", `"Rs. 1,500/-"`),
		"phones":          changed("+919876543210", "098765 43210", "+918123456789", "0091-81234-56789"),
		"phones as sums":  changed("+919876543210", "9876543210.0", "+918123456789", "918123456789", "100200301", "100200301.0"),
		"markers":         changed("001002003", `="001002003"`, "+91", "'+91", "100200301", `"=""100200301"""`, "jose,J", "'jose,'J", "1500.00", "'1500"),
		"spaces":          changed("Asha Rao", "\" Asha\n\u00a0Rao\"", "100200301", "\u200b1002 0030-1 "),
		"no mail":         changed("1500.00,", "1500.00,N/A"),
		"title and total": "Customers, March\n\n" + clean + "-----\nTotal,,,,\"1,51,500.50\",\nGenerated on 31/03/2026\nPage 1 of 1\n",
		"totals":          header + first + "Subtotal,,,,150000.50\n" + second + ",,,,1500\n,TOTAL,17999999999,101202304,151500.50,\n",
		"padded cells":    workbook(t, map[string]any{"D2": formatted{1002003, `000\.000\.000`}, "C3": formatted{8123456789, `\(000\)\ 000\-0000`}}),
		"text cells":      workbook(t, nil),
		"numeric cells":   workbook(t, map[string]any{"C2": 9876543210, "C3": 918123456789, "D3": 100200301, "E2": 150000.5, "E3": 1500.0000000000002, "H2": "a note"}),
		"formatted cells": workbook(t, map[string]any{"C2": formatted{9876543210, `"+91 "00000\ 00000`}, "C3": formatted{8123456789, "0.00E+00"},
			"D2": formatted{1002003, "000000000"}, "D3": formatted{100200301, "#,##0.000"}, "E2": formatted{150000.5, `[$₹-4009]#,##0`}}),
	} {
		if got, _ := read(file); got != first+second {
			t.Errorf("%s: got %s", name, got)
		}
	}
}

func TestValuesThatOnlyLookWrong(t *testing.T) {
	for want, file := range map[string]string{
		"+919877000000":     changed("+919876543210", "919877000000", "+918123456789", "918123456789"),
		"+919878000000":     changed("+919876543210", `="919878000000"`),
		"+919879000000":     workbook(t, map[string]any{"C2": "919879000000"}),
		"1234567890123450":  changed("001002003", "1234567890123450", "100200301", "1234567890123451"),
		"12345678901234500": changed("001002003", "'12345678901234500"),
		"123456789012345":   workbook(t, map[string]any{"D2": 123456789012345}),
		"total,Asha Rao":    changed("asha,", "total,"),
		"jose,'t Hart":      changed("José Paz", "'t Hart"),
	} {
		if got, _ := read(file); !strings.Contains(got, want+",") {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestRefusals(t *testing.T) {
	for want, file := range map[string]string{
		`row 3, account: "1.23457E+15" looks rounded`:              changed("100200301", "1.23457E+15"),
		`row 3, account: "1234567890123450" looks rounded`:         changed("100200301", "1234567890123450"),
		`row 3, account: "9234567890123456.0" looks rounded`:       changed("100200301", "9234567890123456.0"),
		`row 3, account: "1234567890123456": the cell is a number`: workbook(t, map[string]any{"D3": 1234567890123456}),
		`row 3, account: "100200.5": a spreadsheet has taken it`:   workbook(t, map[string]any{"D3": 100200.5}),
		`row 3, account: "-100200": a spreadsheet has taken it`:    changed("100200301", "-100200"),
		`row 3, account: "01-Feb-2003": a spreadsheet has made`:    changed("100200301", "01-Feb-2003"),
		`row 3, account: "XXXXX0301": the number is masked`:        changed("100200301", "XXXXX0301"),
		`row 3, account: "12": an account number is 6 to 34`:       changed("100200301", "12"),
		`row 3, account: "0010-02003": row 2 has it too`:           changed("100200301", "0010-02003"),
		`row 3, username: "ASHA": row 2 has it too`:                changed("jose", "ASHA"),
		`row 3, username: "46082": a spreadsheet has made a date`:  workbook(t, map[string]any{"A3": formatted{46082, "d-mmm"}}),
		`row 3, name: "Jos? Paz": letters were lost`:               changed("é", "?"),
		`row 3, name: "#N/A": a formula failed`:                    changed("José Paz", "#N/A"),
		`row 2, mobile: "9.19877E+11" looks rounded`:               changed("+919876543210", "9.19877E+11"),
		`row 2, mobile: "919877000000" looks rounded`:              workbook(t, map[string]any{"C2": 919877000000}),
		`row 2, mobile: "-9876543119" starts with a minus`:         changed("+919876543210", "-9876543119"),
		`row 3, balance: "(5.00)": an account cannot open`:         changed("1500.00", "(5.00)"),
		`row 3, balance: "5": an account cannot open overdrawn`:    workbook(t, map[string]any{"E3": formatted{5, `0.00" Dr"`}}),
		`row 3, balance: "1.005": an amount has at most two`:       workbook(t, map[string]any{"E3": 1.005}),
		`row 3, balance: "1.500": the mark could be`:               changed("1500.00", "1.500"),
		`row 3, balance: the value is missing; write 0`:            changed("1500.00", ""),
		`row 3, balance: a comma seems to have split`:              changed("email", "branch", "1500.00", "1,500.00"),
		`row 2, email: "asha@" is not a mail address`:              changed("example.com", ""),
		`row 4, name: the row ends before this column`:             clean + "ravi",
		"4 faults:\nrow 4, username: the value is missing":         clean + ",,,,7,\n",
		`row 1: a customer is above the header`:                    first + header + second,
		`row 1: no header was found`:                               changed("balance", "Minimum balance"),
		`the file has a header but no customers`:                   header + "Total,,,,0\n",
		"60 faults, of which the first 50 are:\nrow 4: the row":    clean + strings.Repeat("a,b,c,d,e,f,g\n", 60),
	} {
		if got, _ := read(file); !strings.HasPrefix(got, want) || strings.Count(got, "\n") > customerfile.MaxListed {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestNotes(t *testing.T) {
	for want, file := range map[string]string{
		"rows left out as totals or remarks: 4, 5":                                        clean + "Total,,,,151500.50\n# by branch, then name\n",
		"row 4 gives a total of Rs 7.00, but the balances above it add up to Rs 1,51,500": clean + "Total,,,,7\n",
		"share a mobile number, as in rows 2 and 3":                                       changed("+918123456789", "9876543210"),
		"shorter than others, as in row 2":                                                changed("001002003", "1002003"),
		"nobody has a mail address":                                                       changed("email", "post"),
	} {
		if got, notes := read(file); !strings.Contains(notes, want) {
			t.Errorf("got %s with notes %q, want %q", got, notes, want)
		}
	}
	if _, notes := read(clean); notes != "" {
		t.Errorf("a clean file has notes: %s", notes)
	}
}

func TestTooManyRows(t *testing.T) {
	want := fmt.Sprintf("row %d: the file has over %d rows; split it", customerfile.MaxRows+2, customerfile.MaxRows)
	if got, _ := read(header + strings.Repeat("# x\n", customerfile.MaxRows+1)); got != want {
		t.Fatal(got)
	}
}
