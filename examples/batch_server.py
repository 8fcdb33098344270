"""Python's json module behind the batch protocol.

sentential test grammars/json.cfg --batch -- python3 examples/batch_server.py
"""

import json
import sys


def judge(data: bytes) -> str:
    try:
        json.loads(data.decode("utf-8"))
    except ValueError as error:
        return f"reject {error}"
    return "accept"


while length := sys.stdin.buffer.readline():
    print(judge(sys.stdin.buffer.read(int(length))), flush=True)
