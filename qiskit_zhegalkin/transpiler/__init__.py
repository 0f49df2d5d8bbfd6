"""Plugins, passes and the pass manager."""
