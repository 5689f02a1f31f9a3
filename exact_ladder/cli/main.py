"""Runs a command, and turns whatever stops it into a message and an exit status."""

import gc
import os
import sys
import warnings
from collections.abc import Sequence
from functools import cache, partial

from exact_ladder.cli import arguments
from exact_ladder.cli.commands.shared import BAD_INPUT, INTERRUPTED, Outcome
from exact_ladder.cli.formats import review_name
from exact_ladder.cli.output import complain, require_writable, show, write_files
from exact_ladder.cli.status import progress_on_terminal
from exact_ladder.errors import ExactLadderError, FileError, Notice, shorten
from exact_ladder.reading.text import PathLike, files_read


def main(words: Sequence[str] | None = None) -> int:
    """Run the command that `words` spell, by default the process's own; return the exit status."""
    # Nothing here gains from threads, and starting them is half of numpy's import time.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    gc.set_threshold(2_000_000, 50, 50)  # results are millions of objects, and hardly any garbage
    sys.set_int_max_str_digits(0)  # inputs have a limit of their own
    try:
        with warnings.catch_warnings():
            # Each of our notices is printed once, and the libraries' warnings never.
            warnings.simplefilter("ignore")
            warnings.simplefilter("always", Notice)
            once = cache(partial(complain, "notice"))
            warnings.showwarning = lambda message, *_, **__: once(str(message))
            return _run(sys.argv[1:] if words is None else words)
    except ExactLadderError as error:
        complain("error", error)
    except MemoryError:
        complain("error", "out of memory; try a smaller model or ring")
    except KeyboardInterrupt:
        complain("stopped", "interrupted")
        return INTERRUPTED
    except Exception as error:  # Python's own status would be 1, which means "refuted"
        complain("error", f"exact-ladder itself has failed on this input: {shorten(repr(error))}")
    return BAD_INPUT


def _run(words: Sequence[str]) -> int:
    """Check where the results will go, run the command, and only then write anything."""
    args = arguments.parse(words)
    if args.output == "-" and args.command != "plot":
        args.output = None  # standard output
    paths = [path for path in (args.output, args.certificate) if path is not None]
    if len({*map(os.path.realpath, paths)}) < len(paths):
        raise FileError(f"cannot write {args.output}: this run also uses it; choose another name")
    for path in paths:
        require_writable(path, [args.model, args.claims, args.file])
    review_name(args.certificate, "json", is_chosen=True)

    inputs: list[PathLike] = []  # each reader adds the files that it opens
    token = files_read.set(inputs)
    try:
        with progress_on_terminal():
            outcome: Outcome = args.run(args)
    finally:
        files_read.reset(token)
    for path in paths:  # a claim file, for one, names another
        require_writable(path, inputs)
    _write(outcome, args.output)
    return outcome.status


def _write(outcome: Outcome, path: str | None) -> None:
    """Write the files, the output to `path` or to standard output, and last any errors."""
    output = outcome.output
    files: dict[str, Sequence[str | bytes]] = {name: [text] for name, text in outcome.files}
    if path:
        files[path] = output if isinstance(output, list) else [output]
    write_files(files)
    if not path:
        assert not isinstance(output, bytes), "an image always goes to a file"
        for piece in output if isinstance(output, list) else [output]:
            show(piece)
    for message in outcome.errors:
        complain("error", message)
