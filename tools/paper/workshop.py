"""Where the experiments run the program and leave their tables and figures."""
import json
import subprocess
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from matplotlib.figure import Figure

from fvpoisson.plotting import fields, results, sections, style
from fvpoisson.plotting.results import Curve

QUICK_LEVELS = 2


class Failure(Exception):
    """A program that an experiment needs has failed."""


def run(*command: object, cwd: Path) -> str:
    words = [str(word) for word in command]
    done = subprocess.run(words, cwd=cwd, stdin=subprocess.DEVNULL, capture_output=True, text=True)
    if done.returncode:
        raise Failure(f"{' '.join(words)} failed:\n{(done.stderr or done.stdout)[-2000:]}")
    return done.stdout


def scientific(value: float, digits: int = 2) -> str:
    return f"{value:.{digits}e}".replace("e-0", "e-").removesuffix("e+00")


@dataclass
class Workshop:
    program: Path
    folder: Path
    quick: bool

    @property
    def data(self) -> Path:
        return self.folder / "data"

    def levels(self, wanted: int) -> int:
        return QUICK_LEVELS if self.quick else wanted

    def report(self, command: str, **options: object) -> dict[str, Any]:
        words = [word for key, value in options.items() for word in (f"-{key}", value)]
        return json.loads(run(self.program, command, *words, "-json", "-quiet", cwd=self.data))

    def study(self, name: str, **options: object) -> list[Curve]:
        self.report("study", o=f"{name}.h5", csv=f"{name}.csv", **options)
        with results.open_file(self.data / f"{name}.h5") as file:
            return results.read_curves(file)

    def write(self, text: str) -> None:
        print(text, end="\n\n", flush=True)
        with open(self.folder / "report.md", "a", encoding="utf-8") as report:
            print(text, end="\n\n", file=report)

    def table(self, caption: str, heading: list[str], rows: list[list[str]]) -> None:
        lines = [heading, ["---"] * len(heading), *rows]
        self.write(caption + "\n\n" + "\n".join(f"| {' | '.join(line)} |" for line in lines))

    def figure(self, name: str, figure: Figure) -> None:
        for suffix in (".png", ".pdf"):
            style.save(figure, self.folder / f"{name}{suffix}")
        self.write(f"![{name}]({name}.png)")

    def mesh_figure(self, name: str, meshes: dict[str, dict[str, object]]) -> None:
        """A panel for each title, with the options that make its mesh."""
        figure, panels = style.panels(len(meshes), 3, (2.7, 2.8))
        for axes, (title, options) in zip(panels, meshes.items()):
            self.report("mesh", o=f"{name}.h5", **options)
            with results.open_file(self.data / f"{name}.h5") as file:
                fields.draw_mesh(axes, sections.section(file)).set_clip_on(False)
            axes.set_title(title)
            axes.set_axis_off()
        self.figure(name, figure)
