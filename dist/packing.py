"""What the archive, the Debian package and the wheel have in common."""

import argparse
import json
import os
import re
import subprocess
import sys
from pathlib import Path

PROJECT = Path(__file__).resolve().parent.parent
COMPLETIONS = {
    "bash": "bash-completion/completions/verifix",
    "zsh": "zsh/site-functions/_verifix",
    "fish": "fish/vendor_completions.d/verifix.fish",
}
LICENCE_FILE = re.compile(r"(un)?licen[cs]e|copying|copyright|notice", re.IGNORECASE)


def output(*command):
    environment = {name: value for name, value in os.environ.items() if name != "LD_LIBRARY_PATH"}
    return subprocess.run(command, cwd=PROJECT, env=environment, check=True, stdout=subprocess.PIPE, text=True).stdout


def write(path, content, mode=0o644):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(content)
    path.chmod(mode)


def build():
    messages = output("cargo", "build", "--release", "--locked", "--message-format=json-render-diagnostics")
    built = (json.loads(line).get("executable") for line in messages.splitlines())
    return Path(next(filter(None, built)))


def add_program(root, binary):
    """Where the program does not carry Z3, the library goes into `lib/`, beside `bin/`."""
    linked = linked_z3(binary)
    if not linked:
        return write(root / "bin/verifix", binary.read_bytes(), 0o755)
    name, library = linked
    write(root / "lib" / name, library.read_bytes(), 0o755)
    # The search path ends after the package's own lib/, so no folder of the building machine is ever looked in.
    program = binary.read_bytes().replace(b"$ORIGIN/../lib:", b"$ORIGIN/../lib\0")
    write(root / "bin/verifix", program, 0o755)
    if linked_z3(root / "bin/verifix") != (name, (root / "lib" / name).resolve()):
        sys.exit("the binary does not use the package's Z3; build it without RUSTFLAGS that change its rpath")


def linked_z3(binary):
    """The name that the binary asks for and the file that it gets, or None if it asks for none."""
    found = re.search(r"(libz3\S*) => (?:(/.*) \(0x)?", output("ldd", binary))
    if found and not found[2]:
        sys.exit(f"{binary} finds no Z3 library; build it again with `cargo build --release`")
    return found and (found[1], Path(found[2]).resolve())


def add_documents(root):
    program = root / "bin/verifix"
    write(root / "share/man/man1/verifix.1", output(program, "man").encode())
    for shell, path in COMPLETIONS.items():
        write(root / "share" / path, output(program, "completions", shell).encode())
    write(root / "lib/systemd/system/verifix.service", (PROJECT / "dist/verifix.service").read_bytes())
    for page in [*PROJECT.glob("*.md"), *(page for page in PROJECT.glob("docs/**/*.*") if page.suffix != ".py")]:
        write(root / "share/doc/verifix" / page.relative_to(PROJECT), page.read_bytes())


def linked_crates(metadata):
    """The packages of others that verifix depends on, directly or not, other than for its tests and its build."""
    nodes = {node["id"]: node for node in metadata["resolve"]["nodes"]}
    reached, pending = set(), [metadata["resolve"]["root"]]
    while pending:
        for dependency in nodes[pending.pop()]["deps"]:
            if dependency["pkg"] not in reached and any(use["kind"] is None for use in dependency["dep_kinds"]):
                reached.add(dependency["pkg"])
                pending.append(dependency["pkg"])
    return [package for package in metadata["packages"] if package["id"] in reached and package["source"]]


def add_licences(folder):
    write(folder / "verifix.txt", (PROJECT / "LICENSE").read_bytes())
    write(folder / "z3.txt", (PROJECT / "dist/z3-licence.txt").read_bytes())
    index = []
    for crate in linked_crates(cargo_metadata()):
        name = f"{crate['name']}-{crate['version']}"
        index.append("\t".join([name, crate["license"] or "see its folder", ", ".join(crate["authors"])]) + "\n")
        for file in Path(crate["manifest_path"]).parent.iterdir():
            if file.is_file() and LICENCE_FILE.match(file.name):
                write(folder / "crates" / name / file.name, file.read_bytes())
    write(folder / "crates/index.tsv", "".join(index).encode())
    standard_library = Path(output("rustc", "--print", "sysroot").strip()) / "share/doc/rust/COPYRIGHT-library.html"
    if standard_library.exists():
        write(folder / "rust.html", standard_library.read_bytes())


def host():
    return re.search(r"host: (\S+)", output("rustc", "-vV"))[1]


def cargo_metadata():
    return json.loads(output("cargo", "metadata", "--locked", "--format-version=1", "--filter-platform", host()))


def version(binary):
    return output(binary, "--version").split()[-1]


def parser(description, takes_binary=True):
    options = argparse.ArgumentParser(description=description)
    if takes_binary:
        options.add_argument("--binary", type=Path, help="pack this build instead of making one")
    options.add_argument("--out", type=Path, help="the folder for the result (default: target/dist)")
    return options


def run(make, options):
    """Calls `make` with the arguments, and prints the path of the file that it made."""
    arguments = options.parse_args()
    if sys.platform != "linux":
        sys.exit("packages are made on Linux, for Linux; elsewhere use `cargo install --locked --path .`")
    try:
        arguments.out = (arguments.out or Path(cargo_metadata()["target_directory"]) / "dist").resolve()
        arguments.out.mkdir(parents=True, exist_ok=True)
        if "binary" in arguments:
            arguments.binary = arguments.binary.resolve() if arguments.binary else build()
        print(make(arguments))
    except (OSError, subprocess.CalledProcessError) as error:
        sys.exit(f"cannot build the package: {error}")
