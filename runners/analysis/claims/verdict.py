"""A verdict on one claim, and how the readings of the paper combine into one."""

from collections.abc import Callable, Mapping
from enum import StrEnum
from typing import NamedTuple

from runners.analysis.formatting import listed
from runners.protocol.readings import DEFAULT, READINGS, Reading

DESCRIPTIONS = {
    ("scale", "sqrt"): "with values on [0, 1]",
    ("scale", "standard"): "with standardised values",
    ("precision_factor", 12): "with the precision 12 n²",
    ("precision_factor", 1): "with the precision n²",
}


class Word(StrEnum):
    YES = "reproduced"
    DEPENDS = "depends on the reading"
    SMALL = "too small to matter"
    NO = "not reproduced"
    OPEN = "too few runs to tell"


class Judgement(NamedTuple):
    word: Word
    found: str
    by_means: str = ""  # the count by the paper's own criterion


class Verdict(NamedTuple):
    claim: str
    rule: str
    figure: str  # the script that shows it
    judgements: Mapping[Reading, Judgement]  # only the default's, if the reading plays no part

    @classmethod
    def under_every_reading(
        cls, claim: str, rule: str, figure: str, judge: Callable[[Reading], Judgement]
    ) -> "Verdict":
        return cls(claim, rule, figure, {reading: judge(reading) for reading in READINGS})

    @property
    def default(self) -> Judgement:
        return self.judgements[DEFAULT]

    @property
    def word(self) -> Word:
        return combined([each.word for each in self.judgements.values()])

    @property
    def readings(self) -> str:
        """Which reading gives what, if they differ."""
        words = {reading: each.word for reading, each in self.judgements.items()}
        if len(set(words.values())) == 1:
            return ""
        return " ".join(
            f"{word.capitalize()} {_under({r for r in words if words[r] == word})}."
            for word in Word
            if word in words.values()
        )


def combined(words: list[Word]) -> Word:
    """A reading that is still open could go either way, so it shows no dependence."""
    if Word.YES in words and (Word.NO in words or Word.SMALL in words):
        return Word.DEPENDS
    return next(word for word in (Word.OPEN, Word.NO, Word.SMALL, Word.YES) if word in words)


def _under(readings: set[Reading]) -> str:
    for (option, value), description in DESCRIPTIONS.items():
        if readings == {each for each in READINGS if getattr(each, option) == value}:
            return description
    return "under " + listed(f"({each})" for each in READINGS if each in readings)
