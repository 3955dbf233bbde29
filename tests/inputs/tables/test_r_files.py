"""R's files: as rdata writes them, and where R is installed as it writes them itself."""

import gzip
import shutil
import struct
import subprocess

import numpy as np
import pandas as pd
import pytest
import rdata

from layouts import NAMED, NODES, OTHER, ROLLS, assert_read, edges, nominations, read, save
from noisylinks import InputError, Links
from noisylinks.inputs.limits import LIMITS
from noisylinks.inputs.tables.files import read_table
from noisylinks.inputs.tables.table import ReadOptions, Wanted


def workspace(path, **frames):
    rdata.write_rda(path, {name: frame.reset_index(drop=True) for name, frame in frames.items()})
    return path


@pytest.mark.parametrize("nodes", [NODES, ROLLS, NAMED], ids=["numbers", "repeated", "text"])
def test_nodes_and_links(tmp_path, nodes):
    path = save(nominations(nodes), tmp_path / "nodes.rds")
    assert_read(save(edges(nodes), tmp_path / "links.rds"), path)
    assert_read(Links(names="friend*"), path)


def test_a_workspace_is_like_a_workbook(tmp_path):
    path = workspace(tmp_path / "all.RData", people=NODES, ties=edges())
    assert any(
        "'people' was read, and not the object 'ties'" in n for n in assert_read(path, path).notes
    )
    workspace(path, go=edges(), come=edges(matrix=OTHER))
    with pytest.raises(InputError, match="objects 'go', 'come' both have links"):
        read(path)
    assert_read(Links(path, where={"sheet": "go"}))
    rdata.write_rda(path, {"sizes": np.arange(3.0)})
    with pytest.raises(InputError, match="no data frame or matrix, but 'sizes'"):
        read(path)


def test_a_promise_without_a_value_blocks_nothing(tmp_path):
    """As a glm() holds one. The workspace's list gets one more object before its end."""
    path = workspace(tmp_path / "glm.RData", people=NODES)
    name = struct.pack(">4i", 0x402, 1, 0x40009, 5) + b"model"
    promise = struct.pack(">5i", 0x405, 253, 252, 254, 254)
    path.write_bytes(gzip.decompress(path.read_bytes())[:-4] + name + promise)
    assert_read(edges(), path)


@pytest.mark.parametrize("suffix", [".rds", ".dta", ".sav", ".parquet"])
def test_too_many_nodes_are_refused_before_they_are_converted(tmp_path, monkeypatch, suffix):
    path = save(NAMED, tmp_path / f"nodes{suffix}")
    monkeypatch.setitem(LIMITS, "nodes", 50)
    monkeypatch.delattr(Wanted, "locate")  # which comes before any column is taken
    with pytest.raises(InputError, match="has 54 nodes, beyond the limit of 50"):
        read(edges(NAMED), path)


def test_the_limits_hold(tmp_path, monkeypatch):
    path = save(NAMED, tmp_path / "nodes.rds")
    whole = path.read_bytes()
    with monkeypatch.context() as patch:
        patch.setitem(LIMITS, "cells of text in a file", 50)
        with pytest.raises(InputError, match="cells of text in a file, beyond the limit of 50"):
            read(edges(NAMED), path)
        patch.setitem(LIMITS, "bytes in a file", len(whole) + 1)
        with pytest.raises(InputError, match="unpacked, has .* beyond the limit"):
            read(edges(NAMED), path)
    for damaged in (gzip.compress(whole), gzip.decompress(whole)[:-40]):
        path.write_bytes(damaged)
        with pytest.raises(InputError, match="nodes.rds cannot be read"):
            read(edges(NAMED), path)


WORKSPACES = ("workspace", "models", "text")
SCRIPT = r"""
nodes <- read.csv("nodes.csv"); links <- read.csv("links.csv")
for (how in list(FALSE, "gzip", "bzip2", "xz")) saveRDS(nodes, paste0(how, ".rds"), compress = how)
saveRDS(nodes, "ascii.rds", ascii = TRUE); saveRDS(nodes, "version2.rds", version = 2)
model <- lm(y ~ x, nodes); f <- function() stop("never run")
save(model, f, nodes, file = "workspace.rda")
local({
  logit <- glm(y > 0 ~ x, binomial, nodes); shares <- ecdf(nodes$y); bytes <- as.raw(0:255)
  base <- .BaseNamespaceEnv; package <- as.environment("package:stats"); own <- new.env()
  curve <- nls(y ~ a + b * x, nodes, list(a = 0, b = 1)); compiled <- optim
  people <- nodes
  for (k in 1:1100) assign(paste0("v", k), k)
  suppressWarnings({
    save(list = ls(), file = "models.rda"); save(list = ls(), file = "text.rda", ascii = TRUE)
  })
})
saveRDS(split(nodes[names(nodes) != "group"], nodes$group), "split.rds")
odd <- nodes; odd$id <- factor(odd$id); odd$both <- cbind(odd$x, odd$y); odd$inner <- nodes
odd$day <- as.Date(1e9, origin = "1970-01-01"); odd$any <- rep(list(f), nrow(odd))
class(odd) <- c("tbl_df", "tbl", "data.frame"); saveRDS(odd, "tibble.rds")

net <- table(factor(links$source, nodes$id), factor(links$target, nodes$id))
saveRDS(unclass(net), "matrix.rds"); saveRDS(unname(unclass(net)) > 0, "bare.rds")
saveRDS(lapply(split(seq_len(nrow(net)), nodes$group), function(k) unname(net[k, k])), "list.rds")
each <- readRDS("list.rds"); saveRDS(unname(each), "nameless.rds")
saveRDS(lapply(each, function(m) rbind(cbind(m, 0), 0)), "larger.rds")
saveRDS(lapply(each, function(m) `rownames<-`(m[9:1, 9:1], 8:0)), "by_row.rds")
saveRDS(lapply(each, function(m) `colnames<-`(m[9:1, 9:1], 8:0)), "by_column.rds")
saveRDS(as.matrix(links), "columns.rds"); saveRDS(unname(as.matrix(links)), "unnamed.rds")
links$inner <- links; links$day <- as.Date(1e9, origin = "1970-01-01"); saveRDS(links, "more.rds")

saveRDS(data.frame(
  row.names = c("p", "q", "r"),
  whole = c(1L, NA, 3L), sequence = 4:6, sorted = sort(c(3, 1, 2)), yes = c(TRUE, NA, FALSE),
  text = c("NA", NA, ""), deferred = as.character(c(1L, NA, 100000L)),
  latin = iconv(c("\u00e9", "a", "b"), "UTF-8", "latin1"), greek = c("\u03bb", "a", "b"),
  native = c("\xc4\xe0", "a", "b"),
  level = factor(c("low", NA, "high"), c("low", "high"), ordered = TRUE),
  with_na = addNA(factor(c("a", NA, "b"))), day = as.Date(c("2020-01-31", NA, "1950-01-01")),
  long = I(structure(c(5e-324, -0, 1e-323), class = "integer64")),
  coded = I(structure(c(1, 2, 9), labels = c(Yes = 1, No = 2, Refused = NA), na_values = 9,
                      class = "haven_labelled_spss"))
), "kinds.rds")
saveRDS(structure(list(id = 1:123456789), row.names = c(NA, -3L), class = "data.frame"), "long.rds")
"""


@pytest.fixture(scope="module")
def by_r(tmp_path_factory):
    if not shutil.which("Rscript"):
        pytest.skip("R is not installed")
    folder = tmp_path_factory.mktemp("r")
    save(NAMED, folder / "nodes.csv"), save(edges(NAMED), folder / "links.csv")
    (folder / "write.R").write_text(SCRIPT)
    subprocess.run(["Rscript", "--vanilla", "write.R"], cwd=folder, check=True)
    return folder


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "name",
    [*("FALSE", "gzip", "bzip2", "xz", "ascii", "version2", "split", "tibble"), *WORKSPACES],
)
def test_node_tables_that_r_wrote(by_r, name):
    assert_read(edges(NAMED), next(by_r.glob(f"{name}.rd?")))


@pytest.mark.parametrize("name", ["matrix", "bare", "list", "columns", "unnamed", "more"])
def test_links_that_r_wrote(by_r, name):
    assert_read(by_r / f"{name}.rds", NAMED)


@pytest.mark.parametrize("nodes", [NODES.assign(id=NODES.index), ROLLS], ids=["from 0", "rolls"])
def test_a_list_of_matrices_without_dimnames(by_r, nodes):
    assert_read(by_r / "list.rds", nodes)
    with pytest.raises(InputError, match=r"set its names\(\) to the groups"):
        read(by_r / "nameless.rds", nodes)
    with pytest.raises(InputError, match="10 rows without ids, but the node table has 9"):
        read(by_r / "larger.rds", nodes)


@pytest.mark.parametrize("name", ["by_row", "by_column"])
def test_names_along_one_side(by_r, name):
    assert_read(by_r / f"{name}.rds", ROLLS.assign(id=ROLLS["id"] - 1))


def test_each_kind_of_column(by_r):
    expected = {
        "": [*"pqr"],
        "whole": [1, None, 3],
        "sequence": [4, 5, 6],
        "sorted": [1, 2, 3],
        "yes": [True, None, False],
        "text": ["NA", None, ""],
        "deferred": ["1", None, "100000"],
        "latin": [*"éab"],
        "greek": [*"λab"],
        "native": ["Да", "a", "b"],
        "level": ["low", None, "high"],
        "with_na": ["a", None, "b"],
        "day": [pd.Timestamp("2020-01-31"), None, pd.Timestamp("1950-01-01")],
        "long": [1, None, 2],
        "coded": [1, 2, None],
    }
    table = read_table(by_r / "kinds.rds", "", Wanted(list(expected)), ReadOptions("cp1251"))
    cells = {
        name: [None if pd.isna(c) else c for c in column] for name, column in table.frame.items()
    }
    assert cells == expected
    assert table.value_labels == {"coded": {1: "Yes", 2: "No"}}
    assert table.frame["level"].dtype == pd.CategoricalDtype(["low", "high"], ordered=True)


def test_a_compact_sequence_counts_at_its_full_size(by_r, tmp_path):
    stored = gzip.decompress((by_r / "long.rds").read_bytes())
    longer = stored.replace(struct.pack(">d", 123456789), struct.pack(">d", 2e9))
    (tmp_path / "long.rds").write_bytes(longer)
    with pytest.raises(InputError, match="unpacked, has 16,000,000,000 bytes"):
        read_table(tmp_path / "long.rds", "", Wanted(["id"]), ReadOptions())
