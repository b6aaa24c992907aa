"""Reading and writing users' files: scenarios, recordings, tables and surveys."""
