"""Measuring a sheet of an xlsx or xlsb workbook before it is loaded.

A sheet is loaded as a full rectangle, so that a tiny file with one far-off cell could ask for more memory than any
machine has, which ends the process.
"""

import posixpath
import zipfile
from xml.etree import ElementTree

from hug.tables.files import xlsb, xlsx
from hug.tables.files.archives import chunks_of, part_of
from hug.tables.limits import require_shape


def require_modest_sheet(archive: zipfile.ZipFile, sheet: str) -> None:
    """Refuse a sheet whose filled cells span too large a rectangle."""
    for name in _parts_of(archive, sheet):
        extent_of = xlsb.extent_of if name.lower().endswith(".bin") else xlsx.extent_of
        require_shape(*extent_of(list(chunks_of(archive, name))))


def _parts_of(archive: zipfile.ZipFile, sheet: str) -> list[str]:
    """The part that holds a sheet, or every sheet's if the workbook does not make that plain."""
    for suffix, relations_of_sheets in (("xml", xlsx.relations_of_sheets), ("bin", xlsb.relations_of_sheets)):
        workbook = part_of(archive, f"xl/workbook.{suffix}")
        links = part_of(archive, f"xl/_rels/workbook.{suffix}.rels")
        if workbook and links:
            targets = {link.get("Id"): link.get("Target", "") for link in ElementTree.fromstring(links)}
            target = posixpath.join("/xl", targets.get(relations_of_sheets(workbook).get(sheet), "")).lower()
            if parts := [name for name in archive.namelist() if f"/{name.lower()}" == target]:
                return parts
    return [name for name in archive.namelist() if "worksheets/" in name and name.endswith((".xml", ".bin"))]
