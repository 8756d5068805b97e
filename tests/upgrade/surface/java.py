"""The public members of the public Java classes, from javap."""

import re

from harness.processes import execute
from surface import Surface

PUBLIC_CLASSES = [
    "io.lading.cli.Lading",
    "io.lading.cli.DiscoverMain",
    "io.lading.cli.ReconcileMain",
    "io.lading.cli.ProcessShardMain",
    "io.lading.cli.FinalizeMain",
    "io.lading.refine.Transform",
    "io.lading.refine.Transform$Provider",
]
TYPE = re.compile(r"^public (?:\w+ )*?(class|interface) ([\w.$]+).*\{\n((?: .*\n)*)", re.MULTILINE)


def read(build):
    # If a class is missing, javap prints the others, and the comparison names the missing one.
    javap = ["javap", "-public", "-cp", build.class_path, *PUBLIC_CLASSES]
    printed = execute(javap).stdout
    surface = Surface()
    for kind, name, members in TYPE.findall(printed):
        surface.offer(name, f"{name} is a public {kind}")
        for member in members.splitlines():
            signature = re.sub(r"\b(public|abstract|default|final) ", "", member).strip(" ;")
            if "abstract" in member.split():
                # A plugin that was compiled earlier does not implement a new abstract method.
                surface.require(name, signature)
            if not _names_an_internal_class(signature):
                surface.offer(f"{name}: {signature}")
    return surface


def _names_an_internal_class(signature):
    return not set(re.findall(r"io\.lading\.[\w.$]*\w", signature)) <= set(PUBLIC_CLASSES)
