"""What a referee asks of an estimate, labelled."""

from collections.abc import Sequence
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd

from noisylinks.errors import IdentificationError, InputError
from noisylinks.method.checks import diagnostics, sensitivity
from noisylinks.method.checks.diagnostics import ConfidenceSet, Statistic
from noisylinks.method.checks.restrictions import WaldTest, restricted
from noisylinks.method.estimator import Estimate
from noisylinks.options.declare import as_list
from noisylinks.result import hypotheses

FORMAT_VERSION = 1


class Checks:
    def __init__(self, estimate: Estimate, group_names: Sequence[Any]) -> None:
        self._fit, self._group_names = estimate, group_names

    def first_stage(self) -> list[Statistic]:
        """Measure the instruments' strength by the clustered first-stage F.

        Returns:
            A `Statistic` for each form.
        """
        return list(diagnostics.first_stage_f(self._fit))

    def weak_instrument_set(self, level: float = 0.95) -> ConfidenceSet:
        """Find the values of the first peer term that fit, however weak the instruments.

        Args:
            level: The confidence level.

        Returns:
            Anderson and Rubin's `ConfidenceSet`.

        Example:
            >>> import noisylinks
            >>> drawn = noisylinks.simulate()
            >>> result = noisylinks.fit("y ~ x1 + x2", drawn.nodes, drawn.links, same="x1")
            >>> 0.05 in result.weak_instrument_set()
            True
        """
        return diagnostics.weak_instrument_set(self._fit, checked_level(level))

    def overidentification(self) -> Statistic:
        """Test that all instruments agree, by Hansen's J.

        Returns:
            A `Statistic`.
        """
        return diagnostics.overidentification(self._fit)

    def forms_agree(self) -> Statistic:
        """Test that the two forms give the same first peer term.

        Returns:
            A `Statistic`.
        """
        return diagnostics.forms_agree(self._fit)

    def wald_test(self, restrictions: str | Sequence[str]) -> WaldTest:
        """Test linear restrictions on the coefficients, with the fit's own kind of errors.

        Args:
            restrictions: One restriction, or several in a list or between commas. Put a name with
                brackets or signs in backticks.

        Returns:
            A `WaldTest`.

        Example:
            >>> import noisylinks
            >>> drawn = noisylinks.simulate()
            >>> result = noisylinks.fit("y ~ x1 + x2", drawn.nodes, drawn.links, same="x1")
            >>> print(result.wald_test("x2 = 2 * x1"))
            0.0912 (0.074), p = 0.2186
        """
        return restricted(self._fit, *hypotheses.restrictions(restrictions, self._fit.names))

    def diagnostics(self) -> pd.DataFrame:
        """Tabulate the first-stage F, Hansen's J and the test of the forms.

        Returns:
            A DataFrame with one row a test.
        """
        forms = self._fit.model.forms(self._fit.sample)
        names = (f"First-stage F, form {t + 1}" for t in forms)
        tests = dict(zip(names, self.first_stage(), strict=True))
        tests["Overidentification J"] = self.overidentification()
        tests["Forms agree, t"] = self.forms_agree()
        rows = [(name, t.value, t.df, t.pvalue, t.reason) for name, t in tests.items()]
        return pd.DataFrame(rows, columns=["test", "statistic", "df", "p_value", "reason"])

    def sensitivity(
        self, p0: Sequence[float] | None = None, p1: Sequence[float] | None = None
    ) -> pd.DataFrame:
        """Refit at assumed rates, taken as known and as alike in all measures.

        Args:
            p0: The rates of false links to try; by default from 0 to twice the fitted one.
            p1: The rates of missed links; by default from 0 to 0.5, or past the fitted one.

        Returns:
            A DataFrame of the first peer term at each pair of rates.
        """
        rows = sensitivity.assumed_rates(self._fit, _rates(p0, "p0"), _rates(p1, "p1"))
        return pd.DataFrame(rows, columns=sensitivity.COLUMNS)

    def leave_one_out(self) -> pd.DataFrame:
        """Refit both steps without each group, or cluster, in turn.

        Returns:
            A DataFrame of the first peer term, with NaN where there is no estimate.
        """
        sample, estimates = self._fit.sample, self._fit.left_out.params[:, 0]
        names = self._group_names
        if sample.cluster is not None:
            names = [sample.cluster_name(number) for number in range(len(estimates))]
        return pd.DataFrame({sample.unit: names, "estimate": estimates})

    def to_dict(self) -> dict[str, Any]:
        """As JSON's types. A missing or unbounded number is None."""
        robust = self.weak_instrument_set()
        return {
            "format_version": FORMAT_VERSION,
            "diagnostics": records(self.diagnostics()),
            "weak_instrument_set": {
                "level": robust.level,
                "intervals": [[_plain(end) for end in ends] for ends in robust.intervals],
                "reason": robust.reason,
                "text": str(robust),
            },
        }


def sensitivity_if_any(checks: Checks) -> pd.DataFrame:
    """For figures. It has no rows for a naive fit whose links no rates could adjust."""
    try:
        return checks.sensitivity()
    except IdentificationError:
        return pd.DataFrame(columns=sensitivity.COLUMNS)


def records(table: pd.DataFrame) -> list[dict[str, Any]]:
    return [{key: _plain(value) for key, value in row.items()} for row in table.to_dict("records")]


def _plain(value: Any) -> Any:
    return None if isinstance(value, float) and not np.isfinite(value) else value


def checked_level(level: float) -> float:
    if not isinstance(level, Real) or not 0 < float(level) < 1:
        raise InputError(f"level={level!r} must lie between 0 and 1, such as 0.95.")
    return float(level)


def _rates(given: Any, name: str) -> list[float] | None:
    """One rate or several."""
    rates = as_list(given)
    if not all(isinstance(rate, Real) for rate in rates):
        raise InputError(f"`{name}` takes a rate or a list of rates, such as [0, 0.1].")
    return None if given is None else rates
