"""Hints for what people write out of habit from mathematics and other languages."""

import re
import unicodedata

from eopl_repl.catalog import LANGUAGES, how_to_switch
from eopl_repl.languages.let.hints.relatives import (
    LOOKS_LIKE_LAMBDA,
    LOOKS_LIKE_SCHEME,
    NO_BOOLEANS,
    SCHEME_WORDS,
    operands_of,
    smallest_with,
)
from eopl_repl.languages.let.hints.scene import MENDED, NAME, NUMBER, Scene
from eopl_repl.syntax.scanner import END, STRAY

_INFIX = {"-": "-", "+": "+", "*": "*", "×": "*", "/": "/", "÷": "/", "<": "less?", ">": "greater?"}
_CONNECTIVES = {
    "not": "if a then zero?(1) else zero?(0)",
    "and": "if a then b else zero?(1)",
    "or": "if a then zero?(0) else b",
}
_SCHEME_START = (
    rf"\(+(?:{'|'.join(SCHEME_WORDS)}|set!)[\s()]"
    r"|\((?:let\*?|letrec)\s*[(\[]|\(cond\s*(?:\[|\(\()|\(if\s(?!.*\bthen\b)|'\("
)
# What the text begins with, from the token that was found.
_MARKS = (
    (r"# eopl transcript", "This is a transcript. Read it as text, or test it with `replay`."),
    (r"#(t|f|true|false)\b", NO_BOOLEANS),
    (r"#lang\b", "A #lang line comes once, before the program."),
    (r"//|/\*|--\s|#\s|#\|", "A comment starts with % and runs to the end of its line."),
    (r";", "There are no semicolons here, and a comment starts with %."),
    (r'"', 'There are no strings here. The book\'s (run "...") may hold only one whole program.'),
    (r"```", "A Markdown fence must enclose the whole program."),
    (r"\.\.\.", "`...` stands for something left out: write it in full."),
    (r"[{}]", "There are no braces here: a body is one expression."),
    (r"_", "A name starts with a letter."),
    (r"\x1b\[", "This is a terminal's colour code. Copy the text without colours."),
)


def not_a_program(scene: Scene) -> str | None:
    """Scheme, a line of a derivation, or a copied prompt."""
    first = scene.span(-scene.failure.at).start
    opening = re.sub(r"\A(?:;[^\r\n]*\s*)+", "", scene.program[first : first + 5000])
    if re.match(r"(=\s*)?(\(value-of\s*)?(<<|«)", opening):
        return "This is part of a derivation: give only the program, without << and >>."
    prompt = re.match(r"(--|[a-z]+\+?|)>\s", opening)
    if prompt and prompt[1] in ("", "--", *LANGUAGES):
        return f"Leave out the prompt `{prompt[1]}>`."
    if re.fullmatch(r"'[^(].*'\s*", opening, re.DOTALL):
        return "Leave out the quotes around the program."
    if re.match(_SCHEME_START, opening, re.DOTALL):
        return LOOKS_LIKE_LAMBDA if re.match(r"'?\(+lambda\b", opening) else LOOKS_LIKE_SCHEME
    if re.fullmatch(r"\((?=(?:.*?-\s){2})-\s[-\d\s]+\)\s*", opening, re.DOTALL):
        return f"This looks like a prefix list: {how_to_switch('prefix')}."
    head = re.match(r"\((\S+)\s[^,]*\Z", opening)
    if head and (head[1] in ("list", "=", "<", ">") or operands_of(head[1])):
        written = f" Here, write {_prefix_form(scene, head[1])}." if operands_of(head[1]) else ""
        return LOOKS_LIKE_SCHEME + written
    return None


def grouping(scene: Scene) -> str | None:
    """Parentheses around one expression, where no call has that shape."""
    opener = scene.open_parenthesis()
    if scene.type() == ")" and scene.inside == "call_exp" and opener is not None:
        if smallest_with(scene.text(opener - 1), scene.language) and scene.touches(opener):
            return None  # car(x), in a language without car
        inner = range(opener + 1, 0)
    elif scene.type() == "(" and "<expression>" in scene.expected:
        inner = range(1, 1 + scene.enclosed(0)[0])
        if scene.gain(0, "zero?(") <= len(inner) + 2:  # more than one expression is inside
            return None
    else:
        return None
    if not inner or (len(inner) == 1 and scene.binds(scene.text(inner[0]), procedure=True)):
        return None  # (f) is meant as a call
    why = "they always make a call" if "proc" in scene.language.keywords() else "leave them out"
    return f"Parentheses do not group here: {why}."


def needless_parentheses(scene: Scene) -> str | None:
    if scene.type() == "(" and "<expression>" in scene.expected:  # so the language has no calls
        return f"In {scene.language.name}, parentheses only follow an operator, as in -(x,1)."
    return None


def run_together(scene: Scene) -> str | None:
    """A name may hold a minus sign, so `in-(x,1)` begins with the name `in-`."""
    for offset in scene.recent_names():
        word = scene.text(offset)
        name = re.fullmatch(r"(.{1,30})-(\d*)", word)
        if name and scene.gain(offset, f"{name[1]} -{name[2]}") > 2:
            return f"`{word}` is read as one name: put a space before the minus sign."
        if name and not name[2] and offset == -1 and scene.type() in (NAME, NUMBER):
            return f"`{word}` is read as one name. To subtract, write -({name[1]},{scene.text()})."
    return None


def binding(scene: Scene) -> str | None:
    """Bindings, procedures and clauses as other languages write them."""
    found, before = scene.text(), scene.text(-1)
    if "rec" in (found, before) and "let" in (before, scene.text(-2)) and scene.type() == NAME:
        return f"Write letrec as one word{_elsewhere(scene, 'letrec')}."
    if scene.inside == "letrec_exp" and found == "=" and scene.expected == ["("]:
        return f"letrec binds procedures only, and without proc: letrec {before}(x) = ... in ..."
    if found == "=" and scene.type(-1) == NAME and scene.failure.at == 1 and scene.text(1) != "=":
        return f"A name is bound by let, for one expression: let {before} = ... in ..."
    if ("=" in scene.expected and scene.onward().startswith(":=")) or (before, found) == ("=", "="):
        return "A binding is written with a plain =."
    if before == "and" and scene.expected in (["("], ["(", "="], ["="]) and scene.type() == NAME:
        return "Nothing stands between two bindings: leave out `and`."
    if found in (",", ";", "and") and "in" in scene.expected and scene.type(2) == "=":
        separator = f"Nothing stands between two bindings: leave out `{found}`."
        return separator if NAME in scene.expected else "Nest the lets: let a = ... in let b = ..."
    if "==>" in scene.expected and re.match(r"=>|->|→|⇒|then\b", scene.onward()):
        return "The arrow of a cond clause is ==>."
    if scene.inside == "cond_exp" and found == "else":
        return "cond has no else: end with a test that is always true, such as zero?(0)."
    return None


def connective(scene: Scene) -> str | None:
    for offset in (0, -1):
        word = scene.text(offset)
        if word in _CONNECTIVES and not scene.binds(word):
            return f"There is no `{word}`. Use if: {_CONNECTIVES[word]}."
    return None


def sequence(scene: Scene) -> str | None:
    """In a language that has `begin`."""
    keywords = scene.language.keywords()
    if "begin" not in keywords:
        return None
    if scene.type(-1) == ";" and scene.type() == "end":
        return "A semicolon stands only between two expressions: leave out the last one."
    if scene.type() == ";" and scene.inside != "begin_exp" and "," not in scene.expected:
        return "A sequence is written begin a; b end. A comment starts with %."
    is_assignment = scene.type() == "=" and scene.type(-1) == NAME and "set" in keywords
    if is_assignment and scene.gain(-1, f"set {scene.text(-1)}") > 1 and ";" in scene.expected:
        return f"An assignment is written set {scene.text(-1)[:30]} = ..."
    return None


def foreign_mark(scene: Scene) -> str | None:
    found, onward = scene.text(), scene.onward()
    if re.match(r"\.\d", onward) or (found == "." and scene.type(-1) == NUMBER and scene.touches()):
        return "There are no decimals here: write an integer."
    if (
        scene.type(-1) == NUMBER
        and scene.touches()
        and re.match(r",\d", onward)
        and not scene.inside
    ):
        return "A number is an integer, written in digits alone, with no comma."
    if scene.type() == NUMBER and scene.type(1) == NAME and scene.touches(1):
        return "A name starts with a letter." if NAME in scene.expected else None
    if scene.type() == NAME and scene.type(-1) == NUMBER and scene.touches():
        return "A number is written in digits alone, and a name starts with a letter."
    if found == "[" and "<expression>" in scene.expected:
        return f"There are no square brackets here. A list is list(1,2){_elsewhere(scene, 'list')}."
    is_own = found == ";" and found in scene.language.grammar.literals
    if not is_own and (hint := next((h for mark, h in _MARKS if re.match(mark, onward)), None)):
        return hint
    if scene.type() == STRAY and not found.isascii() and found not in _INFIX:
        name = f"U+{ord(found):04X} {unicodedata.name(found, '').lower()}".strip()
        return f"This character ({name}) is no part of the language."
    return None


def infix(scene: Scene) -> str | None:
    # Inside a call, an operator passes for the start of an operand, and the parse fails after it.
    at = -1 if scene.expected == ["("] and scene.operands == 2 else 0
    found = re.match(r"(?!=+>)([<>=!]=|[-+*×/÷<>=])", scene.onward(at))
    if not found or not scene.follows_operand(at) or _follows_parameters(scene, at):
        return None
    if at and scene.unclosed < 0:
        return None  # -x,1) lacks only its parenthesis
    mark = found[0]
    if scene.type(at) == NUMBER:
        if "," in scene.expected and not scene.touches():
            return None  # -(x -1) may lack only its comma
        right = scene.text(at)[1:]
    elif scene.type(at + 1) == "(" and scene.enclosed(at + 1)[1]:
        return None  # it has its two operands, so something is missing before it
    else:
        right = scene.text(at + len(mark))
    if not re.match(r"[\w(]|-\d", right) or right in ("in", "then", "else", "end"):
        return None
    left, right = _operand(scene, scene.text(at - 1), "a"), _operand(scene, right, "b")
    if mark not in _INFIX:
        return _comparison(scene, mark, left, right)
    written = _prefix_form(scene, _INFIX[mark], left, right)
    return f"An operator comes before its operands: {written}."


def _comparison(scene: Scene, mark: str, left: str, right: str) -> str | None:
    if mark[0] != "=":
        tests = f"less?, greater? or equal?{_elsewhere(scene, 'less?')}"
        return f"There is no {mark}. To compare, use {tests}."
    is_test = "then" in scene.expected or "==>" in scene.expected or scene.inside == "call_exp"
    if "=" in scene.expected or not (mark == "==" or (is_test and scene.unclosed == 0)):
        return None
    if right == "0":
        return f"To compare, write zero?({left})."
    if "equal?" in scene.language.keywords():
        return f"To compare, write equal?({left},{right})."
    return f"To compare, write zero?(-({left},{right}))."


def sign(scene: Scene) -> str | None:
    if scene.type(-1) != "-" or scene.expected != ["("] or scene.type(1) in (NAME, NUMBER, "("):
        return None
    if scene.unclosed < 0:
        return None
    if scene.type() == NUMBER and scene.text().isdigit():
        return f"A negative number has no space after its sign: -{scene.text()}."
    if scene.type() == NAME and scene.touches():
        return f"To negate, write -(0,{scene.text()})."
    return None


def call(scene: Scene) -> str | None:
    if scene.type() == "," and scene.inside == "call_exp":
        return "A parenthesis with no operator before it makes a call, which has no commas: (f a)."
    name = scene.text(-1)
    if scene.type(-1) != NAME or "=" in scene.expected or "(" in scene.expected:
        return None
    if scene.type() == "(" and scene.type(scene.enclosed(0)[0] + 2) == "=":
        form = f"letrec {name}(x) = ... in ...{_elsewhere(scene, 'letrec')}"
        return f"To define a procedure, write {form}" if scene.type(-2) in (END, "in") else None
    if scene.type() == "(" and scene.touches() and not name.endswith("-"):
        elsewhere = _elsewhere(scene, "proc")
        return f"A call has its procedure inside the parentheses: ({name} ...){elsewhere}."
    is_bare = scene.type() in (NAME, NUMBER, "(", "-") and scene.inside != "call_exp"
    if is_bare and scene.binds(name, procedure=True):
        return f"A call needs its parentheses: ({name} ...)."
    return None


def second_program(scene: Scene) -> str | None:
    if END not in scene.expected or scene.type() == STRAY:
        return None
    if scene.gain(0, "") == MENDED and scene.text().startswith(("end", "fi")):
        return f"Nothing closes a let or an if: leave out `{scene.text()}`."
    return "A program is one expression, and it is complete before this."


def _follows_parameters(scene: Scene, offset: int) -> bool:
    return scene.type(offset - 1) == ")" and scene.type(offset - 4) == "proc"


def _operand(scene: Scene, word: str, stand_in: str) -> str:
    is_simple = re.fullmatch(r"-?\w[\w?-]{0,29}", word) and word not in scene.language.keywords()
    return word if is_simple else stand_in


def _prefix_form(scene: Scene, symbol: str, left: str = "a", right: str = "b") -> str:
    operands = (left, right)[: operands_of(symbol)]
    return f"{symbol}({','.join(operands)}){_elsewhere(scene, symbol)}"


def _elsewhere(scene: Scene, word: str) -> str:
    """How to get a word that a hint suggests, if this language lacks it."""
    if word in scene.language.grammar.literals:
        return ""
    other = smallest_with(word, scene.language)
    return f", with {how_to_switch(other.name)}" if other else ""
