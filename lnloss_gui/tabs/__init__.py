"""The tabs. Each edits the Analysis and shows Results; none holds statistics or calls another."""
