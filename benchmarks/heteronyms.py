"""How often the line picks the right reading of a word such as "record", beside its commonest reading.

python benchmarks/heteronyms.py
"""

from pathlib import Path

from songglm_hf.lyrics.context import senses
from songglm_hf.lyrics.phones import stresses_of
from songglm_hf.lyrics.syllables import word_phones

LINES = Path(__file__).with_name("data") / "heteronyms.txt"


def is_right(label: str, phones: tuple[str, ...]) -> bool:
    return stresses_of(phones).index(1) + 1 == int(label) if label.isdigit() else label in phones


def main() -> None:
    rows = [line.split() for line in LINES.read_text().splitlines() if not line.startswith("#")]
    in_context = alone = 0
    for label, *words in rows:
        index = next(index for index, word in enumerate(words) if "*" in word)
        texts = [word.replace("*", "") for word in words]
        in_context += is_right(label, word_phones(texts[index], sense=senses(texts)[index]))
        alone += is_right(label, word_phones(texts[index]))
    print(f"{len(rows)} lines: {in_context / len(rows):.1%} in context, {alone / len(rows):.1%} without")


if __name__ == "__main__":
    main()
