"""Reading a table from each kind of file. `reading` chooses the reader."""
