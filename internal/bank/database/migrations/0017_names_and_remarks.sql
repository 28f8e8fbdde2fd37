-- +goose Up

-- A customer can sign in by mobile number or account number, however they space it.
CREATE INDEX customers_by_mobile ON customers (mobile);
CREATE INDEX customers_by_bare_account ON customers (ltrim(account, '0'));
CREATE INDEX customers_by_bare_username ON customers (ltrim(replace(replace(replace(username, '-', ''), ' ', ''), '+', ''), '0'));

-- password_names lists the keyed hash of the name under which each wrong password was given.
ALTER TABLE failures ADD COLUMN password_names TEXT NOT NULL DEFAULT '';

-- earlier lists the digests of the OTPs that this one replaced.
ALTER TABLE recovery_codes ADD COLUMN earlier TEXT NOT NULL DEFAULT '';

-- remark is the customer's note.
ALTER TABLE transfers ADD COLUMN remark TEXT NOT NULL DEFAULT '';
