"""Telling words from work. Where a row could be either, it is work."""

import re
from collections.abc import Collection

from eopl_repl.checker.document.markup import ARROW, OPEN_QUOTE, QUOTE
from eopl_repl.checker.terms.nodes import BOOLEANS, EMPTYLIST

BAR = re.compile(r"[-_=─━═‾¯]{3,}+(?!>)|─++|(?:- ){3,}+-")
# A row that only parts two stretches of a page, or two pages.
ORNAMENT = re.compile(
    r"(?:[*~#•] ?){3,}+|\\(?:newpage|clearpage|pagebreak|hrule|\w+skip)|- [0-9]+ -"
    r"|(?i:(?:\w+ [0-9.a-z]+,? )?\(cont(?:inued|'d|\.)\))"
)
SIGN = re.compile(rf"(?:{ARROW}|=)")
FAILURE = re.compile(r"(?i:error)(?![\w?-])")
REFERENCE = re.compile(r"(?i)\(?(?:by|see|from) tree ([0-9]{1,9})\)?")
ESCAPES = "escapes"  # in place of a value, it claims that control jumps out
JUMP = re.compile(rf"(?<!\S)(?:({ESCAPES})|after a jump)(?=\s\s|$)")  # as a judgement may end
# Enough to know the book's notation from a program and from a sentence.
BOOKS = re.compile(
    rf"{OPEN_QUOTE}|[⌈⌊]|\[\w+ ?=|\((?:\w+-(?:val|env)(?![\w-])|extend-env|expval-)"
    r"|\((?i:val\w*|type|translation|result)[-_ ]?(?i:of)\b|-of(?:/k)?\("
    r"|\(apply-(?:proc|cont|handler|[st]?env)"
)

# A judgement, though it may be one that cannot be read.
TURNSTILE = re.compile(r"(?![A-Za-z]+ [a-z]+ [^:]*$).*(?:⊢|(?<![^\s\w])\|-(?![-|]))")

NAME = r"[^\W\d][^\s()\[\]=,;]*+"
_INTRODUCER = r"(?:let|where|with|and|store|suppose|assume|define|given|take|here)(?: that)?:?"
DEFINITION = re.compile(
    rf"(?i)(?:\(?{_INTRODUCER}\s+)?{NAME}\s*(?::?=|≜|(?:be|is)\s+(?=[\[{{]|\(\w+-env|<<))"
    r"|store:? *[\[{]"
)

LETTER = re.compile(
    r"(?:[0-9.]+ ?)?(?:\((?:[a-h]|[ivx]{1,4})\)|(?:[a-h]|[ivx]{1,4})[.)])[.:]?(?:\s+|$)"
)
NUMBER = re.compile(
    r"(?i)(?:(?:step|line) *[0-9]+[.:)]?|\([0-9]+\)|[0-9]+(?:\.[0-9]+)*[.:)])(?:\s+|$)"
)
BULLET = re.compile(r"[•◦▪·∴]\s*|[-*+] +(?==|\(\w+-\w|[⌈⌊]|[A-Za-z]{2,} [A-Za-z]|(?i:let|where) )")

# Words that lead up to a step's own sign.
LINK = re.compile(
    r"(?i)(?:(?:then|so|thus|hence|therefore|and(?! *=)|finally|we (?:have|get))[,:]? +)+(?==)"
)

_REASON = r"(?:by|since|because|using|via|from|see|recall(?= [a-zρ])|note|rule|i\.e\.)(?![\w?-])"
# Words after a term. They run to the end of the row, or to the next judgement of a tree.
AFTERWORD = re.compile(
    rf"(?i)(?!{REFERENCE.pattern.removeprefix('(?i)')})"
    rf"(?:[(\[{{]{_REASON} [^()\[\]{{}}\n\r]*[)\]}}]|\([a-z] = -?[0-9]+ [^()\n\r]*\)|"
    r"by(?: [a-z?-]{3,}){1,3},?(?= =)|"
    r"(?:(?<=\. )(?=(?-i:[A-Z][a-z]+) [^\n\r=<«0-9]*+(?![^\n\r]))|"
    rf"//|--? (?=[a-z]{{2}})(?![\w?-]+\()|<-+ |←"
    rf"|[(\[{{]?{_REASON} |(?:qed|q\.e\.d\.?|[□∎■✓✔])(?!\w)"
    r"|[\u0400-\u1fff\u3040-\ud7af])"  # These letters are of other scripts.
    r"(?:(?! {3,}\(\w+-of)[^\n\r])*)"
)
SENTENCE = re.compile(r" +[^\W\d_]+,? [^\W\d_]+,? \S")  # It goes on from a term.
# A reason in brackets of its own that ends a row, as in [diff, from (1)] or {look up x}.
BRACKETED = re.compile(
    r"(?:\[ ?[A-Za-z]{2}[^\[\]=<\n\r]*\]|\{ ?[A-Za-z]{2}[^{}()=:<\n\r]*\}"
    r"|\((?P<head>[A-Za-z]{2}[\w-]*)[^()\n\r]*\))(?=[ \t]*(?![^\n\r]))"
)
_ASIDE = re.compile(rf"(?i)[(\[{{](?:{_REASON}|[a-z]+(?: [a-z]+,?){{3}}|[\w?-]+ rule\b)")
_WORD = r"[^\W\d_]+(?:['-][^\W\d_]+)*"
_WORDS = re.compile(
    rf"(?!#[tf]\b)[^\w(\[{{⌈⌊<«=]*{_WORD}(?:[,:.!]|\s+[^\s=])|[0-9]\S* +{_WORD} +{_WORD}"
    r"|[0-9]+ +[0-9.]+ +[A-Z][a-z]+$"  # the head of a page
)
CONSTANTS = (*BOOLEANS, EMPTYLIST)
_UNBRACKETED = re.compile(r"\w+-(?:of|val)\b|apply-[\w/]+ .*[0-9#(]")  # how a term may begin
_LINKS = {"then", "so", "thus", "hence", "therefore", "and", "next", "now", "finally", "qed"}

_STORE = re.compile(rf"[\[{{] ?[0-9]+ ?(?:[=:]|{ARROW})")
_GIVES = (
    r"(?:\b(?:gives?|giving|gets?|yields?|equals?|becomes?|returns?|have|obtain|is|to"
    r"|so|then|thus|hence|therefore)(?: us)?[,:]?|:)"
)
_VALUE = r"(?:-?[0-9]+(?:/[0-9]+)?|#[tf]|true|false|[⌈\[(].*[⌉\])])"
_ATOM = r"""[-+]?\.?[0-9][0-9./e]*+|#[\w\\]\S*+|"[^"]*+"|'[^\s(]++|\.{3,}+|\. \. \."""
_AFTER_ATOM = rf" *+(?:$|[.,]$|[(\[{{|←✓✔∎□]|<-|{SIGN.pattern}|(?i:{_REASON}))"
_DATUM = re.compile(
    rf"['`#]?[(\[]|\{{[0-9]+ more|where \S+ =|(?:{_ATOM}){_AFTER_ATOM}|[^\s()]++ = [('\d][^\s]*+$"
)
_SIGNED_DATUM = re.compile(rf" *+(?:$|{_DATUM.pattern}|[^\s()]++{_AFTER_ATOM}|{FAILURE.pattern})")
_BRACKETED_WORDS = re.compile(
    rf"[(\[](?P<first>[A-Z][a-z]+:?|{_REASON}|[a-z]+(?=(?:,? [a-z]+){{3}})) "
)


def is_words(row: str, names: set[str]) -> bool:
    """Whether a row begins as a sentence or a title does. The file defines `names`."""
    if word := re.fullmatch(rf"(?:#+ )?({_WORD})[.:!]?", row):
        if word[1] in _LINKS and word[1] not in ("next", "now"):
            return True
        is_term = word[1] in names or word[1].lower() in CONSTANTS
        is_term |= len(word[1]) == 1 and row[-1] != ":"
        return not is_term and (word[1][0].isupper() or word[1] in _LINKS or row[-1] == ":")
    return bool(_WORDS.match(row) or _ASIDE.match(row)) and not _UNBRACKETED.match(row)


def datum_in(row: str, above: str, operators: Collection[str], is_formula: bool) -> int | None:
    """Where a row's work begins, in a language of lists. `above` is the last work before it.

    `is_formula` says that the row above is mathematics, which a sign here would go on with.
    """
    if sign := SIGN.match(row):
        return 0 if _SIGNED_DATUM.match(row, sign.end()) and not is_formula else None
    if remark := _BRACKETED_WORDS.match(row):
        return 0 if remark["first"] in operators else None
    if word := re.fullmatch(r"[^\W\d][^\s()]*?(?=\.?$)\.?", row):
        known = {*operators, *re.split(r"[\s()']+", above), *CONSTANTS}
        return 0 if word[0].rstrip(".") in known and row not in _LINKS | {"or", "if"} else None
    return 0 if _DATUM.match(row) else work_in(row) if is_words(row, set()) else None


def work_in(row: str) -> int | None:
    """Where words give way to a definition, a step or a term that could be one."""
    if _ASIDE.match(row):
        return None
    row = re.sub(QUOTE, lambda quote: "<<".ljust(len(quote[0]) - 2, "x") + ">>", row)
    named = re.search(
        rf"(?i)(?:\b{_INTRODUCER}\s+)?(?<!\S){NAME} ?= ?(?:\[\w+ ?=|\(\w+-env|<<)", row
    )
    found = re.search(
        rf"(?:(?<!\S)= *)?(?:[⌈⌊\[{{]*(?:\(|{NAME}\(|-\()|[⌈⌊])|(?<=\w[\w,:] )= *{_VALUE}\.?$", row
    )
    if named and not (found and found.start() < named.start()):
        return named.start()
    if (store := _STORE.search(row)) and not (found and found.start() < store.start()):
        return store.start()
    if found is None:
        return None
    lead, rest = row[: found.start()].rstrip(), row[found.start() :]
    if rest[0] == "=":
        is_step = re.search(rf"(?i)^by .*\w{{3}}$|(?:{_GIVES}|which|this|that|it|,)$", lead)
        return found.start() if is_step or re.match(r"= *[(⌈]", rest) else None
    is_term = BOOKS.search(rest) or re.match(r"\(?[-+*/][ (]|\(if |\(?\w+\?[ (]", rest)
    is_last = re.search(r"[)⌉⌋\]}0-9tf=][.,:]?$", rest) and not re.search(
        r"\) +[a-z]{2,} [^=]*$", rest
    )
    is_open = rest.count("(") > rest.count(")")
    if re.search(rf"(?i){_GIVES}$", lead) and not _ASIDE.match(rest):
        return found.start() if is_term or (is_last and re.search("[0-9]", rest)) else None
    return found.start() if is_term and (is_last or is_open or re.search(r"\) *=", rest)) else None


def is_sentence(row: str) -> bool:
    """Whether what begins as a definition does goes on as words: "x = 10, so we subtract"."""
    return bool(re.fullmatch(rf"[^\[(<⌈]*=\s*[\w#-]+,? +{_WORD} +{_WORD}\b[^\[(<⌈=]*", row))
