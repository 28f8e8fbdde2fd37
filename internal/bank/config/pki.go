package config

import "trigate/internal/bank/pki"

// PKI returns the files of the bank's CA and its server certificate.
func (f Files) PKI() pki.Files {
	return pki.Files{CA: f.CA, CAKey: f.CAKey, Certificate: f.Certificate, CertificateKey: f.CertificateKey}
}
