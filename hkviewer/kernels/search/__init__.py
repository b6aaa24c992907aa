"""Ways to find the voters' pull on each other."""
