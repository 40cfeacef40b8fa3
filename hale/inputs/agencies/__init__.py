"""Agencies whose files have a layout of their own.

Each has a module with one function, ``adapt(sheet)``. It returns None unless the sheet has that
agency's signature, and otherwise a plain sheet: one row of usual headings, and the rows below it.
To add an agency, write such a module and list it in `ADAPTERS`.
"""

from dataclasses import replace

from hale.inputs.agencies import destatis, eurostat, hmd, insee, statcan, wonder
from hale.inputs.files.sheets import Document, Sheet

ADAPTERS = [destatis, eurostat, hmd, insee, statcan, wonder]


def adapted(document: Document) -> Document:
    """`document` with each sheet of a known agency made plain."""
    plain = [_adapted(sheet) for sheet in document.sheets]
    if document.unit == "line":  # its sheets are one text, split in several ways
        return replace(document, sheets=[s for s in plain if s][:1] or document.sheets)
    return replace(
        document, sheets=[new or old for new, old in zip(plain, document.sheets, strict=True)]
    )


def _adapted(sheet: Sheet) -> Sheet | None:
    found = (agency.adapt(sheet) for agency in ADAPTERS if sheet.top)
    return next(filter(None, found), None)
