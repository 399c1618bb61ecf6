"""Build the static site: the animation, and the lessons that run in a browser."""

import sys
from argparse import ArgumentParser
from pathlib import Path

import machinesim as ms
from website.build import build_site

parser = ArgumentParser(prog="python -m website", description=__doc__)
parser.add_argument("--out", type=Path, default=Path("site"), metavar="DIR", help="The default is site.")
parser.add_argument("--pyodide", type=Path, metavar="DIR", help="A copy of Pyodide to put into the site.")
options = parser.parse_args()
try:
    build_site(options.out, options.pyodide)
except ms.MachinesimError as error:
    sys.exit(f"Error: {error}")
print(f"The site is in {options.out}. To try it: python3 -m http.server --directory {options.out}")
