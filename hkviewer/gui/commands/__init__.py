"""The window's commands, a file for each menu. Shortcuts and the help are built from these too."""
