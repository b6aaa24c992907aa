"""The validated, immutable description of a run; TOML in and out."""
