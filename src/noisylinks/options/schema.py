"""The base of every validated piece of configuration."""

from typing import Annotated, Any, Self

from pydantic import BaseModel, ConfigDict, Field, ValidationError, model_validator

from noisylinks.errors import ConfigError, nearest

Probability = Annotated[float, Field(ge=0, le=1)]


class Strict(BaseModel):
    """No unknown key, and no guess at a value's type."""

    model_config = ConfigDict(strict=True, frozen=True, allow_inf_nan=False, defer_build=True)

    @model_validator(mode="before")
    @classmethod
    def _known_keys(cls, keys: Any) -> Any:
        for key in keys if isinstance(keys, dict) else ():
            if key not in cls.model_fields:
                raise ValueError(
                    f"unknown key {key!r}; the nearest is {nearest(key, cls.model_fields)!r}"
                )
        return keys

    @classmethod
    def checked(cls, keys: Any, where: str) -> Self:
        """Build it, or raise a `ConfigError` that names the first wrong key.

        Args:
            keys: The fields by name.
            where: What the message calls them.

        Returns:
            The validated object.
        """
        try:
            return cls.model_validate(keys)
        except ValidationError as error:
            first = error.errors()[0]
            path = ".".join(map(str, first["loc"]))
            problem = first["msg"].removeprefix("Value error, ").rstrip(".")
            if first["type"] not in ("value_error", "missing"):
                problem = f"{problem[0].lower()}{problem[1:]}, not {first['input']!r}"
            place = f"{where}, key `{path}`" if path else where
            raise ConfigError(f"{place}: {problem}.") from None
