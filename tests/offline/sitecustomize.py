"""Refuse every host but this machine.

The root ``conftest.py`` runs this file and puts its folder on ``PYTHONPATH``, so that Python runs
it again at the start of every subprocess.
"""

import ipaddress
import sys

LOOKUPS = ("socket.getaddrinfo", "socket.gethostbyname", "socket.gethostbyaddr")
SENDS = ("socket.connect", "socket.sendto", "socket.sendmsg")


class HostRefused(BaseException):
    """Not an ``Exception``, so that no client can swallow it and try again."""


def is_loopback(host):
    if isinstance(host, bytes):
        host = host.decode()
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host in (None, "localhost")


def check_event(event, args):
    """Raise if the audit event looks up or contacts another host."""
    if event in LOOKUPS:
        host = args[0]
    elif event in SENDS and isinstance(args[1], tuple):
        host = args[1][0]
    else:
        return
    if not is_loopback(host):
        raise HostRefused(f"Tests may only use the loopback interface, not {host!r}.")


sys.addaudithook(check_event)
