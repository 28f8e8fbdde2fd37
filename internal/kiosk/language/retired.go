package language

// retiredTexts were on the screens of an earlier release. A bank's own catalogue may still translate them, and must
// not stop its kiosks from starting after an upgrade.
var retiredTexts = []string{
	"Adding the payee",
	"Bring your face into the picture.",
	"No money has moved. To try again, scan the next code or use the keys.",
	"No more codes can be sent for this transfer. Start it again, or go to the counter.",
	"Please sign in again. Your account page lists every transfer that was made.",
	"Recent transfers",
	"Thank you for banking with us.",
	"That is over your daily limit. You can send {1} more today.",
	"The line dropped and the transfer was not made. No money has moved. You can send it again.",
	"The payee was added. You can pay them once the bank has approved them.",
	"The receipt will reach your phone shortly after you sign out.",
	"The transfer was cancelled",
	"Then turn your head as asked.",
	"There were too many wrong codes. No money has moved, and to keep it safe we have stopped your password.",
	"There were too many wrong tries. No money has moved.",
	"This clears itself in {1}, or at once from your phone.",
	"This kiosk has a fault. No money has moved. Please tell our staff.",
	"Too many face checks were left unfinished today. Press Esc for another way, or see our staff.",
	"We cannot go on with this at the kiosk. No money has moved.",
	"You have made no transfers at a kiosk yet.",
	"Your balance is too low. You can send up to {1}.",
}
