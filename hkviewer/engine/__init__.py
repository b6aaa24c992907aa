"""The simulation: a pure function from a scenario and a step to a state."""
