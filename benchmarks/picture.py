"""Retakes the README's picture from the report that `make demo` wrote: python -m benchmarks.picture [REPORT]"""

import argparse

from benchmarks.browser import Reader, chromium
from benchmarks.harness import ROOT


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("report", nargs="?", default=ROOT / "assortment-report.html")
    with chromium() as browser:
        reader = Reader(browser, parser.parse_args().report, width=1100, height=1095)
        reader.page.screenshot(path=ROOT / "docs" / "images" / "report.png")


if __name__ == "__main__":
    main()
