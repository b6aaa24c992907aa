"""What the paper derives: closed forms, stability, and the mean-field density."""
