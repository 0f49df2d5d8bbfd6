"""All reading of what people write, in files or in memory, one format a file. No Qiskit.

Text, arrays and files go in, and a ``Specification`` comes out: a function, its don't-cares and its
names. Start at ``sources.py``; ``files.py`` picks a file's reader, and ``sinks.py`` writes files.
``tables/`` reads what lists a function's values, ``netlists/`` what lists gates, and ``registers/``
problems stated on integers. The readers of cubes, clauses and formulas are beside this file.
"""
