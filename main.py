"""`python main.py` opens the app."""

from hkviewer.cli import main

if __name__ == "__main__":
    raise SystemExit(main())
