"""A Dask scheduler, a worker or the command line, kept to the loopback address.

dask_node.py scheduler | worker ADDRESS | ccmrmp ARGUMENT...
"""

import asyncio
import os
import sys

HOST = "127.0.0.1"
QUIET = {"host": HOST, "port": 0, "dashboard": False, "dashboard_address": f"{HOST}:0"}


def loopback_only(event, arguments):
    """Left to its defaults, Dask listens on every interface and finds its own address by aiming outward."""
    if event in ("socket.connect", "socket.bind", "socket.sendto"):
        address = arguments[1]
        if isinstance(address, tuple) and address[0] != HOST:
            os.write(2, f"{event} to {address} is not on loopback\n".encode())
            os._exit(70)


async def serve(node):
    async with node() as started:
        os.write(1, f"{started.address}\n".encode())
        await started.finished()


if __name__ == "__main__":
    sys.addaudithook(loopback_only)
    import distributed

    role, *rest = sys.argv[1:]
    if role == "ccmrmp":
        from ccmrmp_fast._cli import main

        sys.exit(main(rest))
    elif role == "scheduler":
        asyncio.run(serve(lambda: distributed.Scheduler(**QUIET)))
    else:
        asyncio.run(serve(lambda: distributed.Worker(*rest, nthreads=1, **QUIET)))
