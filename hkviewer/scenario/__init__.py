"""The validated, immutable description of a run, and its TOML form.

Every `import hkviewer` runs this file, so it imports nothing.
"""
