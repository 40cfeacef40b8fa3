"""What a chapter puts on its page: quoted numbers, tables, figures and controls."""

from typing import TYPE_CHECKING

from hale._lazy import on_first_use

if TYPE_CHECKING:
    from hale.publishing.page.exhibits import APPLIED, CALIBRATED, RECONSTRUCTED, REPRODUCED, Page
    from hale.publishing.page.layout import Column
else:
    __getattr__, __dir__ = on_first_use(__name__)

__all__ = ["APPLIED", "CALIBRATED", "RECONSTRUCTED", "REPRODUCED", "Column", "Page"]
