package modem

import (
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
)

// form is one of the four forms of an extended AT command: AT+X, AT+X?, AT+X=? and AT+X=value.
type form string

const (
	action form = ""
	read   form = "?"
	test   form = "=?"
	set    form = "="
)

// command is a parsed extended AT command.
type command struct {
	name string
	form form
	args []string
}

// number returns argument i, and whether it is a number from 0 to most. An omitted argument is 0.
func (c command) number(i, most int) (n int, valid bool) {
	if i >= len(c.args) || c.args[i] == "" {
		return 0, true
	}
	n, err := strconv.Atoi(c.args[i])
	return n, err == nil && n >= 0 && n <= most
}

// numbers parses the arguments into a slice, each with its own upper limit. An
// omitted argument leaves its element unchanged.
func (c command) numbers(into []int, most ...int) (valid bool) {
	valid = len(c.args) <= len(into)
	for i := 0; valid && i < len(c.args); i++ {
		if c.args[i] != "" {
			into[i], valid = c.number(i, most[i])
		}
	}
	return valid
}

// handler implements one extended command. The test form (AT+X=?) is answered with
// values, and run answers the others.
type handler struct {
	values string
	run    func(*firmware, command) result
}

// standardCommands returns the commands that every profile has.
func standardCommands() map[string]handler {
	return map[string]handler{
		"+CGMI": {"", identity(profileDetails.manufacturer)},
		"+GMI":  {"", identity(profileDetails.manufacturer)},
		"+CGMM": {"", identity(profileDetails.product)},
		"+GMM":  {"", identity(profileDetails.product)},
		"+CGMR": {"", identity(profileDetails.version)},
		"+GMR":  {"", identity(profileDetails.version)},
		"+CGSN": {"", identity(profileDetails.serialNumber)},
		"+GSN":  {"", identity(profileDetails.serialNumber)},
		"+CIMI": {"", (*firmware).subscriber},
		"+GCAP": {"", fixed("+CGSM")},
		"+CPAS": {"(0)", fixed("0")},
		"+CBC":  {"(0-3),(0-100)", fixed("1,100")},
		"+CCLK": {"", (*firmware).clock},
		"+IPR":  {"(0,1200,2400,4800,9600,19200,38400,57600,115200,230400,460800,921600)", (*firmware).portRate},
		"+CMEE": {"(0-2)", (*firmware).errorReporting},
		"+CSCS": {`("IRA","GSM","UCS2")`, (*firmware).characterSet},
		"+CLIP": {"(0,1)", mode(1)},
		"+CHUP": {"", func(*firmware, command) result { return ok }},

		"+CFUN":  {"(0,1,4),(0,1)", (*firmware).functionality},
		"+CPIN":  {"", (*firmware).pin},
		"+CREG":  {"(0-2)", (*firmware).registration},
		"+CGREG": {"(0-2)", (*firmware).registration},
		"+CEREG": {"(0-2)", (*firmware).registration},
		"+COPS":  {`(2,"` + carrierName + `","Test","00101"),,(0,3),(0-2)`, (*firmware).operatorSelection},
		"+CSQ":   {"(0-31,99),(0-7,99)", (*firmware).signal},

		"+CSMS": {"(0)", needsSIM((*firmware).messageService)},
		"+CMGF": {"(0,1)", needsSIM((*firmware).messageFormat)},
		"+CSCA": {"", needsSIM((*firmware).centreAddress)},
		"+CSMP": {"", needsSIM((*firmware).textParameters)},
		"+CSDH": {"(0)", needsSIM(mode(0))},
		"+CMMS": {"(0-2)", needsSIM(mode(2))},
		"+CNMI": {"(0-2),(0-3),(0,2),(0-2),(0,1)", needsSIM((*firmware).indications)},
		"+CPMS": {`("SM","ME","SR"),("SM","ME"),("SM","ME")`, needsSIM((*firmware).preferredStorage)},
		"+CMGL": {"(0-4)", needsSIM((*firmware).listMessages)},
		"+CMGR": {"", needsSIM((*firmware).readMessage)},
		"+CMGD": {"(1-30),(0-4)", needsSIM((*firmware).deleteMessages)},
		"+CMGW": {"", needsSIM((*firmware).writeMessage)},
		"+CMSS": {"", needsSIM((*firmware).sendStored)},
		"+CMGS": {"", needsSIM((*firmware).beginSend)},
	}
}

var (
	basicCommand    = regexp.MustCompile(`^(?i) *(&?[A-Z])([0-9]*)`)
	extendedCommand = regexp.MustCompile(`^(?i) *([+^][A-Z0-9]+) *(=\?|\?|=|)((?:"[^"]*"|[^;"])*)(?:;|$)`)
)

// execute runs the commands on one line, and stops at the first that does not end in OK.
func (f *firmware) execute(text string) result {
	for strings.TrimSpace(text) != "" {
		r, used := errSyntax, len(text)
		if match := basicCommand.FindStringSubmatch(text); match != nil {
			r = f.basic(strings.ToUpper(match[1]) + strings.TrimLeft(match[2], "0"))
			used = len(match[0])
		} else if match := extendedCommand.FindStringSubmatch(text); match != nil {
			r = f.extended(strings.ToUpper(match[1]), form(match[2]), strings.TrimSpace(match[3]))
			used = len(match[0])
		}
		if r != ok {
			return r
		}
		text = text[used:]
	}
	return ok
}

// basic runs a basic command of V.250, such as E0 or Z.
func (f *firmware) basic(name string) result {
	switch name {
	case "E":
		f.echo = f.faults.triggers(StuckEcho)
	case "E1":
		f.echo = true
	case "Z", "&F":
		f.echo = true
		f.quiet, f.numeric, f.textMode = false, false, f.lacksPDUMode()
		f.errorStyle = f.profile.errorStyle
	case "I":
		f.writeLine(f.profile.name + "\r\n" + f.profile.model + "\r\n" + f.profile.revision)
	case "Q", "Q1":
		f.quiet = name == "Q1"
	case "V", "V1":
		f.numeric = name == "V"
	case "H", "&W":
	default:
		return errSyntax
	}
	return ok
}

// extended runs an extended command, such as +CSQ.
func (f *firmware) extended(name string, form form, args string) result {
	h, known := f.commands[name]
	if !known {
		return f.unknown()
	}
	if (form == set) != (args != "") {
		return errSyntax
	}
	if form == test {
		if name == "+CMGF" && f.faults.isCertain(TextOnly) {
			h.values = "(1)"
		}
		if h.values != "" {
			f.writeLine(name + ": " + h.values)
		}
		return ok
	}
	c := command{name: name, form: form}
	for arg := range strings.SplitSeq(args, ",") {
		c.args = append(c.args, strings.Trim(arg, `" `))
	}
	return h.run(f, c)
}

// unknown returns the result for a command that the modem does not have.
func (f *firmware) unknown() result {
	if f.faults.triggers(IgnoreUnknown) {
		return pending
	}
	return f.profile.unknownCommand
}

// answer writes a command's information line, such as "+CSQ: 20,0", and returns the result that follows it.
func (f *firmware) answer(c command, format string, values ...any) result {
	f.writeLine(c.name + ": " + fmt.Sprintf(format, values...))
	if f.faults.triggers(NoFinalOK) {
		return pending
	}
	return ok
}

// mode returns the handler for a setting that is a single number, from 0 to most.
func mode(most int) func(*firmware, command) result {
	return func(f *firmware, c command) result {
		if c.form == read {
			return f.answer(c, "%d", f.modes[c.name])
		}
		value, valid := c.number(0, most)
		if !valid {
			return errSyntax
		}
		f.modes[c.name] = value
		return ok
	}
}

// portRate implements +IPR. It answers at the old baud rate, as a real modem does.
func (f *firmware) portRate(c command) result {
	if c.form == read {
		return f.answer(c, "%d", f.config.Baud)
	}
	rate, valid := c.number(0, math.MaxInt32)
	if _, known := rates[rate]; !valid || rate != 0 && !known {
		return errSyntax
	}
	f.finish(ok)
	f.config.Baud = rate
	return pending
}

// errorReporting implements +CMEE.
func (f *firmware) errorReporting(c command) result {
	if c.form == read {
		return f.answer(c, "%d", f.errorStyle)
	}
	style, valid := c.number(0, 2)
	if !valid {
		return errSyntax
	}
	f.errorStyle = style
	return ok
}

func bit(on bool) int {
	if on {
		return 1
	}
	return 0
}
