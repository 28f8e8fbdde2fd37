package modem

// Fault is a way for the modem to misbehave. Its value is the name used in flags and files.
type Fault string

// The faults. [Fault.About] describes each.
const (
	Silent        Fault = "silent"
	Autobaud      Fault = "autobaud"
	Sluggish      Fault = "sluggish"
	StuckEcho     Fault = "stuck-echo"
	Chatter       Fault = "chatter"
	SignalReports Fault = "signal-reports"
	Fragments     Fault = "fragments"
	IgnoreUnknown Fault = "ignore-unknown"
	WordedErrors  Fault = "worded-errors"
	NoBanner      Fault = "no-banner"
	DropOff       Fault = "drop-off"
	BarePrompt    Fault = "bare-prompt"
	NoPrompt      Fault = "no-prompt"
	DroppedPrompt Fault = "dropped-prompt"
	PINWithoutOK  Fault = "pin-without-ok"
	NoFinalOK     Fault = "no-final-ok"

	NoSIM               Fault = "no-sim"
	SlowStart           Fault = "slow-start"
	Searching           Fault = "searching"
	Denied              Fault = "denied"
	LTEOnly             Fault = "lte-only"
	NoLTE               Fault = "no-lte"
	SMSOnly             Fault = "sms-only"
	RegistrationNotices Fault = "registration-notices"
	LostServiceCentre   Fault = "lost-service-centre"
	StorageFull         Fault = "storage-full"
	TextOnly            Fault = "text-only"
	StuckTextMode       Fault = "stuck-text-mode"
	NoUCS2              Fault = "no-ucs2"
	NoTextParameters    Fault = "no-text-parameters"

	Busy             Fault = "busy"
	CannotSend       Fault = "cannot-send"
	DeadNumber       Fault = "dead-number"
	TemporaryFailure Fault = "temporary-failure"
	NetworkTimeout   Fault = "network-timeout"
	SlowNetwork      Fault = "slow-network"
	LostReply        Fault = "lost-reply"
	LostMessage      Fault = "lost-message"
	BareOK           Fault = "bare-ok"
	StrayOK          Fault = "stray-ok"
	RebootInSend     Fault = "reboot-in-send"
	UnplugInSend     Fault = "unplug-in-send"
	RawText          Fault = "raw-text"
	SplitPairs       Fault = "split-pairs"

	NoReports       Fault = "no-reports"
	NoStoredReports Fault = "no-stored-reports"
	MisplacedReport Fault = "misplaced-report"
	ForeignReport   Fault = "foreign-report"
	Undeliverable   Fault = "undeliverable"
	PhoneOff        Fault = "phone-off"
	LateReport      Fault = "late-report"
	LostReport      Fault = "lost-report"
)

var catalogue = []struct {
	fault Fault
	about string
}{
	{Silent, "ignores a command line"},
	{Autobaud, "answers a command line with noise"},
	{Sluggish, "waits out the delay before a command line"},
	{StuckEcho, "accepts ATE0 and echoes all the same"},
	{Chatter, "puts a signal report, call, message or junk before a line"},
	{SignalReports, "says ^RSSI every 2 s"},
	{Fragments, "writes a few bytes at a time"},
	{IgnoreUnknown, "gives no answer to a command that it does not know"},
	{WordedErrors, "words its errors whatever +CMEE says"},
	{NoBanner, "reboots without a word"},
	{DropOff, "leaves USB at a reboot, and returns as another device"},
	{BarePrompt, "prompts with no space, and a line end"},
	{NoPrompt, "waits for the message without prompting"},
	{DroppedPrompt, "prompts, then takes the message for a command line"},
	{PINWithoutOK, "ends its answer to +CPIN? without OK"},
	{NoFinalOK, "ends any answer that has a value without OK"},

	{NoSIM, "has no SIM"},
	{SlowStart, "answers AT but refuses +CMGF and +CSCA"},
	{Searching, "is not registered"},
	{Denied, "is refused by the network"},
	{LTEOnly, "is registered in +CEREG alone"},
	{NoLTE, "does not know +CEREG"},
	{SMSOnly, "is registered for SMS only (status 6), and refused data"},
	{RegistrationNotices, "puts unsolicited +CREG lines around the reply"},
	{LostServiceCentre, "has no service centre until one is set"},
	{StorageFull, "refuses to send until unread messages are deleted"},
	{TextOnly, "refuses PDU mode"},
	{StuckTextMode, "accepts PDU mode, and stays in text mode"},
	{NoUCS2, "refuses the UCS2 character set"},
	{NoTextParameters, "refuses +CSMP"},

	{Busy, "answers +CME ERROR: 515 in place of the prompt"},
	{CannotSend, "ends a send with +CMS ERROR: 500"},
	{DeadNumber, "ends a send with +CMS ERROR: 38"},
	{TemporaryFailure, "ends a send with +CMS ERROR: 41"},
	{NetworkTimeout, "delivers, then answers +CMS ERROR: 332"},
	{SlowNetwork, "delivers, and answers after the delay"},
	{LostReply, "delivers, and never answers"},
	{LostMessage, "neither delivers nor answers"},
	{BareOK, "sends nothing, and answers OK"},
	{StrayOK, "says OK ahead of a send's real result"},
	{RebootInSend, "delivers, then reboots in place of answering"},
	{UnplugInSend, "delivers, then leaves USB for a while"},
	{RawText, "reads text mode as GSM codes, so that @ arrives as ¡"},
	{SplitPairs, "reaches a phone that garbles a character cut between parts"},

	{NoReports, "refuses +CNMI"},
	{NoStoredReports, "refuses to store delivery reports (+CNMI ds=2)"},
	{MisplacedReport, "announces a stored report in the wrong memory"},
	{ForeignReport, "first reports another number's failure"},
	{Undeliverable, "reports that a part expired"},
	{PhoneOff, "reports only that the network is still trying"},
	{LateReport, "reports after the delay"},
	{LostReport, "accepts +CNMI, and never reports"},
}

// Faults lists every fault, in this order: those of the serial line, of the SIM and
// network, of sending, and of delivery reports.
func Faults() (all []Fault) {
	for _, entry := range catalogue {
		all = append(all, entry.fault)
	}
	return all
}

// About describes what a modem with the fault does. It returns "" for an unknown fault.
func (f Fault) About() string {
	for _, entry := range catalogue {
		if entry.fault == f {
			return entry.about
		}
	}
	return ""
}

// chatter lists the unsolicited output that a modem may produce at any time. One
// incoming message imitates a result code, as anyone's message could.
var chatter = []string{
	"\r\n^RSSI: 17\r\n",
	"\r\nRING\r\n\r\n+CLIP: \"+12025550199\",145\r\n",
	"\r\n+CMTI: \"SM\",1\r\n",
	"\x00\xff\xfe",
	"\r\n+CMT: ,22\r\n00040B912120550591F900006210120000000003EFF51A\r\n",
	"\r\n^BOOT:20190321,0,0,0,75\r\n",
	"\r\nNO CARRIER\r\n",
	"\r\n+CMT: \"+12025550199\",\"\",\"26/01/21,00:00:00+00\"\r\nERROR\r\n",
	"\r\n+CREG: 2\r\n",
	"\r\n~#\x80junk\r\n",
	"\r\n+CDSI: \"SR\",3\r\n",
}
