"""`trace`: the derivation, in each view and format."""

from collections.abc import Iterator

from eopl_repl.catalog import how_to_switch
from eopl_repl.commands.delivery import ENDINGS, Medium, deliver, destination
from eopl_repl.commands.options import OUTPUT, Request
from eopl_repl.derivation.chain import Gap, chain_of, style_of
from eopl_repl.derivation.run import Run
from eopl_repl.errors import EoplError, UsageError
from eopl_repl.render.chain import chain_rows
from eopl_repl.render.output import json_text
from eopl_repl.session.state import Session
from eopl_repl.settings import Setting, Settings
from eopl_repl.syntax.rows import Row

_FORMATS = ("text", "jsonl", "latex", "html")
_ENDINGS = {**ENDINGS, ".json": "jsonl"}
_BATCH = 64  # lines made at a time for a file, which nobody is waiting to read
_HTML_LINES = 300  # max-lines for a chain that is stepped through, unless it is set

OPTIONS = (
    Setting(
        "view",
        "the chain of equal terms, the inference tree, only calls, or the store's log",
        ("chain", "tree", "calls", "store"),
    ),
    Setting("only", "the calls of these procedures, and no others", metavar="NAME,..."),
    Setting("format", "for reading, for scripts, for homework, or for a browser", _FORMATS),
    OUTPUT,
)
SHOWN_SETTINGS = ("style", "detail", "envs", "fold", "max-lines", "max-steps", "width", "ascii")


def main(session: Session, request: Request) -> int:
    form = request.format(_FORMATS, _ENDINGS)
    only = _names(request.options["only"]) if "only" in request.options else []
    view = request.options.get("view", "calls" if only else "chain")
    if only and view != "calls":
        raise UsageError(f"--only chooses among calls, so it needs --view calls, not {view}")
    if form == "jsonl" and view != "chain":
        hint = f"Each object is a line of the chain. The {view} view has text, LaTeX and HTML."
        raise UsageError(f"The jsonl format has the chain view, not {view}", hint=hint)
    medium = Medium(session, request, view, form)
    changes = {**request.changes, "ascii": medium.page.ascii} if form == "text" else request.changes
    try:
        program = session.program(request.source(session), changes)
    except EoplError as error:
        if form != "jsonl" or isinstance(error, UsageError) or destination(request):
            raise
        session.output.emit_json({"value": None, "error": error.as_json()})
        return error.status
    style = style_of(program.settings, view)  # any objection comes before any output
    if view == "store" and not program.language.has_store:
        hint = f"The languages of chapter 4 have one, as in {how_to_switch('explicit-refs')}."
        raise UsageError(f"{program.language.name} has no store to show", hint=hint)
    if only and view not in style.other_views:
        hint = f"Use --style {Settings().style}."
        raise UsageError(f"The {program.settings.style} style shows every call", hint=hint)
    with Run(program) as run:
        if form == "jsonl":
            escaped = not (destination(request) or session.output.has_symbols)
            records = _records(run, medium.max_lines)
            deliver(session, request, (json_text(one, escaped=escaped) for one in records))
        elif form == "html" and view == "chain":
            from eopl_repl.render.html import html_page

            most = program.settings.max_lines
            deliver(session, request, [html_page(run, _HTML_LINES if most is None else most)])
        else:
            medium.show(_rows(run, view, medium, only), run.language, lambda: run.error)
    if run.error and (form != "jsonl" or destination(request)):
        raise run.error
    return run.error.status if run.error else 0


def _names(text: str) -> list[str]:
    if names := text.replace(",", " ").split():
        return list(dict.fromkeys(names))
    raise UsageError("--only needs a procedure's name", hint="Try: --only value-of,apply-env")


def _rows(run: Run, view: str, medium: Medium, only: list[str]) -> Iterator[Row]:
    """Each other view is imported only when asked for, so the chain starts quickly."""
    page, max_lines, budget = medium.page, medium.max_lines, medium.budget
    if view not in style_of(run.settings).other_views:
        batch = 1 if max_lines or medium.is_screen else _BATCH
        return chain_rows(chain_of(run, max_lines, view, budget.is_full, batch), page, budget)
    if view == "tree":
        from eopl_repl.render.tree import tree_rows

        return tree_rows(run, page, max_lines, medium.fit, budget)
    if view == "store":
        from eopl_repl.render.store_log import log_rows

        return log_rows(run, page, max_lines, budget)
    from eopl_repl.render.calls import call_rows

    return call_rows(run, page, max_lines, budget, only)


def _records(run: Run, max_lines: int) -> Iterator[dict[str, object]]:
    left_out = 0
    for item in chain_of(run, max_lines):
        if isinstance(item, Gap):
            left_out = item.lines
        else:
            yield item.as_json()
    error = run.error and run.error.as_json()
    yield {"value": run.result(), "error": error, **({"left_out": left_out} if left_out else {})}
