"""Gives each of schemathesis's requests a certificate, a token and some real ids, which the Go test prepares."""

import itertools
import json
import os

import schemathesis

routes = os.fdopen(3, "w")
callers = os.fdopen(4)
turns = itertools.count()


@schemathesis.hook
def before_call(context, case, kwargs):
    print(case.operation.label, file=routes, flush=True)
    caller = json.loads(callers.readline())
    kwargs["cert"] = (caller["certificate"], caller["key"])
    case.headers = {**(case.headers or {}), "Authorization": "Bearer " + caller["token"]}
    # No generated id names a record, so two requests in three get real ones.
    if next(turns) % 3 and isinstance(case.body, dict):
        real = caller["real"]
        case.body = {name: real.get(name, value) if isinstance(value, str) else value for name, value in case.body.items()}
