"""The README's tables are what the committed runs give."""

import pytest
from helpers import ROOT

from figures import suites, verdicts
from figures.drawing.data import Data
from figures.page.answer import answer
from figures.page.table_formats import as_markdown
from runners.store.folders import REFERENCE

pytestmark = pytest.mark.xdist_group("readme")
README = (ROOT / "README.md").read_text(encoding="utf-8")


@pytest.fixture(scope="module")
def data():
    return Data([], [REFERENCE])


def assert_shown(text):
    assert text in README, f"The README should have:\n\n{text}"


def test_every_statement_has_its_verdict(data):
    assert_shown(answer(data.statements).headline)
    assert_shown(as_markdown(verdicts.rows(data.statements).drop(columns="figure")))


def test_the_leaderboard(data):
    assert_shown(as_markdown(suites.make(data)))
