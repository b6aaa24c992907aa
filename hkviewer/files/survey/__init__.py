"""Turning a survey, and perhaps a table of parties, into a scenario.

`importer` leads through the steps. The `readers` give a `Table` of raw cells (`columns`). Each
question has a scale (`scales`), which the user gives or `questions` proposes. `coding` finds each
cell's value on that scale, `row_filter` drops the rows without one, and `parties` places parties.
"""
