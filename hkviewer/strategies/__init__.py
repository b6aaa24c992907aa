"""How a party competes: what it sees at a poll, Laver's four rules, and the list of all rules."""
