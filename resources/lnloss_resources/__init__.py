"""Sample data, icons and help, read through importlib.resources."""
