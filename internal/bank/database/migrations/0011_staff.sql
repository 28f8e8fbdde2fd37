-- +goose Up

-- The customer records that are a member of staff's own.
CREATE TABLE staff_customers (
    staff    TEXT NOT NULL REFERENCES staff (username),
    customer TEXT NOT NULL REFERENCES customers (id),
    PRIMARY KEY (staff, customer)
);

-- The wrong sign-ins in a row under a staff user name, at all places. A subject is the name's keyed hash.
-- wrong_totps counts those that had the right password. is_member is false for an unknown name.
CREATE TABLE staff_failures (
    subject     TEXT PRIMARY KEY,
    is_member   BOOLEAN NOT NULL,
    wrong       INTEGER NOT NULL,
    wrong_totps INTEGER NOT NULL,
    changed_at  BIGINT NOT NULL
);
CREATE INDEX staff_failures_by_time ON staff_failures (changed_at);

-- The same at one place, which is a kiosk's id or an IP address. signed_in_at is 0 if the member never signed in there.
CREATE TABLE staff_places (
    subject      TEXT NOT NULL,
    place        TEXT NOT NULL,
    wrong        INTEGER NOT NULL,
    signed_in_at BIGINT NOT NULL,
    changed_at   BIGINT NOT NULL,
    PRIMARY KEY (subject, place)
);
CREATE INDEX staff_places_by_time ON staff_places (changed_at);

-- closed_at is 0 for a customer who is not closed. The check keeps a payment that races with the closing out of the account.
ALTER TABLE customers ADD COLUMN closed_at BIGINT NOT NULL DEFAULT 0;
ALTER TABLE ledger_accounts ADD COLUMN closed BOOLEAN NOT NULL DEFAULT FALSE CHECK (balance = 0 OR NOT closed);
