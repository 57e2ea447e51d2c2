import pytest

import eopl_repl
from eopl_repl.errors import EoplError

LEXICON = """(define lex '((gap (whitespace) skip) (name (letter (arbno letter)) symbol)
                         (number (digit (arbno digit)) number)))"""
GRAMMAR = """(define gram '((term (number) lit) (term (name) ref) (term ("<=" term term) at-most)
                          (term ("with" name "=" term "do" term) local-term)
                          (term ("[" (separated-list term ",") "]") tuple)))"""
MADE = "(sllgen:make-define-datatypes lex gram) (define parse (sllgen:make-string-parser lex gram))"


def run(program):
    return eopl_repl.run("\n".join([LEXICON, GRAMMAR, MADE, program]), "scheme")


def failure(action, *arguments):
    with pytest.raises(EoplError) as caught:
        action(*arguments)
    return caught.value


@pytest.mark.parametrize(
    ("text", "line", "column", "said"),
    [
        ("with x = 3\\n od x", 2, 2, "Expected `do`, but found `od`"),
        ("with x = 3\\n od x", 2, 2, '(term ("with" name "=" term "do" term) local-term)'),
        ("with do = 1 do 2", 1, 6, "do is a keyword of the grammar, so it is no name"),
        ("wiht x = 1 do x", 1, 6, "wiht is read as a name. Did you mean with?"),
        ("[1, ]", 1, 5, "Expected a term, but found `]`"),
        ("[1", 1, 3, "Expected `,` or `]`, but found the end of the program"),
        ("1 2", 1, 3, "Expected the end of the program, but found `2`"),
        ("[1, $]", 1, 5, "No token begins with `$`"),
        ("[< 1]", 1, 2, "`<` begins a token, but does not finish it"),
    ],
)
def test_a_syntax_error_points_into_the_parsed_text(text, line, column, said):
    error = failure(run, f'(parse "{text}")')
    assert (error.kind, error.line, error.column) == ("syntax", line, column)
    assert said in error.message


@pytest.mark.parametrize(
    ("productions", "said"),
    [
        ('(e ("a" e) x) (e ("a") y)', '"a" is next, either of these could be the e'),
        ('(e ("a" e) x) (e ("b") z) (e ("a") y)', '(e ("a" e) x)\n  (e ("a") y)'),
        ('(e (e "+" e) x) (e (number) y)', "Left recursion"),
        ('(e (o "a") x) (o () y) (o ("a") z)', '"a" can follow it, by (e (o "a") x)'),
        ("(e ((arbno name) name) x)", "(arbno name) could either go on or end"),
        ("(e ((arbno o)) x) (o () y)", "What it repeats can be empty"),
        ("(e (numbr) x)", "Did you mean number?"),
        (
            "(e (5) x)",
            "or (separated-list ...), but found 5",
        ),
        ('(e ("a"))', "expected a production"),
    ],
)
def test_a_bad_grammar_is_refused_where_it_is_written(productions, said):
    error = failure(eopl_repl.run, f"{LEXICON}\n(define gram '({productions}))\n{MADE}", "scheme")
    assert (error.kind, error.line) == ("syntax", 3)
    assert said in error.message


@pytest.mark.parametrize(
    ("rule", "said"),
    [
        ("(id (leter) symbol)", "Did you mean letter?"),
        ("(id (letter) name)", "expected the action skip, symbol, number or string"),
        ('(id ((not "a")) symbol)', "expected a character"),
        ("(id ((letter digit)) symbol)", "a list that begins or, arbno, concat or not"),
    ],
)
def test_a_bad_token_rule_is_refused(rule, said):
    error = failure(eopl_repl.run, f"(sllgen:make-string-scanner '({rule}) '())", "scheme")
    assert error.kind == "syntax"
    assert said in error.message


def test_the_tables_may_come_from_earlier_entries(eopl):
    entries = "\n".join([LEXICON, GRAMMAR, MADE, '(parse "7")', ""])
    assert "#(struct:lit 7)" in eopl("--lang", "scheme", stdin=entries).out


def test_the_loop_reads_one_program_after_another():
    loop = '(sllgen:make-rep-loop "> " lit? (sllgen:make-stream-parser lex gram))'
    program = f"""(define (lit? t) (cases term t (lit (n) n) (else #f)))
                  (with-input-from-string "1 [2, 3] 4" {loop})"""
    assert run(program).output == "> 1\n> #f\n> 4\n> "


def test_a_deep_text_is_parsed_and_a_deeper_one_is_a_limit():
    def nested(depth):
        return run(f'(term? (parse "{"[" * depth}{"]" * depth}"))').value

    assert nested(1500) == "#t"
    assert failure(nested, 5100).kind == "limit"
