"""`cracktip converge`."""

from collections.abc import Callable
from dataclasses import asdict
from pathlib import Path
from typing import Any

import click

import cracktip as ct
from cracktip.commands.options import FILE, example, json_option, plot_option, print_json


def _list_option(flag: str, kind: click.ParamType, purpose: str) -> Callable[[Any], Any]:
    def split(context: click.Context, option: click.Parameter, text: str | None) -> list[Any] | None:
        return None if text is None else [kind(word, option, context) for word in text.replace(",", " ").split()]

    return click.option(flag, metavar="LIST", callback=split, help=purpose)


@click.command(
    epilog=example(
        "cracktip converge examples/bending.toml --plot convergence.png",
        "cracktip converge examples/bending.toml --orders 2,3,4,5",
        "cracktip converge examples/bending.toml --divisions 5,15,30,60 --path-sizes 2,4,6",
    )
)
@click.argument("case", type=FILE)
@_list_option("--refinements", click.INT, "Cut each element of the coarsest mesh n × n.  [default: 1,2,4,8]")
@_list_option("--divisions", click.INT, "Use plain meshes of n equal elements on a half crack, such as 5,15,30,60.")
@_list_option("--orders", click.INT, "Raise the order on one mesh, such as 2,3,4,5.")
@_list_option("--path-sizes", click.FLOAT, "Sizes l for the path procedure.  [default: three that fit]")
@click.option("--tip", type=int, help="The tip's number in `solve`.  [default: that of the largest K]")
@click.option("--model", metavar="auto|full|half|quarter", help="How much of the plate to mesh.")
@click.option("--contact", metavar="active-set|penalty|none", help="How the crack faces meet.")
@click.option("--max-unknowns", type=int, help="Refuse a ladder whose finest mesh is larger.  [default: 400000]")
@plot_option
@json_option
def converge(case: Path, plot: Path | None, as_json: bool, **settings: Any) -> None:
    """How K converges on a ladder of meshes.

    Gives the observed order, Richardson limit and grid convergence index. CASE is as for `solve`; a mesh or deck
    of your own is subdivided.
    """
    study = ct.converge(ct.load_case(case), **settings)
    if as_json:
        trends = {name: asdict(trend) | {"asymptotic": trend.asymptotic} for name, trend in study.trends.items()}
        print_json({"format": 1, **asdict(study), "trends": trends, "asymptotic": study.asymptotic})
    else:
        click.echo(str(study))
    if plot:
        study.plot(plot)
