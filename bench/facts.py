"""What the generators of the workloads share."""

from collections import defaultdict
from pathlib import Path
from random import Random

Value = int | str


class Facts:
    """The input relations of one workload, and the seeded source of their randomness."""

    def __init__(self, seed: int, scale: float) -> None:
        self.random = Random(seed)
        self.scale = scale
        self.lines: dict[str, list[str]] = defaultdict(list)

    def scaled(self, count: int) -> int:
        return max(2, round(count * self.scale))

    def chance(self, probability: float) -> bool:
        return self.random.random() < probability

    def below(self, limit: int) -> int:
        return int(self.random.random() * limit)

    def popular(self, limit: int) -> int:
        """Like below(), but small numbers are far likelier."""
        return int(self.random.random() ** 3 * limit)

    def near(self, index: int, reach: int, limit: int) -> int:
        return (index + self.below(2 * reach + 1) - reach) % limit

    def add(self, relation: str, *row: Value) -> None:
        self.lines[relation].append("\t".join(map(str, row)) + "\n")

    def write(self, folder: Path, relations: list[str]) -> None:
        folder.mkdir(parents=True, exist_ok=True)
        for relation in relations:
            (folder / f"{relation}.facts").write_text("".join(self.lines[relation]))
