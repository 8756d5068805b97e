"""The routes, parameters and fields that an OpenAPI document describes."""

from dataclasses import dataclass

from surface import Surface, json_schema
from surface.json_schema import resolve

METHODS = ("get", "put", "post", "delete", "patch")


@dataclass(frozen=True)
class Route:
    method: str
    path: str
    parameters: list
    operation: dict

    @property
    def name(self):
        return f"{self.method} {self.path}"


def routes(document):
    for path, item in document["paths"].items():
        for method in METHODS:
            if operation := item.get(method):
                parameters = [*item.get("parameters", []), *operation.get("parameters", [])]
                resolved = [resolve(parameter, document) for parameter in parameters]
                yield Route(method.upper(), path, resolved, operation)


def read(document):
    surface = Surface()

    def add_content(name, message, is_input):
        surface.offer(name)
        for media_type, content in message.get("content", {}).items():
            path = f"{name} {media_type}: $"
            json_schema.add(surface, path, content["schema"], document, is_input)

    for route in routes(document):
        surface.offer(route.name)
        for parameter in route.parameters:
            name = f"{parameter['in']} parameter {parameter['name']}"
            schema = parameter["schema"]
            json_schema.add(surface, f"{route.name} {name}", schema, document, is_input=True)
            if parameter.get("required"):
                surface.require(route.name, name)
        if body := resolve(route.operation.get("requestBody", {}), document):
            add_content(f"{route.name} body", body, is_input=True)
            if body.get("required"):
                surface.require(route.name, "a body")
        for status, answer in route.operation["responses"].items():
            add_content(f"{route.name} answer {status}", resolve(answer, document), is_input=False)
    return surface
