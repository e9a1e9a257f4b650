"""The command `sortal-corpus`."""

import argparse
import glob
import os
import re
import signal
import sys
from typing import get_args

from sortal import Grammar, GrammarError, __version__
from sortal._options import Task
from sortal.corpus import SHARD_SIZE, CorpusError, parse_corpus

INTERRUPTED = 130


def _command_line() -> argparse.ArgumentParser:
    cli = argparse.ArgumentParser(
        prog="sortal-corpus",
        description="Parse a corpus with Dask, into shards of JSON lines. A second run does only what is missing.",
    )
    add = cli.add_argument
    add("grammar", metavar="GRAMMAR", help="a config.tdl, an ALE file, an image, a folder, or example:english")
    add("inputs", metavar="FILE", nargs="+", help="one sentence a line, gzipped or not")
    add("-o", "--output", metavar="FOLDER", required=True, help="new, empty, or left by an earlier run")
    add("--task", choices=get_args(Task), default="parse", help="what to do with each line (default: %(default)s)")
    add("--scheduler", metavar="ADDRESS", help="a Dask scheduler (default: start a local cluster)")
    add("-j", "--jobs", metavar="N", type=int, help="the local cluster's threads (default: one for each core)")
    add("--workers", metavar="N", type=int, help="the processes that they are divided among (default: 1)")
    add("--shard-size", metavar="N", type=int, default=SHARD_SIZE, help="the lines in a shard (default: %(default)s)")
    add("--gzip", action="store_true", help="compress the shards")
    add("-q", "--quiet", dest="progress", action="store_false", help="show no progress")
    add("-V", "--version", action="version", version=f"%(prog)s {__version__}")
    add = cli.add_argument_group("as for `sortal parse`").add_argument
    add("-n", "--best", dest="n", metavar="N", type=int, help="find only the N best readings (default: all)")
    add(
        "--show",
        metavar="PARTS",
        type=lambda parts: parts.split(","),
        default=(),
        help="add tree, dmrs, eds, structure",
    )
    add("--encoding", metavar="NAME", help="the encoding of lines that are not UTF-8")
    add("--start", metavar="DESCRIPTION", action="append", help="what a reading must unify with; may be repeated")
    add("--timeout", metavar="SECONDS", type=float, help="give up on a sentence after this long")
    add("--max-memory", metavar="MB", type=int, help="give up on a sentence that takes more memory than this")
    add("--max-words", metavar="N", type=int, help="give up on a sentence with more tokens than this")
    add("--prune", metavar="P", type=float, nargs="?", const=True, help="leave out words that are less probable")
    add("--lenient", action="store_true", help="pass over the errors in the grammar that ACE passes over")
    add("--yy", action="store_true", help="each line is a lattice of tokens in the YY format")
    return cli


def _printable(error: Exception) -> str:
    """A control character in a file's name is shown, and not obeyed."""
    return re.sub(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]", "\ufffd", str(error))


def _expanded(name: str) -> list[str]:
    """The shells of Windows leave `*.txt` to the program. The order must be the same when a run is resumed."""
    return [name] if os.path.exists(name) else sorted(glob.glob(name)) or [name]


def main() -> int:
    cli = _command_line()
    arguments = vars(cli.parse_args())
    arguments["inputs"] = [file for name in arguments["inputs"] for file in _expanded(name)]
    # Batch systems end a job with this signal, and it should leave no workers behind.
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        if arguments.pop("lenient"):
            arguments["grammar"] = Grammar.load(arguments["grammar"], lenient=True)
            for error in (found for found in arguments["grammar"].warnings if found.is_error):
                print(error, file=sys.stderr)
        parse_corpus(**arguments)
    except (ValueError, OverflowError) as error:
        cli.error(_printable(error))
    except (GrammarError, CorpusError, OSError, ModuleNotFoundError) as error:
        report = _printable(error).replace("`Grammar.load(path, lenient=True)`", "`--lenient`")
        print(f"error: {report}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        print("Stopped. The same command does the rest.", file=sys.stderr)
        return INTERRUPTED
    return 0


if __name__ == "__main__":
    sys.exit(main())
