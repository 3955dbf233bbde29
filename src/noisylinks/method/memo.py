"""Results kept on the sample or the fit that they are of, so that each is worked out once."""

from collections.abc import Callable, Hashable
from functools import wraps
from typing import Any, TypeVar, cast

F = TypeVar("F", bound=Callable[..., Any])


def remembered(function: F) -> F:
    """For a function whose first argument has a dict `memo`, and whose others are hashable."""

    @wraps(function)
    def once(holder: Any, *args: Hashable, **kwargs: Hashable) -> Any:
        key = (function.__qualname__, args, tuple(kwargs.items()))
        if key not in holder.memo:
            holder.memo[key] = function(holder, *args, **kwargs)
        return holder.memo[key]

    return cast(F, once)
