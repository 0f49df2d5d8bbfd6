"""Tables of values as people write them: in text, JSON, workbooks and DataFrames.

A table goes in, and a ``Specification`` comes out. Start at ``table_text.py``, which tells the
forms apart. A table with columns then passes through ``body.py``, which finds it among titles and
notes, ``columns.py``, which reads its cells, and ``tabular.py``, which makes the function.
"""
