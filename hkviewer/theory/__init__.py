"""What can be predicted without a run: closed forms, stability, and the mean-field density."""
