-- +goose Up

-- Unless this index holds every column that the search reads, SQLite prefers the primary key, and reads every listed account for each payee.
DROP INDEX threats_accounts;
CREATE INDEX threats_accounts ON threats (kind, ltrim(value, '0'), edition, value) WHERE kind = 'account';
