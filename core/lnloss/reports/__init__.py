"""Tables, charts and sentences to files."""
