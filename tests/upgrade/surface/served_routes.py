"""Which of its documented routes and query parameters a running server really knows."""

import re

from surface import Surface, openapi

UNKNOWN = "no_such_name"


def read(server, document):
    """Compares each answer with the answer for a made-up name, so it depends on no message."""
    surface = Surface()
    unknown_route = server.send("GET", f"/api/v1/{UNKNOWN}")
    assert unknown_route[0] == 404, unknown_route
    for route in openapi.routes(document):
        # Nothing has the id 0, so these requests change nothing.
        path = re.sub(r"\{\w+\}", "0", route.path)
        answer = server.send(route.method, path)
        if answer != unknown_route and answer[0] != 405 and answer[0] < 500:
            surface.offer(route.name)
        names = [each["name"] for each in route.parameters if each["in"] == "query"]
        if names:
            # An unknown parameter is refused, and a known one without a value changes nothing.
            refusal = server.send(route.method, f"{path}?{UNKNOWN}=")
            assert refusal != answer, f"{route.name} does not refuse an unknown parameter"
        for name in names:
            if server.send(route.method, f"{path}?{name}=") == answer:
                surface.offer(f"{route.name} takes the parameter {name}")
    return surface
