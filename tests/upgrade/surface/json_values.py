"""The fields of JSON that was really printed or served, at every depth."""

TYPES = {
    dict: "object",
    list: "array",
    str: "string",
    int: "number",
    float: "number",
    bool: "boolean",
}


def add(surface, path, value):
    surface.offer(path)
    if value is not None:
        surface.offer(f"{path} is a JSON {TYPES[type(value)]}")
    if isinstance(value, dict):
        for name, child in value.items():
            add(surface, f"{path}.{name}", child)
    elif isinstance(value, list):
        for child in value:
            add(surface, f"{path}[]", child)
