package wire

// PayeeList is a customer's payees, as in Session.Payees.
type PayeeList struct {
	Payees []Payee `json:"payees"`
}
