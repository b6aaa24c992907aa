"""Reading a table from each kind of file. `file_types` chooses the reader."""
