#!/usr/bin/env python3
"""Print names.txt: the names that gcc and glibc on this system know. mod.rs describes the format."""

import collections
import re
import subprocess
import tempfile
import textwrap
from pathlib import Path

HEADERS = """assert ctype errno float inttypes iso646 limits locale malloc math memory setjmp stdarg stdbool stddef stdint
stdio stdlib stdnoreturn string strings sys/types time unistd values""".split()
CODES = {"void": "v", "int": "i", "unsigned int": "u", "long int": "l", "long long int": "q", "size_t": "z",
         "long unsigned int": "z", "float": "f", "double": "d", "long double": "D", "char *": "s", "const char *": "S",
         "void *": "p", "const void *": "P", "FILE *": "p", "char **": "t", "...": ".",
         "long long unsigned int": "Q", "__va_list_tag *": "p", "struct __jmp_buf_tag *": "p"}
# A macro's value is kept where it is only literals and operators.
CONSTANT = re.compile(r'(?:[-+*()<|~ ]|\d[\w.]*(?:(?<=e)[-+]\d+[FL]?)?|"\w*")+')


def run(*command, text=""):
    done = subprocess.run(command, input=text, capture_output=True, text=True)
    return done.stdout + done.stderr


def gcc(text, *flags):
    return run("gcc", "-std=gnu17", "-w", "-xc", "-", *flags, text=text)


def accepted(include, words, probe):
    lines = [f"void probe{i}(void) {{ {probe % word}; }}" for i, word in enumerate(words)]
    said = gcc(include + "\n".join(lines), "-fsyntax-only")
    refused = {int(line) - 2 for line in re.findall(r"^<stdin>:(\d+):\d+: error", said, re.M)}
    return {word for i, word in enumerate(words) if i not in refused}


def declared_by(header):
    include, kinds = f"#include <{header}.h>\n", {}
    with tempfile.NamedTemporaryFile("r") as listing:
        gcc(include, "-fsyntax-only", "-aux-info", listing.name)
        for returns, name, parameters in re.findall(r"\*/ extern (.*?) ?\b(\w+) \((.*)\);", listing.read()):
            types = [returns] + [each for each in parameters.split(", ") if each != "void"]
            kinds[name] = "function:" + "".join(CODES.get(each.strip(), "?") for each in types)
    words = sorted(set(re.findall(r"\b[a-zA-Z]\w*", gcc(include, "-E", "-P"))) - set(kinds))
    words = sorted(accepted("\n", words, "int %s = 0"))
    kinds |= dict.fromkeys(accepted(include, words, "(void)(%s)"), "value")
    kinds |= dict.fromkeys(accepted(include, words, "(void)(%s *)0"), "type")
    for name, parenthesis in re.findall(r"^#define (\w+)(\(?)", gcc(include, "-E", "-dM"), re.M):
        kinds.setdefault(name, "macro()" if parenthesis else "macro")
    uses = "".join(f'@"{name}" {name}\n' for name, kind in kinds.items() if kind == "macro")
    for name, value in re.findall(r'^@"(\w+)" (.*)', gcc(include + uses, "-E", "-P"), re.M):
        if len(value) < 60 and CONSTANT.fullmatch(value) and "- -" not in value:
            kinds[name] = "macro:" + value.replace(" ", "")
    return {name: kind for name, kind in kinds.items() if name[0] != "_" and name not in ("linux", "unix")}


kinds, headers = {}, collections.defaultdict(list)
for header in HEADERS:
    for name, kind in declared_by(header).items():
        kinds[name] = kind
        headers[name].append(header)
for library in ("libc.so.6", "libm.so.6"):
    symbols = run("nm", "-D", "--defined-only", run("gcc", f"-print-file-name={library}").strip())
    for name in re.findall(r" [TWiDBV] ([a-z]\w*)@@", symbols):
        kinds.setdefault(name, "linked")
owned = run("dpkg", "-L", "libc6-dev", "libgcc-12-dev").split()
for path in map(Path, owned):
    if path.suffix == ".h" and path.parent.name == "include" and not path.stem.endswith("intrin"):
        kinds[path.name] = "header"

groups = collections.defaultdict(list)
for name, kind in sorted(kinds.items()):
    kind, _, signature = kind.partition(":")
    groups[kind, ",".join(headers[name]) or "-"].append(name + (":" + signature if signature else ""))
for (kind, where), names in sorted(groups.items()):
    print(textwrap.fill(f"@{kind}@{where} " + " ".join(names), 160, break_on_hyphens=False))
