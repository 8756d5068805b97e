"""Public names and signatures of the lading_airflow modules, read without importing Airflow."""

import ast

from surface import Surface


def read(tree):
    surface, dags = Surface(), tree / "dags"
    for file in dags.glob("lading_airflow/**/*.py"):
        module = ".".join(file.relative_to(dags).with_suffix("").parts).removesuffix(".__init__")
        if "._" not in module:
            surface.offer(module)
            _add_body(surface, module, ast.parse(file.read_text()).body)
    return surface


def _add_body(surface, owner, body):
    for node in body:
        match node:
            case ast.FunctionDef(name) | ast.AsyncFunctionDef(name) if _is_public(name):
                _add_function(surface, f"{owner}.{name}", node.args)
            case ast.ClassDef(name) if _is_public(name):
                _add_class(surface, f"{owner}.{name}", node)
            case ast.Assign([ast.Name("__all__")], names):
                surface.offer(*(f"{owner}.{name}" for name in ast.literal_eval(names)))
            case ast.Assign([ast.Name(name)]) | ast.AnnAssign(ast.Name(name)) if _is_public(name):
                surface.offer(f"{owner}.{name}")


def _add_class(surface, name, node):
    bases = filter(_is_public, map(ast.unparse, node.bases))
    surface.offer(name, *(f"{name} extends {base}" for base in bases))
    _add_body(surface, name, node.body)
    if any("dataclass" in ast.unparse(decorator) for decorator in node.decorator_list):
        fields = [each for each in node.body if isinstance(each, ast.AnnAssign)]
        for position, field in enumerate(fields, 1):
            surface.offer(f"{name} takes {field.target.id} at position {position}")
            if field.value is None:
                surface.require(name, field.target.id)


def _add_function(surface, name, signature):
    surface.offer(name)
    positional = [each.arg for each in signature.posonlyargs + signature.args]
    for position, parameter in enumerate(positional, 1):
        surface.offer(f"{name} takes {parameter} at position {position}")
    for parameter in positional[: len(positional) - len(signature.defaults)]:
        surface.require(name, parameter)
    surface.offer(*(f"{name} takes {each.arg}" for each in signature.args + signature.kwonlyargs))
    for parameter, default in zip(signature.kwonlyargs, signature.kw_defaults, strict=True):
        if default is None:
            surface.require(name, parameter.arg)
    if signature.vararg:
        surface.offer(f"{name} takes *args")
    if signature.kwarg:
        surface.offer(f"{name} takes **kwargs")


def _is_public(name):
    return name == "__init__" or not name.startswith("_")
