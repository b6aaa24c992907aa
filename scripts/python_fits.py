"""Exit with 0 if hkviewer's dependencies have wheels for the Python that runs this."""

import platform
import sys

on_intel_mac = sys.platform == "darwin" and platform.machine() == "x86_64"
oldest = (3, 11)
newest = (3, 13) if on_intel_mac else (3, 14)
sys.exit(0 if oldest <= sys.version_info[:2] <= newest else 1)
