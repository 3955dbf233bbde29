"""Edge lists, files of pairs, nominations and graphs all give the links that were written down."""

import io
import sys
from itertools import cycle

import networkx as nx
import numpy as np
import pandas as pd
import pytest

from layouts import (
    NAMED,
    NODES,
    OTHER,
    ROLLS,
    TRUTH,
    WITHIN,
    assert_read,
    edges,
    nominations,
    pairs,
    read,
    save,
)
from noisylinks import InputError, Links
from noisylinks.cli import main

WAVES = pd.concat([edges().assign(wave=1), edges(matrix=OTHER).assign(wave=2)], ignore_index=True)
SLOWER_FORMATS = (".xlsx", ".sav", ".dta", ".parquet")
LAYOUTS = {
    "from and to": (edges(ends=("From", "To")), {}),
    "alter before ego": (edges(ends=("ego", "alter")).iloc[:, ::-1], {}),
    "i and j": (edges(ends="ij"), {}),
    "any names": (edges(ends="ab"), {"source": "a", "target": "b"}),
    "reversed": (edges(matrix=TRUTH.T), {"reverse": True}),
    "pairs": (pairs("link"), {}),
    "a melted matrix": (pairs("value"), {}),
    "relations side by side": (pairs("go").assign(come=OTHER[WITHIN] * 1), {"link": "go"}),
    "yes and no": (pairs("tie").replace({"tie": {0: "No", 1: "Yes"}}), {"link": "tie"}),
    "a code for no": (pairs("tie").replace({"tie": {0: 2}}), {"link": "tie", "nobody": 2}),
    "waves": (WAVES, {"where": {"wave": 1}}),
    "a scale": (
        pairs("weight").assign(weight=lambda t: t["weight"] * 2 + t.index % 2),
        {"where": {"weight": [2, "3"]}},
    ),
    "nominations": (nominations(), {"names": "friend*"}),
    "codes for nobody": (nominations(nobody=99), {"names": "FRIEND?", "nobody": [98, 99]}),
    "another id": (nominations().rename(columns={"id": "me"}), {"names": "fr*", "source": "me"}),
}


@pytest.mark.parametrize(("layout", "suffix"), list(zip(LAYOUTS, cycle(SLOWER_FORMATS))))
def test_each_layout_in_a_frame_and_in_files(tmp_path, layout, suffix):
    table, keys = LAYOUTS[layout]
    for given in (table, *(save(table, tmp_path / f"links{end}") for end in (".csv", suffix))):
        assert_read(Links(given, **keys))


def test_ids_that_start_again_in_each_group():
    assert_read(Links(nominations(ROLLS, 0), names="friend*", nobody=0), ROLLS)
    assert_read(Links(edges(ROLLS).rename(columns={"group": "class"}), group="class"), ROLLS)
    dyads = edges(ROLLS).assign(group_j=lambda t: t["group"].mask(t.index < 5, 6))
    assert_read(dyads, ROLLS, warning="may be the group of the other end")


@pytest.mark.parametrize("separator", [" ", "\t", ","])
def test_an_edge_list_without_a_header_keeps_its_first_link(tmp_path, separator):
    edges().to_csv(tmp_path / "links.txt", sep=separator, header=False, index=False)
    assert_read(tmp_path / "links.txt")
    assert_read(pd.read_csv(tmp_path / "links.txt", sep=separator, header=None))


def test_nominations_in_the_node_table_even_on_standard_input(monkeypatch):
    table = nominations(NAMED, "-9")
    assert_read(Links(names="friend*"), table, missing=[-9])
    for measure in (Links(names="friend*", nobody=-9), Links("-", names="friend*", nobody=-9)):
        monkeypatch.setattr(sys, "stdin", io.StringIO(table.to_csv(index=False)))
        assert_read(measure, "-")


def test_labels_say_what_codes_mean(tmp_path):
    table = edges(matrix=WITHIN).assign(tie=2 - TRUTH[WITHIN], wave=7)
    labels = {"tie": {1: "Yes", 2: "No"}, "wave": {7: "Baseline"}}
    table.to_stata(tmp_path / "pairs.dta", write_index=False, value_labels=labels)
    for wave in (7, "7", "Baseline"):
        assert_read(Links(tmp_path / "pairs.dta", link="tie", where={"wave": wave}))
    wide = nominations(nobody=999)
    wide.to_stata(tmp_path / "w.dta", value_labels={c: {999: "none"} for c in wide.columns[4:]})
    assert_read(Links(tmp_path / "w.dta", names="friend*", nobody="none"))
    assert_read(Links(tmp_path / "w.dta", names="friend*"), missing=["none"])


@pytest.mark.parametrize(
    ("links", "expected", "warning"),
    [
        (WAVES, TRUTH | OTHER, "'wave' of measure 1 was not read, so its rows with '1', '2'"),
        (WAVES.rename(columns={"wave": "t"}), TRUTH | OTHER, "(--where)"),
        (Links(WAVES.assign(tie=1), link="tie"), TRUTH | OTHER, "'wave'"),
        (Links(WAVES, where={"wave": [1, 2]}), TRUTH | OTHER, None),
        (edges().assign(sign=lambda t: t.index % 2 * 2 - 1), TRUTH, "'sign'"),
        (edges(matrix=TRUTH | OTHER).assign(go=TRUTH[TRUTH | OTHER]), TRUTH | OTHER, "(--link)"),
        (edges().assign(km=lambda t: t.index / 7, girl=lambda t: t["source"] % 2), TRUTH, None),
        (edges().assign(rank=lambda t: t.groupby("source").cumcount(), wave=1), TRUTH, None),
        (edges().assign(notes=lambda t: [[k] for k in t.index]), TRUTH, None),
        (edges(matrix=np.triu(TRUTH)), np.triu(TRUTH), "set `undirected`"),
        (Links(nominations(nobody=99), names="friend*"), TRUTH, "'99' is named from 6 groups"),
        (Links(nominations().assign(friends=2), names="friend*"), TRUTH, "also takes 'friends'"),
        (Links(pd.concat([nominations()] * 2), names="friend*"), TRUTH, "If they are waves"),
    ],
)
def test_what_may_have_been_misread_draws_a_warning(links, expected, warning):
    assert_read(links, expected=expected, warning=warning)


def test_a_wave_that_is_part_of_the_group_is_not_passed_over():
    options = {"group": ["group", "wave"], "expected": TRUTH | OTHER, "warning": "(--where)"}
    assert_read(WAVES, NODES.assign(wave=1), **options)


def test_a_code_for_nobody_that_is_an_id_too():
    wide, lost = nominations(nobody=101), TRUTH & (NODES["id"] != 101).to_numpy()
    assert_read(Links(wide, names="friend*", nobody=101), expected=lost, warning="a node's id too")
    assert "'101' is named from 5 groups" in " ".join(read(Links(wide, names="friend*")).warnings)


@pytest.mark.parametrize(
    ("links", "message"),
    [
        (edges(ends="ab"), r"an edge list, with ids in 'a', 'b'.*--source"),
        (nominations(nobody=99), r"nominations in wide form.*names='friend\*'.*--nobody"),
        (pairs("visits"), "a file of pairs.*--link.*'visits'"),
        (pairs("link").assign(weight=OTHER[WITHIN] * 1), "each of 'link', 'weight'"),
        (edges(ends="ij").assign(ego=1, alter=2), "'ego', 'alter' and also 'i', 'j'"),
        (Links(pairs("tie").replace({"tie": {0: 2}}), link="tie"), "'2', which is neither"),
        (Links(WAVES, where={"wave": 3}), "'wave' .* is never '3'; its values are '1', '2'"),
        (Links(WAVES, where={"wav": 1}), "no column 'wav'; the nearest is 'wave'"),
        (Links(nominations(), names="freind*"), "no column 'freind.' for `names`"),
        (Links(NODES.assign(f1=NODES.index % 2, f2=1), names="f*"), "its node's id in the name"),
        (Links(edges(), position="id"), "takes no 'position'"),
        (Links(edges(), group=["a", "b"]), "one column for each of 'group'"),
        ([[101, 102], [102, 103]], "not a list"),
        ({"go": edges(), "come": edges()}, "Several measures go in a list"),
    ],
)
def test_a_refusal_names_the_shape_and_the_option(links, message):
    with pytest.raises(InputError, match=message):
        read(links)


def test_numbered_nominations_are_not_taken_for_a_matrix():
    with pytest.raises(InputError, match="nominations in wide form"):
        read(nominations(ROLLS, 0), ROLLS)


def test_graphs_with_traits():
    graph = nx.from_pandas_edgelist(WAVES, edge_attr=True, create_using=nx.MultiDiGraph)
    assert_read(Links(graph, where={"wave": 1}))
    assert_read(graph, expected=TRUTH | OTHER, warning="'wave'")


def test_igraph():
    import igraph

    for directed, expected in ((True, TRUTH), (False, TRUTH | TRUTH.T)):
        graph = igraph.Graph.DataFrame(edges(NAMED), directed, use_vids=False)
        assert_read(graph, NAMED, expected)
    graph = igraph.Graph.Adjacency(TRUTH.tolist())
    with pytest.raises(InputError, match="no attribute 'id', 'name'"):
        read(graph)
    graph.vs["id"], graph.vs["group"] = ROLLS["id"], ROLLS["group"]
    assert_read(graph, ROLLS)


def test_polars():
    import polars

    nodes = polars.DataFrame(NAMED.to_dict("list"))
    links = polars.DataFrame(edges(NAMED).to_dict("list"))
    assert_read(links.cast({"target": polars.Categorical}), nodes)
    with pytest.raises(InputError, match="collect"):
        read(links, nodes.lazy())


def test_the_command_line_reads_two_measures_from_one_file(drawn, tmp_path, monkeypatch, capsys):
    import noisylinks

    monkeypatch.chdir(tmp_path)
    go, come = drawn.links
    both = [go.assign(asked="go"), come.set_axis(["target", "source"], axis=1).assign(asked="come")]
    pd.concat(both).set_axis(["a", "b", "asked"], axis=1).to_csv("links.csv", index=False)
    nodes = drawn.nodes.assign(school=drawn.nodes["group"] // 5, room=drawn.nodes["group"] % 5)
    nodes.to_csv("nodes.csv", index=False)
    measure = "--links links.csv --source a --target b --where"
    flags = f"{measure} asked=go {measure} asked=come --reverse --group school --group room"
    assert main(["fit", "nodes.csv", "--formula", "y~x1+x2", "--same", "x1", *flags.split()]) == 0
    expected = noisylinks.fit("y ~ x1 + x2", drawn.nodes, drawn.links, same="x1")
    assert expected.summary.split("\n\n")[1] in capsys.readouterr().out


def test_waves_that_only_an_unnamed_index_tells_apart():
    waves = pd.concat({1: edges(), 2: edges(matrix=OTHER)})
    assert_read(waves, expected=TRUTH | OTHER, warning="Column 'level_0'")
    assert_read(Links(waves, where={"level_0": 1}))
    assert_read(pd.concat(dict(list(edges(ROLLS).groupby("group")))), ROLLS)
