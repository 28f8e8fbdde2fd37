// Trigate-bank sets up, runs and administers the bank behind the kiosks.
package main

import "trigate/internal/process/cli"

type commands struct {
	Init        initCommand        `cmd:"" help:"Make a new bank: keys, certificates, database and settings."`
	Serve       serveCommand       `cmd:"" help:"Answer kiosks until stopped."`
	Doctor      doctorCommand      `cmd:"" help:"Check the installation, and name the fix for each finding."`
	Kiosk       kioskCommand       `cmd:"" help:"Invite, list and revoke kiosks."`
	Staff       staffCommand       `cmd:"" help:"Add and manage the staff who sign in at consoles."`
	Customer    customerCommand    `cmd:"" help:"Add and look up customers."`
	Import      importCommand      `cmd:"" help:"Add customers from a CSV or xlsx file."`
	Payee       payeeCommand       `cmd:"" help:"List, approve and remove the payees that customers have added."`
	Payments    paymentsCommand    `cmd:"" help:"Find, export and reconcile payments."`
	Unlock      unlockCommand      `cmd:"" help:"Give a locked customer their tries back."`
	Device      deviceCommand      `cmd:"" help:"Trust a kiosk for a customer, or revoke their devices."`
	Channel     channelCommand     `cmd:"" help:"Register other channels that call the risk engine."`
	SIMSwap     simSwapCommand     `cmd:"" name:"sim-swap" help:"Import a feed of SIM swaps."`
	Threats     threatsCommand     `cmd:"" help:"Import and remove threat lists."`
	Alerts      alertsCommand      `cmd:"" help:"See what became of notifications to customers, and test the channels."`
	Core        coreCommand        `cmd:"" help:"Check the link to the bank's core."`
	Ledger      ledgerCommand      `cmd:"" help:"Check the books."`
	Audit       auditCommand       `cmd:"" help:"Check the audit log."`
	Certificate certificateCommand `cmd:"" help:"List the certificates' dates, and renew the server's."`
	CA          caCommand          `cmd:"" name:"ca" help:"Roll the bank's certificate authority over to a new one."`
	Key         keyCommand         `cmd:"" help:"Rotate bank.key, which guards passwords, records, backups and the audit log."`
	FaceKey     faceKeyCommand     `cmd:"" help:"Change the key of the stored faces."`
	Backup      backupCommand      `cmd:"" help:"Copy the database to a file, while the bank serves."`
	Restore     restoreCommand     `cmd:"" help:"Fill an empty database from a backup."`
	Risk        riskCommand        `cmd:"" help:"See risk decisions, and try the models on files or an invented population."`
}

func main() {
	cli.Main("trigate-bank", "The bank behind Trigate's kiosks.\n\nExample: trigate-bank init && trigate-bank serve", &commands{})
}
