import argparse
from pathlib import Path

from epiparity._kit.locations import without_data
from maintenance.figures import abreu, bezerra, costa, ridenti, vasconcelos


def main(argv: list[str] | None = None) -> None:
    parser = argparse.ArgumentParser(prog="make figures", description="Redraw the papers' figures.")
    parser.add_argument("--out", type=Path, default=Path("build/figures"), metavar="DIR")
    folder = parser.parse_args(argv).out
    folder.mkdir(parents=True, exist_ok=True)
    absent = without_data()
    for paper in [abreu, costa, vasconcelos, *([] if absent else [bezerra, ridenti])]:
        for stem, figure in paper.figures().items():
            figure.savefig(path := folder / f"{stem}.png", dpi=130)
            print(path)
    if absent:
        print(f"Bezerra's panels and Ridenti's map are not drawn, as {absent}.")


if __name__ == "__main__":
    main()
