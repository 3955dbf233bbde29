"""The values of the options that the library, the command line and the config share."""

from typing import Literal

Peers = Literal["sum", "mean", "mean_filled"]
Stacking = Literal["separate", "shared"]
Unknown = Literal["different", "class", "drop"]
Vcov = Literal["cluster", "second_step", "jackknife", "bootstrap"]
