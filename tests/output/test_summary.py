"""The summary says how the errors were clustered."""

import pytest

import noisylinks


@pytest.mark.filterwarnings("ignore::noisylinks.NoisyLinksWarning")
@pytest.mark.parametrize("vcov", ["cluster", "jackknife", "bootstrap"])
def test_the_columns_of_the_clusters_are_named(drawn, vcov):
    nodes = drawn.nodes.assign(state=drawn.nodes["group"] // 10, school=drawn.nodes["group"] % 5)
    options = {"same": "x1", "cluster": ["state", "school"], "vcov": vcov, "draws": 50}
    result = noisylinks.fit("y ~ x1 + x2", nodes, drawn.links, **options)
    for each in (result, result.naive):
        assert "'state', 'school'" in " ".join(each.summary.split())
