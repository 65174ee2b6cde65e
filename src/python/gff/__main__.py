"""python -m gff convert FILE: hands a ROOT, Parquet or HDF5 file to the gff program."""

import argparse
import signal
import sys

from ._convert import convert
from ._layouts import ColumnarFile
from ._messages import Error


def _mapping(text: str) -> dict[str, str]:
    pairs = [pair.partition("=") for pair in text.replace(",", " ").split()]
    if not pairs or not all(name for _, _, name in pairs):
        raise argparse.ArgumentTypeError("expected ROLE=COLUMN,..., such as px=jet_px,py=jet_py")
    return {role: name for role, _, name in pairs}


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m gff")
    command = parser.add_subparsers(required=True, metavar="convert").add_parser(
        "convert",
        help="write a ROOT, Parquet or HDF5 file as text that gff reads",
        epilog="example: python -m gff convert jets.parquet | gff measure ptd -",
    )
    command.add_argument("path", metavar="FILE")
    command.add_argument("--tree", help="which tree of a ROOT file")
    command.add_argument("--collection", help="what the particles' columns start with")
    command.add_argument("--columns", type=_mapping, help="ROLE=COLUMN,..., as in px=jet_px")
    command.add_argument(
        "--events", action=argparse.BooleanOptionalAction, help="whether each entry is an event"
    )
    chosen = vars(parser.parse_args())
    signal.signal(signal.SIGPIPE, signal.SIG_DFL)
    try:
        convert(ColumnarFile(**chosen), sys.stdout)
    except BaseException as error:
        print("the conversion failed")  # a table that merely stopped would pass for a whole one
        if isinstance(error, Error | ImportError):
            sys.exit(f"gff convert: {error}")
        raise


if __name__ == "__main__":
    main()
