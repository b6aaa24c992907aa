"""Exit with 0 if hkviewer's dependencies have wheels for the Python that runs this.

Any Python on the PATH may be asked, however old, so this file uses no recent syntax.
"""

import platform
import sys

on_intel_mac = sys.platform == "darwin" and platform.machine() == "x86_64"
oldest = (3, 11)
newest = (3, 13) if on_intel_mac else (3, 14)
fits = oldest <= sys.version_info[:2] <= newest
sys.exit(0 if fits else 1)
