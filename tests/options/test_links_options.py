"""`Links` as Python, the command line and study files spell it."""

from pathlib import Path

import pytest

from noisylinks import InputError, Links
from noisylinks.cli import build_parser, main
from noisylinks.options.flags import from_flags

START = ["fit", "nodes.csv", "--formula", "y ~ x"]


def test_flags_describe_the_measure_before_them():
    flags = (
        "--links a.dta --source i --target j --where wave=1 kind=go --where kind=come --reverse "
        "--same caste --links b.csv --names f1,f2 g* --nobody -9 99 --links-group class"
    )
    first, second = from_flags(vars(build_parser().parse_args(START + flags.split())))["links"]
    where = {"wave": ["1"], "kind": ["go", "come"]}
    assert vars(first) == vars(Links("a.dta", source="i", target="j", where=where, reverse=True))
    expected = Links("b.csv", names=["f1", "f2", "g*"], nobody=["-9", "99"], group=["class"])
    assert vars(second) == vars(expected)


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--reverse --links a.csv", "has to follow its --links"),
        ("--links a.csv --links b.csv --link go --link come", "twice for one measure"),
    ],
)
def test_a_flag_out_of_place_is_refused(capsys, flags, message):
    with pytest.raises(SystemExit):
        main(START + flags.split())
    assert message in capsys.readouterr().err


def test_output_is_none_of_the_groups_files(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    Path("v1.csv").touch()
    assert main([*START, "--links", "v{group}.csv", "--output", "v1.csv"]) == 2
    assert "one of the inputs" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"file": "a.csv", "sorce": "i"}, "no key 'sorce'; the nearest is 'source'"),
        ({"file": 3}, "is a path"),
        (["a.csv"], "is a path"),
        ({"reverse": True}, "needs a file"),
        ({"file": "a.csv", "source": "i"}, "both `source` and `target`"),
        ({"file": "a.csv", "source": "i", "target": "i"}, "two columns"),
        ({"file": "a.csv", "where": "wave == 1"}, "maps columns to values"),
        ({"file": "a.csv", "reverse": "yes"}, "reverse='yes'"),
        ({"names": [1, 2]}, "`names` takes the name of a column"),
        ({"names": "f*", "link": "tie"}, "one row a node"),
        ({"names": "f*", "position": "row"}, "is for a matrix"),
    ],
)
def test_bad_keys(keys, message):
    with pytest.raises(InputError, match=message):
        Links.from_keys(keys)


def test_files_are_listed_from_another_folder(tmp_path):
    folder = tmp_path / "a {study} [1]"
    folder.mkdir()
    paths = [folder / name for name in ("v1.csv", "v2.csv", "w.csv")]
    for path in paths:
        path.touch()
    for keys, expected in [
        ("w.csv", paths[2:]),
        ({"file": "v{group}.csv"}, paths[:2]),
        ({"file": {1: "v1.csv", 2: str(paths[2])}}, paths[::2]),
        ({"names": "friend*"}, []),
    ]:
        assert Links.from_keys(keys).under(folder).files() == expected
