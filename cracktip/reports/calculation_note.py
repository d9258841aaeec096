"""A result as one self-contained page, to file as a calculation note."""

import base64
import io
import json
from datetime import date
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined

import cracktip
from _cracktip_base.files import PathLike, check_target, write_text
from cracktip.jobs.verify import verify
from cracktip.reports.result_json import as_dict
from postproc.result import Result
from postproc.tables.summary import labelled, result_findings
from postproc.tables.table import Cell, Table

_CAPTIONS = {
    "mesh": "The mesh. The dashed square marks the close-up.",
    "stress": "The deformed plate. Each view has its own magnification and colour range.",
    "opening": "The distance between the faces, and the pressure where they touch.",
    "rings": "K by each method against the size of its contour. Agreement is a check, not an error estimate.",
}


def write_report(result: Result, path: PathLike) -> None:
    """Write an HTML page with the inputs, mesh, results, warnings, comparisons and pictures."""
    target = check_target(path, (".html", ".htm"))
    document = as_dict(result)
    templates = Environment(
        loader=PackageLoader("cracktip.reports", "templates"), autoescape=True, undefined=StrictUndefined
    )
    page = templates.get_template("report.html").render(
        result=result,
        title=result.problem.title or "Cracked plate",
        version=cracktip.__version__,
        date=date.today().isoformat(),
        inputs=_input_tables(document["inputs"]),
        mesh=_mesh_table(result),
        findings=result_findings(result),
        rings=_ring_table(result),
        verification=verify(result),
        pictures={kind: {"png": _png(result, kind), "caption": caption} for kind, caption in _CAPTIONS.items()},
        document=json.dumps(document, indent=1, ensure_ascii=False),
    )
    write_text(target, page)


def _input_tables(inputs: dict[str, Any]) -> list[Table]:
    tables = []
    for name, table in inputs.items():
        if name != "title":
            entries = table.items() if isinstance(table, dict) else [("", table)]
            rows = [(key, _words(item)) for key, value in entries for item in _each(value) if item != []]
            tables.append(Table(name.capitalize(), ["", ""], rows))
    return tables


def _each(value: Any) -> list[Any]:
    """A row for each of several loads or supports."""
    return value if isinstance(value, list) and value and isinstance(value[0], dict) else [value]


def _words(value: Any) -> str:
    if isinstance(value, dict):
        return ", ".join(f"{key} = {_words(entry)}" for key, entry in value.items())
    if isinstance(value, list):
        return f"[{', '.join(map(_words, value))}]"
    return f"{value:.12g}" if isinstance(value, float) else str(value)


def _mesh_table(result: Result) -> Table:
    rows: list[tuple[Cell, Cell]] = [
        ("model", result.model),
        ("elements", len(result.mesh.elements)),
        ("their order", result.order),
        ("unknowns", result.dofs),
        ("largest force out of balance, over the load", f"{result.imbalance:.1e}"),
    ]
    return Table("", ["", ""], rows)


def _ring_table(result: Result) -> Table:
    quantities = {"radius": "length", "K_I": "intensity", "K_II": "intensity", "J": "energy_release", "T": "stress"}
    rows = [
        (index, *(getattr(ring, key) for key in quantities))
        for index in range(len(result.tips))
        for ring in result.rings(index)
    ]
    headers = ["tip", *(labelled(result, key, quantity) for key, quantity in quantities.items())]
    return Table("Each ring, as computed", headers, rows, ["", ".4g", ".6g", ".6g", ".6g", ".4g"])


def _png(result: Result, kind: str) -> str:
    figure, buffer = result.plot(kind=kind), io.BytesIO()
    figure.suptitle("")  # the page has the title
    figure.savefig(buffer, format="png", dpi=120)
    return base64.b64encode(buffer.getvalue()).decode()
