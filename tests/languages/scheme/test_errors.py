import pytest

import eopl_repl
from eopl_repl.errors import EoplError
from eopl_repl.languages.scheme.forms.form import SPECIAL_FORMS
from eopl_repl.languages.scheme.library import LIBRARY
from eopl_repl.languages.scheme.unsupported import unsupported


@pytest.mark.parametrize(
    ("program", "kind", "column", "said"),
    [
        ("(lenght '(1))", "unbound", 2, "Did you mean length?"),
        ("(define f 1) fo", "unbound", 14, "Did you mean f?"),
        ("(defien x 1)", "unbound", 2, "Did you mean define?"),
        ("(define (leaf) 1) leaf?", "unbound", 19, "leaf, without the question mark"),
        ("(put 'a 'b 1)", "unbound", 2, "(define put 2d-put!)"),
        ("(set! zyzzyva 1)", "unbound", 7, "define makes one"),
        ("(cond (#f 1) ((else 2)))", "unbound", 16, "check the parentheses"),
        ("(+ 1 (car 5))", "type", 6, "car: expected a pair, but was given 5"),
        ("(+ 1 (if #f 2))", "type", 1, "an if or cond with no true test"),
        ("(1 + 2)", "type", 1, "The operator comes first"),
        ("((+ 1 2))", "type", 1, "they do not group"),
        ("1 (map car '(1))", "type", 3, "car: expected a pair"),
        ("(sqrt -4)", "type", 1, "complex numbers are not supported"),
        ("(define (f x) x) (f)", "arity", 18, "f takes 1 argument, but was given 0"),
        ("(substring)", "arity", 1, "takes 2 to 3 arguments"),
        ("(+ 1 (quotient 1 0))", "division-by-zero", 6, "quotient: division by zero"),
        ('(error "No such:" \'a "b")', "user", 1, 'No such: a "b"'),
        ("(eopl:error 'f \"bad ~s\" '(1))", "user", 1, "f: bad (1)"),
        ("(if 1)", "syntax", 1, "Write it as (if test then else)"),
        ("(let (x 1) x)", "syntax", 6, "each in parentheses of its own"),
        ("(lambda (x 1) x)", "syntax", 12, "expected a name, but found 1"),
        ("(define (f 1) 2)", "syntax", 12, "define: expected a name"),
        ("(define (f 1) 2)", "syntax", 12, "as (define (name parameter ...)"),
        ("(let* ((1 2)) 3)", "syntax", 9, "let*: expected a name"),
        ("(define (f #!optional x) x)", "syntax", 12, "Optional parameters are not supported"),
        ("'{1}", "syntax", 2, "Scheme's brackets are"),
        ("(sort '(1) < #:key car)", "unbound", 14, "keyword arguments are not supported"),
        ("(let () (module+ test 1))", "syntax", 9, "only at the top level"),
        ('(format "~b" 1)', "type", 1, "~b is not a directive"),
        ("(check-not-equal? 1 1)", "user", 1, "expected anything but 1"),
        ("(check-not-false #f)", "user", 1, "expected anything but #f"),
        ("(define f x (+ x 1))", "syntax", 13, "For a procedure, write"),
        ("(define (f x))", "syntax", 1, "no body"),
        ("(cond (else 1) (#t 2))", "syntax", 7, "must be the last"),
        ("(apply and '(1))", "syntax", 8, "special form, not a value"),
        ("(list 1, 2)", "syntax", 8, "spaces, not commas"),
        ("(cons 1 ())", "syntax", 9, "'()"),
        ("(eval '(if))", "syntax", 1, "if: expected at least 2 parts"),
        ("(define-syntax m (lambda (x) x))", "syntax", 18, "Only syntax-rules"),
        ("(let ((f (lambda () (f)))) (f))", "unbound", 22, "use letrec"),
        ('(open-input-file "f")', "unbound", 2, "file ports are not supported"),
        ("(sllgen:make-string-parser 1 2)", "syntax", 28, "SLLGEN needs a quoted list"),
        ("(magnitude 3+4i)", "syntax", 12, "3+4i: complex numbers are not supported"),
        ("'(1 -2.5i)", "syntax", 5, "complex numbers are not supported"),
        ("(make-vector 1e12)", "limit", 1, "over 10,000,000 elements"),
        ("(iota 1000000000000)", "limit", 1, "over 10,000,000 elements"),
        ("(expt 10 (expt 10 10))", "limit", 1, "digits"),
        ("(define (f n) (* n (f n))) (f 1)", "limit", 15, "The recursion of f is too deep"),
        ("(define p (list '+)) (set-cdr! p p) (eval p)", "limit", 37, "cyclic"),
    ],
)
def test_an_error_has_its_kind_its_place_and_a_way_out(program, kind, column, said):
    with pytest.raises(EoplError) as caught:
        eopl_repl.run(program, "scheme", max_depth=1000)
    assert (caught.value.kind, caught.value.column) == (kind, column)
    assert said in caught.value.message


def test_nothing_that_is_there_is_said_to_be_missing():
    assert [name for name in (*LIBRARY, *SPECIAL_FORMS) if unsupported(name)] == []


def test_a_program_may_define_a_name_that_is_missing_or_a_minor_keyword():
    program = "(define (f) (list (match 1) (time 2))) (define (match x) x) (define time -) (f)"
    assert eopl_repl.run(program, "scheme").value == "(1 -2)"


def test_a_message_does_not_end_in_a_new_line():
    with pytest.raises(EoplError) as caught:
        eopl_repl.run('(eopl:error \'nth "Short by ~s.~%" 2)', "scheme")
    assert caught.value.message == "nth: Short by 2."
