"""Problems stated on registers of whole numbers, as Python text or as a Python callable.

Either goes in with the registers' widths or ranges, and a function held as a graph comes out. Start
at ``problem.py``; ``text.py`` interprets text, and ``tracing.py`` follows a callable.
"""
