"""The result of an inf-sup check."""

from dataclasses import dataclass

from .. import display
from ..core.h_fields import DiscreteField


@dataclass(frozen=True, eq=False, repr=False)
class InfSup:
    """An inf-sup check on one mesh. Only its trend under refinement shows stability."""

    name: str
    reduced: float  # the smallest value that is not zero
    spurious: int  # the number of modes whose value is zero
    modes: tuple[DiscreteField, ...]  # the worst, of norm 1: spurious ones first
    values: tuple[float, ...]  # the inf-sup quotient of each of those

    @property
    def constant(self) -> float:
        return 0.0 if self.spurious else self.reduced

    def __repr__(self) -> str:
        if not self.spurious:
            return f"<{self.name}: inf-sup constant {self.constant:.4f}, no spurious mode>"
        modes = f"{self.spurious} spurious mode{'s' * (self.spurious > 1)}"
        return f"<{self.name}: inf-sup constant 0, {modes}, reduced constant {self.reduced:.4f}>"

    plot = display.plotted("plot_inf_sup", "A picture of the worst modes.")
