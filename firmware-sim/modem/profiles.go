package modem

import "fmt"

// Profile names the modem product to resemble, in its identity, boot banner,
// satellite commands and known quirks.
type Profile string

// The profiles.
const (
	Generic Profile = "generic"
	SIM800  Profile = "sim800"
	SIM7600 Profile = "sim7600"
	EC25    Profile = "ec25"
	Huawei  Profile = "huawei"
	Wavecom Profile = "wavecom"
)

// profileDetails holds the details of a Profile.
type profileDetails struct {
	title                   string
	name, model, revision   string
	powerOn, simReady       []string // unsolicited lines
	errorStyle              int      // +CMEE at power-on
	unknownCommand          result
	quirks                  []Fault
	commands                map[string]handler
	technology, cardCommand string
}

func (p Profile) details() (profileDetails, error) {
	const gsm, umts, lte = "0", "2", "7" // in +COPS
	m, known := map[Profile]profileDetails{
		Generic: {
			title: "generic modem", name: "Trigate", model: "Simulated modem", revision: "1",
			powerOn: []string{"RDY", "+CFUN: 1"}, simReady: []string{"SMS Ready"},
			unknownCommand: errSyntax, commands: simcomGPS, technology: lte, cardCommand: "+CCID",
		},
		// The satellite commands are those of its siblings, the SIM808 and SIM868.
		SIM800: {
			title: "SIMCom SIM800", name: "SIMCOM_Ltd", model: "SIMCOM_SIM800L", revision: "Revision:1418B04SIM800L24",
			powerOn: []string{"RDY", "+CFUN: 1"}, simReady: []string{"Call Ready", "SMS Ready"},
			unknownCommand: errSyntax, quirks: []Fault{NoLTE, NoStoredReports}, commands: simcomGNSS, technology: gsm, cardCommand: "+CCID",
		},
		SIM7600: {
			title: "SIMCom SIM7600", name: "SIMCOM INCORPORATED", model: "SIMCOM_SIM7600G-H", revision: "+CGMR: LE20B04SIM7600G22",
			powerOn: []string{"RDY"}, simReady: []string{"SMS DONE", "PB DONE"}, errorStyle: wordedErrors,
			unknownCommand: errSyntax, commands: simcomGPS, technology: lte, cardCommand: "+CICCID",
		},
		EC25: {
			title: "Quectel EC25", name: "Quectel", model: "EC25", revision: "EC25EFAR06A06M4G",
			powerOn: []string{"RDY", "+CFUN: 1"}, simReady: []string{"+QIND: SMS DONE", "+QIND: PB DONE"}, errorStyle: numberedErrors,
			unknownCommand: errSyntax, quirks: []Fault{MisplacedReport}, commands: quectelGPS, technology: lte, cardCommand: "+QCCID",
		},
		Huawei: {
			title: "Huawei E173 stick", name: "huawei", model: "E173", revision: "11.126.16.00.00", errorStyle: wordedErrors,
			unknownCommand: errNotSupported, quirks: []Fault{NoLTE, NoBanner, SignalReports, DropOff},
			commands: huaweiCommands, technology: umts, cardCommand: "^ICCID",
		},
		Wavecom: {
			title: "Wavecom M1306B", name: "WAVECOM MODEM", model: "MULTIBAND  900E  1800", revision: "430e09gm.3 1207928 020102 14:41",
			unknownCommand: errSyntax, quirks: []Fault{NoLTE, NoBanner, PINWithoutOK}, technology: gsm, cardCommand: "+CCID",
		},
	}[p]
	if !known {
		return m, fmt.Errorf("there is no profile %.40q; use %s, %s, %s, %s, %s or %s", p, Generic, SIM800, SIM7600, EC25, Huawei, Wavecom)
	}
	return m, nil
}

var huaweiCommands = map[string]handler{"^CURC": {"(0,1)", (*firmware).periodicReports}, "^PORTSEL": {"(0,1)", mode(1)}}

func (f *firmware) periodicReports(c command) result {
	if c.form == read {
		return f.answer(c, "%d", bit(f.faults.isCertain(SignalReports)))
	}
	on, valid := c.number(0, 1)
	switch {
	case c.form != set || !valid:
		return errSyntax
	case on == 1:
		f.faults.set(Injection{Fault: SignalReports})
	default:
		f.faults.clear(SignalReports)
	}
	return ok
}
