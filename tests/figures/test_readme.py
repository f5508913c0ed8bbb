"""The README and the pages of results show what the committed runs give."""

import re

import pytest
from helpers import ROOT

from figures import own_environments, suites, table_planning, verdicts
from figures.drawing.data import Data
from figures.page.answer import answer
from figures.page.table_formats import as_markdown
from runners.analysis.claims.verdict import Word
from runners.store.folders import REFERENCE

pytestmark = pytest.mark.xdist_group("readme")


@pytest.fixture(scope="module")
def data():
    return Data([], [REFERENCE])


def assert_shown(text, page="README.md"):
    assert text in (ROOT / page).read_text("utf-8"), f"{page} should have:\n\n{text}"


def test_the_headline(data):
    assert_shown(answer(data.statements).headline)


def test_every_claim_has_its_verdict(data):
    tables = verdicts.make(data)
    for part in ("statements", "rows of tables", "with other choices"):
        shown = tables[part].drop(columns="figure", errors="ignore")
        assert_shown(as_markdown(shown), "docs/verdicts.md")


def test_the_readmes_ranges_over_the_readings(data):
    def by_means(start):
        (verdict,) = (each for each in data.statements if each.claim.startswith(start))
        return verdict.by_means.removesuffix(" of 15")

    assert_shown(f"It has the lower mean on {by_means('PHOENICS beats GP')}.")
    assert_shown(f"It has the lower mean on {by_means('PHOENICS beats RF')} functions.")
    assert_shown(f"Batches help it on {by_means('Batches of 4')} functions")
    table_one = data.table_verdicts[0].judgements.values()
    near = [int(re.search(r"(\d+) as the mean", each.found)[1]) for each in table_one]
    assert_shown(f"that succeed, {min(near)} to {max(near)} of its 16 numbers")


def test_no_reading_reproduces_a_claim_that_is_left_undecided(data):
    assert_shown("No reading reproduces any such claim.", "docs/verdicts.md")
    for verdict in (*data.statements, *data.table_verdicts):
        words = {each.word for each in verdict.judgements.values()}
        assert verdict.word != Word.OPEN or Word.YES not in words, verdict.claim


def test_the_authors_package_and_hebo(data):
    for table in own_environments.make(data).values():
        assert_shown(as_markdown(table), "docs/baselines.md")


def test_the_leaderboard(data):
    assert_shown(as_markdown(suites.make(data)))


def test_the_planning_studies(data):
    for table in table_planning.make(data).values():
        assert_shown(as_markdown(table.drop(columns=["p", "budget"])), "docs/planning-studies.md")
