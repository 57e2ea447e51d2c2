"""The chain as one HTML page that needs nothing else. Its script only chooses what is shown."""

from eopl_repl.derivation.chain import Gap, WrittenLine, chain_with_states
from eopl_repl.derivation.diagram import diagram_at
from eopl_repl.derivation.run import Run
from eopl_repl.errors import count
from eopl_repl.render.assets import asset, filled_in
from eopl_repl.render.chain import line_rows
from eopl_repl.render.errors import error_rows
from eopl_repl.render.html.diagrams import PageDiagrams
from eopl_repl.render.html.markup import escaped, for_each_screen, heading_fields
from eopl_repl.render.html.source import PageSource

_MOST_OUTPUT = 10_000  # characters, of what was printed during the lines left out


def html_page(run: Run, max_lines: int) -> str:
    listing, diagrams = PageSource(run.program.source), PageDiagrams(run.settings.ascii)
    chain, output, skipped = [], [], ""
    for item in chain_with_states(run, max_lines):
        if isinstance(item, Gap):
            chain.append(_gap(item))
            skipped = item.output[:_MOST_OUTPUT]
            if len(item.output) > _MOST_OUTPUT:
                skipped += "\n...\n"
            continue
        line, written = item
        chain.append(
            _line(written, listing.focus(line), diagrams.number(diagram_at(run, line)), run)
        )
        if printed := skipped + line.output:
            output.append(f'<span data-line="{line.number}">{escaped(printed)}</span>')
    if error := run.error:
        chain.append(f'<li class="fault">{for_each_screen(lambda p: error_rows(error, p))}</li>')
    return filled_in(
        "page.html",
        **heading_fields(run.program.source.name, run.language.name),
        script=asset("page.js"),
        source=listing.markup(),
        chain="\n".join(chain),
        output="".join(output),
        silent="" if output else " hidden",
        diagrams=diagrams.markup(),
    )


def _line(line: WrittenLine, focus: range, diagram: int, run: Run) -> str:
    return (
        f'<li id="line-{line.number}" class="{"line starts" if line.starts else "line"}"'
        f' data-line="{line.number}" data-focus="{focus.start} {focus.stop}">'
        f'<a href="#diagram-{diagram}" title="The environments at this line">{line.number}</a>'
        f"{for_each_screen(lambda page: line_rows(line, page), run.settings.width)}</li>"
    )


def _gap(gap: Gap) -> str:
    return (
        f'<li class="gap">{count(gap.lines, "line")} left out, to keep this page small.'
        " Export with <code>--max-lines 0</code> for all.</li>"
    )
