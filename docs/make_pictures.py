"""Makes the pictures of the README from the commands that it shows. Run it by `make pictures`."""

import io
import os
import subprocess
import sys
from pathlib import Path

from rich.console import Console
from rich.text import Text

ROOT = Path(__file__).parent.parent
IMAGES = ROOT / "docs" / "images"
NETWORK = "networks/helsinki-turku.yaml"
# Rich's own template would fetch a font.
SVG = """<svg viewBox="0 0 {width} {height}" xmlns="http://www.w3.org/2000/svg">
<style>
.{unique_id}-matrix {{ font: {char_height}px Menlo, Consolas, "DejaVu Sans Mono", monospace; }}
.{unique_id}-title {{ font: bold 18px sans-serif; }}
{styles}
</style>
<defs>{lines}</defs>
{chrome}
<g transform="translate({terminal_x}, {terminal_y})" class="{unique_id}-matrix">{matrix}</g>
</svg>
"""


def maxrail(*arguments: str) -> str:
    """A command's output as an 80-column terminal shows it."""
    command = [sys.executable, "-m", "maxrail", *arguments]
    terminal = os.environ | {"COLUMNS": "80", "FORCE_COLOR": "1", "PYTHONIOENCODING": "utf-8"}
    return subprocess.check_output(command, cwd=ROOT, env=terminal, encoding="utf-8")


def main() -> None:
    """Write both pictures."""
    verdict_and_circuit = "\n\n".join(maxrail("analyze", NETWORK).split("\n\n")[:3])
    console = Console(record=True, width=80, file=io.StringIO())
    console.print(Text.from_ansi(verdict_and_circuit))
    picture = console.export_svg(title=f"maxrail analyze {NETWORK}", code_format=SVG, unique_id="t")
    (IMAGES / "analyze.svg").write_text(picture, encoding="utf-8")
    plot = str(IMAGES / "delay.png")
    maxrail("delay", NETWORK, "--train", "IC", "--minutes", "20", "--plot", plot, "--force")


if __name__ == "__main__":
    main()
