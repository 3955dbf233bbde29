"""From the microfinance archive to the paper's tables. docs/architecture.md has the overview."""

from noisylinks.microfinance.layout import RELATIONS
from noisylinks.microfinance.locate import HOW_TO_GET, NOT_REPLICATED, find_archive, signature
from noisylinks.microfinance.specification import for_synthetic_data
from noisylinks.pipeline.checkout import check_checkout
from noisylinks.pipeline.config import SHIPPED, merged, read_yaml, resolve, shipped_specs, users_config
from noisylinks.pipeline.jobs import stamp


include: "workflow/rules/common.smk"


ROOT = Path(workflow.basedir)
try:
    check_checkout(Path.cwd(), ROOT)
    MINE = users_config(workflow.config_settings.configfiles, workflow.config_settings.config)
    CONFIG = resolve(merged(read_yaml(ROOT / "config" / "config.yaml"), MINE))
    AS_SHIPPED = shipped_specs(ROOT / "config" / "config.yaml")
except NoisyLinksError as error:
    session.refuse(error)
KEYS, SPECS = CONFIG.keys, CONFIG.specs

# {origin} is empty for the real data. Synthetic results can only ever land under synthetic/.
SYNTHETIC = "synthetic/"
TOP, RESULTS, DERIVED, LOGS = "results/", "results/{origin}", "data/derived/{origin}", "logs/{origin}"


wildcard_constraints:
    origin=f"({SYNTHETIC})?",
    spec="|".join(SPECS),
    relation="|".join(RELATIONS),
    shard=r"\d+",


include: "workflow/rules/data.smk"
include: "workflow/rules/specifications.smk"
include: "workflow/rules/estimate.smk"
include: "workflow/rules/simulation.smk"
include: "workflow/rules/report.smk"


def default_targets(wildcards):
    root = f"results/{origin_of_data()}"
    folders = [root + name for name in KEYS.specs] + ["results/simulation"]
    return [root + "report.html", root + "summary.txt", *compiled(folders)]


rule all:
    default_target: True
    localrule: True
    input:
        default_targets,


onsuccess:
    say_closing_lines()
    Path(DOWNLOAD).unlink(missing_ok=True)


onerror:
    session.repeat_errors()
    Path(DOWNLOAD).unlink(missing_ok=True)
