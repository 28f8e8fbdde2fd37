-- +goose Up

-- cooling_since is when staff last replaced one of the customer's factors, or 0.
-- unlocks counts the unlocks since unlocks_since, which is when the first of them was made.
-- replacement_via is the kiosk whose modem was given the temporary password, if that kiosk must not take it.
ALTER TABLE customers ADD COLUMN cooling_since BIGINT NOT NULL DEFAULT 0;
ALTER TABLE customers ADD COLUMN unlocks INTEGER NOT NULL DEFAULT 0;
ALTER TABLE customers ADD COLUMN unlocks_since BIGINT NOT NULL DEFAULT 0;
ALTER TABLE customers ADD COLUMN replacement_via TEXT NOT NULL DEFAULT '';

-- An applicant is not a customer until their enrolment is approved. Their row holds their face and their case meanwhile.
ALTER TABLE customers ADD COLUMN applicant BOOLEAN NOT NULL DEFAULT FALSE;
