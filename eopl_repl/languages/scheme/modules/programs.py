"""A program as its top-level forms, each analysed when the ones before it have run."""

from collections.abc import Iterator, Sequence

from eopl_repl.languages.scheme import reader
from eopl_repl.languages.scheme.data import String, symbol
from eopl_repl.languages.scheme.datums import Datum
from eopl_repl.languages.scheme.dialects import use_dialect
from eopl_repl.languages.scheme.environments import built_ins
from eopl_repl.languages.scheme.forms.analysis import ProgramAnalyzer
from eopl_repl.languages.scheme.forms.expansion import build
from eopl_repl.languages.scheme.forms.form import SchemeForm
from eopl_repl.languages.scheme.modules.definitions import gathered, has_grammar
from eopl_repl.languages.scheme.modules.module import is_declaration, module_at, whole_text
from eopl_repl.languages.scheme.modules.paths import files_may_have_changed, language_line
from eopl_repl.languages.scheme.modules.running import requires_first
from eopl_repl.languages.scheme.prelude.checks import begin_tally, tally_of
from eopl_repl.machine.values import Environment
from eopl_repl.settings import Settings
from eopl_repl.syntax.source import Source

_RUN_AFTERWARDS = ("test", "main")  # submodules, as in DrRacket


def program_in(source: Source, env: Environment | None) -> Iterator[SchemeForm]:
    """The program that a user runs. Its frame is GE, even if it is a module."""
    datums = reader.read(source)
    language = language_line(source)
    if module := whole_text(datums):
        language = module.language
    return _program(datums, language, env)


def forms_of(datums: Sequence[Datum], env: Environment | None) -> Iterator[SchemeForm]:
    """The top-level forms of a file that is loaded, or of data that are given to `eval`."""
    yield from _in_turn(ProgramAnalyzer(_unwrapped(datums, env), env))


def _program(
    datums: Sequence[Datum], language: str | None, env: Environment | None
) -> Iterator[SchemeForm]:
    if env:
        begin_tally(built_ins(env).world, datums[0].span if len(datums) == 1 else None)
        built_ins(env).world.extras.pop("exited", None)
        files_may_have_changed(built_ins(env).world)
        module_at(env).language = language or "racket"
        if language:
            use_dialect(language, built_ins(env))
    forms = _unwrapped(datums, env)
    analysis = ProgramAnalyzer(requires_first(forms) if language else forms, env)
    yield from _in_turn(analysis, bool(env and _is_lecture(env) and has_grammar(forms)))
    inner = {form.items[1].name: form for form in forms if is_declaration(form)}
    for name in _RUN_AFTERWARDS:
        if name in inner and not _has_exited(analysis) and analysis.meaning(inner[name].items[0]):
            path = ["submod", String("."), symbol(name)]
            epilogue = analysis.top_level(build(inner[name], "require", path))
            epilogue.is_epilogue = True
            yield epilogue
    if env:
        tally_of(built_ins(env).world).conclude()


def _unwrapped(datums: Sequence[Datum], env: Environment | None) -> Sequence[Datum]:
    """The forms of a text that is one module. A later entry may require that by its name."""
    module = whole_text(datums)
    if module is None:
        return datums
    if env:
        module_at(env).submodules[module.name] = module
    return requires_first(module.forms)


def _has_exited(analysis: ProgramAnalyzer) -> bool:
    env = analysis.env
    return analysis.exited or (env is not None and "exited" in built_ins(env).world.extras)


def _is_lecture(env: Environment) -> bool:
    """Whether the program is being traced in the style and detail that gather routine steps."""
    world, usual = built_ins(env).world, Settings()
    is_usual = (world.settings.style, world.settings.detail) == (usual.style, usual.detail)
    return is_usual and world.journal is not None


def _in_turn(analysis: ProgramAnalyzer, gathers: bool = False) -> Iterator[SchemeForm]:
    forms = gathered(analysis) if gathers else map(analysis.top_level, analysis.datums)
    while not _has_exited(analysis) and (form := next(forms, None)):
        yield form
