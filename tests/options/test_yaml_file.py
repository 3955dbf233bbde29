"""A key is given once, and what a value means is up to its key."""

import pytest

from noisylinks.errors import ConfigError
from noisylinks.options.yaml_file import read_yaml
from noisylinks.pipeline.config import merged, resolve, users_config
from project import shipped


@pytest.fixture
def file(tmp_path):
    def written(text, name="c.yaml"):
        (tmp_path / name).write_text(text)
        return tmp_path / name

    return written


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("a: 1\na: 2", "line 2: 'a' is given twice, first in line 1"),
        ("links:\n  - file: a\n    file: b", "line 3: 'file' is given twice"),
        ("a: [[{b: {c: [{d: 1, 'd': 2}]}}]]", "'d' is given twice"),
        ("a: {<<: {b: 1, b: 2}}", "'b' is given twice"),
        ("a: &self [*self]", "stands for itself"),
        ("links: {{group}: a}", "a key has to be one name"),
        ("a: !!python/name:os.system", "Cannot read"),
        ("a: 2020-13-45", "Cannot read"),
        ("a: 1\n---\na: 2", "Cannot read"),
        ("", "must hold keys"),
    ],
)
def test_a_faulty_file_is_refused(file, text, message):
    with pytest.raises(ConfigError, match=message):
        read_yaml(file(text))


def test_a_merged_mapping_may_be_overridden(file):
    keys = read_yaml(file("a: &a {x: 1, y: 2}\nb: &b {<<: *a, x: 3}\nc: *b"))
    assert keys["b"] == keys["c"] == {"x": 3, "y": 2}


def test_the_papers_config_is_read_as_typed(file):
    first = file("""
data: {md5: 12345678901234567890123456789e10}
specs:
  NO: {title: 1:30, villages: [001, 009, 012, 015], small_sample: yes, draws: 0100}
  title: {extends: NO, rates: {p0_1: 1e-3, p1_1: .1, p0_2: 0.0, p1_2: 0.1}}
""")
    second = file("specs: {NO: {seed: 010}}", "d.yaml")
    config = resolve(merged(shipped(), users_config([first, second], {"require_data": True})))
    spec = config.specs["NO"]
    assert (spec.title, spec.villages, spec.small_sample) == ("1:30", [1, 9, 12, 15], True)
    assert (spec.draws, spec.seed, config.keys.require_data) == (100, 10, True)
    assert config.specs["title"].rates["p0_1"] == 0.001
    assert config.keys.data.md5 == "12345678901234567890123456789e10"
