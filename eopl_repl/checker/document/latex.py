"""LaTeX's source, as the text that it would print."""

import re

from eopl_repl.syntax.source import Source

_COMMANDS = {
    "langle": "<",
    "rangle": ">",
    "textless": "<",
    "textgreater": ">",
    **dict.fromkeys(("ll", "llbracket", "llangle", "guillemotleft", "flqq"), "<<"),
    **dict.fromkeys(("gg", "rrbracket", "rrangle", "guillemotright", "frqq"), ">>"),
    "rho": "ρ",
    "varrho": "ρ",
    "sigma": "σ",
    "lceil": "⌈",
    "rceil": "⌉",
    "lfloor": "⌊",
    "rfloor": "⌋",
    "lbrack": "[",
    "rbrack": "]",
    "emptyset": "[]",
    "varnothing": "[]",
    "vdash": "⊢",
    "Gamma": "Γ",
    "neq": "≠",
    "ne": "≠",
    "coloneqq": "=",
    "times": "*",
    **dict.fromkeys(("dots", "ldots", "cdots", "vdots"), "..."),
    **dict.fromkeys(("to", "rightarrow", "Rightarrow", "implies", "Downarrow", "mapsto"), "→"),
    **dict.fromkeys(("longrightarrow", "Longrightarrow", "leadsto"), "→"),
    "quad": "  ",
    "qquad": "    ",
    "and": "    ",
    "hline": "---",
}
_ESCAPED = {"!": "", **{mark: mark for mark in "#_{}"}}  # The others are spaces.
_FONT = (
    r"text(?:tt|rm|sf|it|bf|sc)?|math(?:tt|rm|sf|it|bf)|mbox|operatorname|emph|boxed|fbox"
    r"|underline|ensuremath|(?:sub)*section\*?|paragraph"
)
# Each argument of one of these is a row of a tree.
_RULE = r"[cdt]?frac|infer(?:rule|ence)?\*?|(?:Axiom|(?:Un|Bin|Trin|Quatern)aryInf)C"
_STYLE = (
    r"left|right|[bB]ig[lr]?|displaystyle|tt|small|tiny|\w+size|maketitle|centering|item|noindent"
    r"|newpage|newline|par|\w+skip|nonumber|notag|hfill|qed|DisplayProof|noLine"
)
_UNPRINTED = r"tag\*?|label|[hv]space\*?|(?:Right|Left)Label|usepackage|title|author|date"
_ARGUMENT = r"\{(?:[^{}]|\{[^{}]*+\})*+\}"
_OPTION = r"(?:\[[^\]\n]{0,100}\])?"
_LATEX = rf"""(?x)
      (?P<gone> \\documentclass (?s:.*?) (?=\\begin\{{document\}}|\Z)
              | \\(?:{_UNPRINTED}) {_OPTION} {_ARGUMENT} | \\(?:{_STYLE})(?![A-Za-z])
              | \\(?:begin|end)\{{\w+\*?\}}(?:\{{[lcr|0-9]+\}})? | \$+ | \\[\[\]()] )
    | (?P<reason> &[ \t]*&[ \t]* (?=\\text\w*\{{\W*[A-Za-z]) )
    | \\(?:verb|lstinline) (?P<mark>[|!"]) (?P<verbatim>[^\n]*?) (?P=mark)
    | (?P<font> \\(?:{_FONT})\s*\{{ )
    | (?P<rule> \\(?:{_RULE}) {_OPTION} \s*\{{ )
    | (?P<row> \\\\ (?:\[-?[0-9.]+[a-z]{{2}}\])? (?:[ \t]*(?=[\n\r]))? )
    | (?P<subscript> _\{{\w+\}} )
    | \\(?P<command>[A-Za-z]+) (?:(?<=angle)\ (?=\\[lr]angle))?
    | \\(?P<escaped>[ ,;:!\#_%{{}}])
    | (?P<brace> \}}\s*\{{ | [{{}}] ) | (?P<space> [~&] )
"""
_IS_LATEX = rf"\\(?:{_FONT}|{_RULE}|[lr]angle|[lr]ceil|[lr]floor|rho|vdash|ll|begin)(?![A-Za-z])"


def without_latex(source: Source) -> Source:
    """A fraction becomes its two rows, so that a tree reads as it does from a PDF."""
    if not re.search(_IS_LATEX, source.text):
        return source
    edits = []
    groups: list[bool] = []  # whether each open brace holds a row
    for found in re.finditer(_LATEX, source.text):
        kind, plain = found.lastgroup, ""
        if kind in ("font", "rule"):
            groups.append(kind == "rule")
        elif kind == "row":
            plain = "" if source.text[found.end() : found.end() + 1] in "\r\n" else "\n"
        elif kind in ("subscript", "verbatim"):
            plain = found[kind]
        elif kind == "command":
            plain = _COMMANDS.get(found["command"], found[0])
        elif kind == "escaped":
            plain = _ESCAPED.get(found["escaped"], " ")
        elif kind in ("space", "reason"):
            plain = " " if kind == "space" else " ; "
        elif kind == "brace":
            plain = _braces(found[0], groups)
        edits.append((*found.span(), plain))
    return source.edited(edits)


def _braces(marks: str, groups: list[bool]) -> str:
    ends_row = marks[0] == "}" and bool(groups) and groups.pop()
    if marks[-1] == "{":
        groups.append(False)
    return "\n" if ends_row else ""
