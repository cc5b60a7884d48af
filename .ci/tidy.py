"""tidy.py BUILD FILE...: runs clang-tidy on sources, several at a time.

Most of its time goes to Trilinos' headers, so the sources of a folder are joined, and read those once. If a joined
file draws a complaint, the sources concerned are checked one by one, and that decides.
"""

import json
import os
import re
import shlex
import subprocess
import sys
import tempfile
from bisect import bisect
from collections import Counter, defaultdict
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

MOST_JOINED = 60  # beyond that the checks themselves take the time
INCLUDE = re.compile(r"^#include (\S+).*", re.M)
TYPE = re.compile(r"^(?:class|struct|enum class|using) (\w+)(?= [={:f])", re.M)
VALUE = re.compile(r"^(?!TEST|BENCH|using|namespace|template <.*>$|[ /#}])[^(={\n]*?[ &*](\w+)(?=\(| =|\{|;)", re.M)


def flags_of(command: str) -> list[str]:
    return [word for word in shlex.split(command.replace("-isystem ", "-isystem")) if re.match("-[ID]|-isystem", word)]


def joined(sources: list[Path], renames: bool) -> str:
    """All headers come first. A name that several sources define may get a number in each."""
    texts = [source.read_text() for source in sources]
    names = [set(TYPE.findall(text) + VALUE.findall(text)) for text in texts]
    uses = Counter(name for own in names for name in own)
    headers = []
    for source, text in zip(sources, texts):
        for header in INCLUDE.findall(text):
            beside = source.parent / header[1:-1]
            headers.append(f'"{beside}"' if beside.is_file() else header)
    lines = [f"#if __has_include({header})\n#include {header}\n#endif" for header in dict.fromkeys(headers)]
    for number, (source, text, own) in enumerate(zip(sources, texts, names)):
        shared = [name for name in own if renames and uses[name] > 1 and f"::{name};" not in text]
        lines += [f"#define {name} {name}{number}Joined" for name in shared]
        lines += [f'#line 1 "{source}"', INCLUDE.sub("", text)]
        lines += [f"#undef {name}" for name in shared]
    return "\n".join(lines)


def tidy(*arguments: str) -> str:
    """Returns the complaints."""
    run = subprocess.run(["clang-tidy", "--quiet", *arguments], capture_output=True, text=True)
    return "" if run.returncode == 0 else run.stdout + run.stderr


def alone(source: Path, build: str, commands: dict[Path, str]) -> str:
    if source.suffix == ".c":
        mpi = subprocess.check_output(["mpicc", "--showme:compile"], text=True).split()
        return tidy(str(source), "--", "-std=c11", "-Iinclude", *mpi)
    if re.search("/Unity/|cmake_pch", commands.get(source, "")):
        return tidy(str(source), "--", "-std=c++17", "-w", *flags_of(commands[source]))
    return tidy("-p", build, "--extra-arg=-Wno-error", "--extra-arg=-Wno-unknown-warning-option", str(source))


def doubtful(sources: list[Path], commands: dict[Path, str]) -> list[Path]:
    """Returns those that have to be checked one by one."""
    if len(sources) == 1:
        return sources
    flags = dict.fromkeys(flag for source in sources for flag in flags_of(commands[source]))
    text = joined(sources, "/Unity/" not in commands[sources[0]])
    with tempfile.NamedTemporaryFile("w", suffix=".cpp") as file:
        file.write(text)
        file.flush()
        complaints = tidy("--config-file=.clang-tidy", file.name, "--", "-std=c++17", "-w", *flags)
    if not complaints:
        return []
    errors = re.findall(r"^(?:(\S+):(\d+):\d+: )?error: (.*)", complaints, re.M)
    if errors and all(path == file.name and "clang-diagnostic" not in message for path, _, message in errors):
        starts = [number for number, line in enumerate(text.split("\n")) if line.startswith("#line")]
        sources = sorted({sources[bisect(starts, int(line)) - 1] for _, line, _ in errors})
    print(f"Checking {sources[0]} and {len(sources) - 1} more one by one, after:", *errors[:5], sep="\n", flush=True)
    return sources


def main() -> int:
    build, *names = sys.argv[1:]
    entries = json.loads(Path(build, "compile_commands.json").read_text())
    commands = {Path(entry["file"]): entry["command"] for entry in entries}
    for unity in [path for path in commands if path.parent.name == "Unity"]:
        commands.update({Path(header[1:-1]): commands[unity] for header in INCLUDE.findall(unity.read_text())})
    folders = defaultdict(list)
    for name in names:
        source = Path(name).resolve()
        is_special = source.suffix == ".c" or source not in commands or re.search(" -m|-fopenmp", commands[source])
        # What the build joins has no name twice.
        is_joined = "/Unity/" in commands.get(source, "")
        folder = "/".join(Path(name).parent.parts[:2])
        folders[commands[source] if is_joined else name if is_special else folder].append(source)
    groups = [own[i:i + MOST_JOINED] for own in folders.values() for i in range(0, len(own), MOST_JOINED)]
    with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        left: list[Path] = []
        for own in pool.map(lambda group: doubtful(group, commands), sorted(groups, key=len, reverse=True)):
            left += own
        complaints = "".join(pool.map(lambda source: alone(source, build, commands), left))
    print(complaints, end="")
    return 1 if complaints else 0


if __name__ == "__main__":
    sys.exit(main())
