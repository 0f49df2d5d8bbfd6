"""Running circuits: a measured circuit and a backend go in, and a job with a result comes out.

Start at ``submission.submit``, which calls the rest in order: ``preparation`` checks and compiles,
``compiled`` prices, and the job goes to the ``simulator`` or, by ``sending``, to a fake's
``emulator`` or to IBM. ``job`` waits for it, and ``retrieval`` finds it again. ``grover`` chooses a
search's rounds for a backend. ``adaptive`` has the searches of many jobs, which ``attempts`` sends
one by one, under its ``settings``. Only this folder imports ``qiskit_ibm_runtime``.
"""
