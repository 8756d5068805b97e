"""The keys, types and values that a JSON Schema describes."""

import json

from surface import Surface


def spec_keys(build):
    surface, schema = Surface(), json.loads(build.output_of("json-schema"))
    add(surface, "spec", schema, schema, is_input=True)
    return surface


def resolve(node, document):
    """Follows a node's $ref, if it has one."""
    if "$ref" not in node:
        return node
    target = document
    for step in node["$ref"].split("/")[1:]:
        target = target[step]
    return resolve(target, document) | {key: node[key] for key in node if key != "$ref"}


def add(surface, path, schema, document, is_input):
    """In an input, a required key is a demand on the user. In an output, it is a promise."""
    if not isinstance(schema, dict):
        return
    schema = resolve(schema, document)
    surface.offer(path)

    types = schema.get("type", [])
    for name in [types] if isinstance(types, str) else types:
        if is_input or name != "null":
            surface.offer(f"{path} can be a JSON {name}")
    for value in schema.get("enum", []):
        if is_input or value is not None:
            surface.offer(f"{path} can be {json.dumps(value)}")
    for key in schema.get("required", []):
        if is_input:
            surface.require(path, key)
        else:
            surface.offer(f"{path}.{key} is always there")

    children = [(f"{path}.{key}", child) for key, child in schema.get("properties", {}).items()]
    children += [(f"{path}[]", schema.get("items"))]
    children += [(f"{path}.*", schema.get("additionalProperties"))]
    children += [(path, schema.get(branch)) for branch in ("then", "else")]
    children += [(path, one) for key in ("allOf", "anyOf", "oneOf") for one in schema.get(key, [])]
    for child_path, child in children:
        add(surface, child_path, child, document, is_input)
