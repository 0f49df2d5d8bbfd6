"""The ``zhegalkin`` command: arguments and printing."""
