"""Users' files: scenarios, recordings, tables and surveys."""
