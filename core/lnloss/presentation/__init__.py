"""Results to tables, charts and sentences, as plain data."""
