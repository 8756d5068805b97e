"""Names, types and labels of the metrics in Prometheus's text format."""

import re

from surface import Surface


def read(text):
    surface = Surface()
    for name, kind in re.findall(r"^# TYPE (\w+) (\w+)", text, re.MULTILINE):
        surface.offer(f"{name} is a {kind}")
    for name, labels in re.findall(r"^(\w+)(\{.*\})? ", text, re.MULTILINE):
        surface.offer(name)
        for label, value in re.findall(r'(\w+)=(".*?")', labels):
            surface.offer(f"{name} has the label {label}")
            if label != "ingestion":
                surface.offer(f"{name} has {label}={value}")
    return surface
