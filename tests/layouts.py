"""A small network in many shapes, and what the package makes of them."""

import numpy as np
import pandas as pd

from noisylinks.inputs.assemble import assemble
from noisylinks.options.fit import Options

GROUPS, SIZE = 6, 9
_RNG = np.random.default_rng(5)
_GROUP = np.arange(GROUPS * SIZE) // SIZE
WITHIN = (_GROUP[:, None] == _GROUP) & ~np.eye(len(_GROUP), dtype=bool)
TRUTH, OTHER = (WITHIN & (_RNG.random(WITHIN.shape) < 0.3) for _ in range(2))
NODES = pd.DataFrame(
    {
        "id": 101 + np.arange(len(_GROUP)),
        "group": 1 + _GROUP,
        "y": _RNG.normal(size=len(_GROUP)),
        "x": _RNG.normal(size=len(_GROUP)),
    }
)
# Ids that start again in each group, as on a class list.
ROLLS = NODES.assign(id=1 + NODES.index % SIZE)
NAMED = NODES.assign(id=NODES["id"].map("hh{}".format))


def edges(nodes=NODES, matrix=TRUTH, ends=("source", "target")):
    source, target = np.nonzero(matrix)
    table = pd.DataFrame(dict(zip(ends, nodes["id"].to_numpy()[[source, target]], strict=True)))
    if not nodes["id"].is_unique:
        table["group"] = nodes["group"].to_numpy()[source]
    return table


def pairs(column, nodes=NODES):
    return edges(nodes, WITHIN).assign(**{column: TRUTH[WITHIN].astype(int)})


def nominations(nodes=NODES, nobody=None):
    names = [list(nodes["id"][row]) for row in TRUTH]
    width = max(map(len, names))
    wide = pd.DataFrame([row + [nobody] * (width - len(row)) for row in names])
    return pd.concat([nodes, wide.rename(columns=lambda k: f"friend{k + 1}")], axis=1)


def in_one_cell(nodes=NODES, join=" ".join):
    return nodes.assign(friends=[join(list(map(str, nodes["id"][row]))) for row in TRUTH])


def checkboxes(nodes=ROLLS, title="friend___{}", marks=(0, 1), matrix=TRUTH):
    """Without the nodes' own columns."""
    ids = nodes["id"].to_numpy()
    ticked = {title.format(i): matrix[:, ids == i].any(axis=1) for i in pd.unique(ids)}
    return pd.DataFrame(ticked).astype(int).apply(lambda box: box.map(dict(enumerate(marks))))


def adjacency(nodes=NODES, group=None):
    rows = nodes.index if group is None else nodes.index[nodes["group"] == group]
    ids = nodes["id"][rows].to_numpy()
    return pd.DataFrame(TRUTH[np.ix_(rows, rows)].astype(int), ids, ids)


def qualtrics(table, import_ids=True):
    """As text, below a row of questions and a row of import ids."""
    cells = table.astype(str).mask(table.isna()).assign(StartDate="2024-01-01")
    top = [[*(f"Please say,\nfor {name}:" for name in table), "Start Date"]]
    if import_ids:
        top.append([f'{{"ImportId":"QID{k}"}}' for k in range(cells.shape[1])])
    return pd.concat([pd.DataFrame(top, columns=cells.columns), cells], ignore_index=True)


def save(table, path):
    if path.suffix == ".sav":
        import pyreadstat

        pyreadstat.write_sav(table, path)
    elif path.suffix == ".rds":
        import rdata

        columns = {
            name: cells.to_numpy() if cells.dtype.kind in "if" else cells.astype("string[python]")
            for name, cells in table.reset_index(drop=True).items()
        }
        rdata.write_rds(path, pd.DataFrame(columns))
    elif path.suffix == ".dta":
        table.to_stata(path, write_index=False, version=118)
    else:
        writers = {".xlsx": table.to_excel, ".parquet": table.to_parquet}
        writers.get(path.suffix, table.to_csv)(path, index=False)
    return path


def workbook(path, sheets):
    with pd.ExcelWriter(path) as book:
        for name, table in sheets.items():
            table.to_excel(book, sheet_name=str(name), index=False)
    return path


def split(table, nodes=NODES, keep=False):
    """Each group's rows, by the group of `source` if the table has no column for it."""
    if "group" not in table:
        return dict(list(table.groupby(table["source"].map(nodes.set_index("id")["group"]))))
    return {k: rows if keep else rows.drop(columns="group") for k, rows in table.groupby("group")}


def read(links, nodes=NODES, **options):
    return assemble("y ~ x", nodes, links, Options(**options))


def assert_read(links, nodes=NODES, expected=TRUTH, warning=None, **options):
    """Nodes are put in the order of NODES, which their outcomes reveal."""
    data = read(links, nodes, **options)
    order = np.abs(data.sample.y - NODES["y"].to_numpy()[:, None]).argmin(axis=1)
    np.testing.assert_array_equal(data.sample.measures[0].toarray()[np.ix_(order, order)], expected)
    assert any(warning in said for said in data.warnings) if warning else not data.warnings
    return data
