"""Many runs of one scenario: over a grid of parameter values, or with other seeds."""
