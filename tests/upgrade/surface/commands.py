"""Commands, flags and positional arguments, from --help and the completion script."""

import re
from concurrent.futures import ThreadPoolExecutor

from surface import Surface

# Wide enough that no line of the help is wrapped.
WIDE_HELP = "-Dpicocli.usage.width=1000"
OPTION = re.compile(r"^ {2}(?:(-\w), | {4})(--[\w-]+)(=|\[=)?", re.MULTILINE)


def read(build):
    surface = Surface()
    commands = ["lading"]
    with ThreadPoolExecutor() as threads:
        while commands:
            helps = threads.map(lambda command: _help(build, command), commands)
            subcommands = []
            for command, text in zip(commands, helps, strict=True):
                surface.offer(command)
                _add_flags(surface, command, text)
                _add_arguments(surface, command, text)
                subcommands += [f"{command} {name}" for name in _subcommands(text)]
            commands = subcommands
    _add_flag_values(surface, build.output_of("completion"))
    return surface


def _help(build, command):
    return build.output_of(*command.split()[1:], "--help", java_options=WIDE_HELP)


def _subcommands(text):
    section = re.search(r"^Commands:\n((?: .*\n)+)", text, re.MULTILINE)
    lines = re.findall(r"^ {2}([\w-]+(?:, [\w-]+)*)", section[1], re.MULTILINE) if section else []
    return [alias for line in lines for alias in line.split(", ")]


def _add_flags(surface, command, text):
    for short, long, value in OPTION.findall(text):
        for flag in filter(None, [short, long]):
            surface.offer(f"{command} {flag}")
            if value:
                surface.offer(f"{command} {flag} takes a value")
            if value != "=":
                surface.offer(f"{command} {flag} works without a value")


def _add_arguments(surface, command, text):
    """Reads the usage line, in which all that is optional is in brackets."""
    position = 0
    for word in re.search(f"^Usage: {command}(.*)", text, re.MULTILINE)[1].split():
        if word.startswith("-"):
            surface.require(command, word.partition("=")[0])
        elif label := re.fullmatch(r"\[?(\w[\w.]*?)(\.\.\.)?\]?", word):
            position += 1
            surface.offer(f"{command} argument {position} is {label[1]}")
            if not word.startswith("["):
                surface.require(command, f"argument {position}")


def _add_flag_values(surface, script):
    for function in script.split("\nfunction _picocli_")[1:]:
        command = function.partition("(")[0].replace("_", " ")
        for values, flag in re.findall(r"_option_args=\((.*)\) # (--[\w-]+) values", function):
            for value in re.findall(r'"(.*?)"', values):
                # The parser ignores their case.
                surface.offer(f"{command} {flag} can be {value.lower()}")
