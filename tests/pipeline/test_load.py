"""`load_microfinance` gives the tables that the workflow fits."""

import pytest

import noisylinks
from noisylinks.output.cells import read_cells
from project import ROOT


@pytest.mark.filterwarnings("ignore::noisylinks.NoisyLinksWarning")
def test_fit_on_the_loaded_tables_gives_the_papers_column_e(real_archive):
    data = noisylinks.load_microfinance(real_archive)
    result = noisylinks.fit(
        data.formula,
        data.nodes,
        data.links,
        group="village",
        same="census_caste",
        instruments=["leader", "latrine_code"],
        stacked_effects="shared",
    )
    cells = read_cells(ROOT / "results/reference/paper/cells.csv")
    assert (len(data.nodes), result.nobs) == (9598, 4134)
    for ours, theirs in (("peer", "peer"), ("age", "age"), ("caste[T.obc]", "caste-obc")):
        assert result.params[ours] == pytest.approx(cells["4", theirs, "e", "estimate"], abs=1e-10)
        error = cells["4", theirs, "e", "std_error"]
        assert result.std_errors[ours] == pytest.approx(error, abs=1e-10)


def test_the_data_are_looked_for_as_the_workflow_does(synthetic_archive, tmp_path, monkeypatch):
    (tmp_path / "work").mkdir()
    monkeypatch.chdir(tmp_path / "work")
    with pytest.raises(noisylinks.NoisyLinksError, match="(?s)not found in data/raw.*doi.org"):
        noisylinks.load_microfinance()
    monkeypatch.setenv("NOISYLINKS_DATA", str(synthetic_archive))
    data = noisylinks.load_microfinance(relations=["rel"])
    assert (data.nodes["village"].nunique(), len(data.links)) == (43, 1)
    assert data.links[0]["source"].isin(data.nodes["id"]).all()
    with pytest.raises(noisylinks.InputError, match="the nearest is 'visitgo'"):
        noisylinks.load_microfinance(relations=["visitGo"])
