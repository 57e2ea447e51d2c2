"""Random programs that call their procedures many times, and go wrong now and then."""

import random
import re

# Each hole is filled in turn: N with a number's expression, B with a test, L with a list's, v with
# a variable and c with a constant. A shape that is listed twice is twice as likely.
SCHEME = {
    "N": """(+ N N); (- N N); (* N c); (+ N c N); (- N); (abs N); (add1 N); (quotient N c); (* v v)
        (remainder N c); (modulo N c); (if B N N); (if B N N); (cond (B N) (B N) (else N))
        (cond (B => (lambda (t) N)) (else N)); (case N ((0 1) N) (else N)); (or (and B N) N)
        (let ((x N) (y N)) N); (let* ((x N) (z N)) N); (letrec ((h (lambda (y) N))) (h N))
        (let go ((i 3) (x N)) (if (= i 0) N (go (- i 1) N))); (do ((i 0 (+ i 1))) ((= i 2) N) N)
        (begin (set! v N) N); (begin (set! g N) N); (begin (display N) N); (g1 N N); (g1 N N)
        ((lambda (x) N) N); ((lambda (x . more) N) N N); (let () (define x N) N); (again N)
        (again N); (stream-ref (stream-map (lambda (y) N) (stream 1 2)) 1)
        (let ((s (cons-stream N (cons-stream N '())))) (stream-cdr s) (stream-car (stream-cdr s)))
        (let ((y N)) (when B (define z N)) N); (let () (define (+ a b) (* 2 b)) (+ N N))
        (let ((y 1)) (when B (eval '(define x 7) (the-environment))) N); (length L); (apply + L)
        (car (cons N L)); (cadr (cons N (cons N L))); (vector-ref (vector N N) 1); (twice N)
        (call/cc (lambda (k) (+ N (if B (k N) N)))); (call/cc (lambda (k) (set! saved k) N))
        (dynamic-wind (lambda () (display "[")) (lambda () N) (lambda () (display "]")))
        (with-handlers (((lambda (e) #t) (lambda (e) N))) (+ N (if B W N))); (force (delay N))
        (stream-car (stream-cdr (cons-stream N (cons-stream N '())))); (for/sum ((x L)) N)
        (match L ((list x y) N) ((cons x more) N) (_ N)); (parameterize ((p N)) (+ (p) N))
        (cases tree (if B (leaf N) (fork)) (leaf (x) N) (else N)); (fold-left + 0 L)
        (cases tree (node N (leaf N)) (node (x y) N) (leaf (z) z) (fork () N)); (/ N c); (square v)
        (begin (when (= g 9) (set! - +)) N); (if (and B B B) W N)""",
    "B": """(< N N); (= N c); (>= v N); (zero? N); (even? N); (odd? N); (not B); (null? L)
        (eq? N N); (eq? 'a (if B 'a 'b)); (equal? L L); (and B B); (or B B); (number? N); (pair? L)
        (< n 3)""",
    "L": """'(); '(1 2); (list N N); (cons N L); (cdr (cons N L)); (map (lambda (x) N) L)
        (filter (lambda (y) B) L); `(,N ,@L); (for/list ((y 2)) N)""",
    "W": """(car N); (raise N); (error "no" N); (g1 N); (N N); nowhere; (+ N 'a); (quotient N 0)
        (letrec ((a (+ 1 a))) a); (set! nowhere N); (vector-ref (vector) N); (< N L)
        (cadr '(1)); (stream-cdr L); (map (lambda (x y) x) L); (map (lambda (x) x) N); (length N)
        (node N N); (leaf); (cases tree N (else 1)); (/ 1.5 0)""",
    "v": "x; y; z; n; g",
    "c": "1; 2; 3; -2; 7; 0; 1073741823; 0.5; -1.5; " + "9" * 90,
}
_SCHEME_PROGRAM = """
(define g 0) (define x 1) (define y 2) (define z 3) (define n 0) (define saved #f) (define jumps 0)
(define p (make-parameter 0))
(define-datatype tree tree? (leaf (value number?)) (fork)
  (node (key (lambda (x) (let ((g1 -) (again abs)) (or B (number? x))))) (rest tree?)))
(define-syntax-rule (twice e) (let ((t e)) (+ t t g)))
(define (g1 x y) (let ((g1 -) (again abs)) N))
(define (f n x)
  (define (again y) (if (< n 1) y (f (if (< n 4) (- n 1) 0) y)))
  (if (< n 1) x (if (even? n) (+ N (f (sub1 n) 1)) (f (sub1 n) N))))
(begin (display (f DEPTH 2))
       (set! jumps (add1 jumps))
       (if (and saved (< jumps 3)) (saved jumps) (list g x y z)))
"""

LET = {
    "N": """-(N,N); +(N,N); *(N,c); *(v,v); /(N,c); minus(N); if B then N else N; if B then N else N
        cond B ==> N zero?(0) ==> N end; let x = N in N; let x = N y = N in N; let* y = N z = N in N
        (proc (x) N N); (g N N); (g N N); (proc () N); letproc h(y) = N in (h N); car(cons(N,L))
        letrec h(y) = if less?(y,1) then N else (h -(y,1)) in (h 2); -(print(N),N)
        unpack x y = list(N,N) in N; if B then if B then W else N else N; max(N,N); sum(N,N,N)
        unless B then N else N""",
    "B": "zero?(N); less?(N,N); equal?(N,c); greater?(v,N); null?(L); less?(n,3)",
    "L": "emptylist; list(N,N); cons(N,L); cdr(cons(N,L)); map(proc (x) N,L)",
    "W": "car(N); (N N); (g N); nowhere; -(N,L); /(N,0); if L then N else N; car(emptylist)",
    "v": "x; y; z; n",
    "c": "1; 2; 3; -2; 7; 1073741823; " + "9" * 90,
}
# What each language adds to N. Here `,,` stands for the semicolon of `begin`.
ADDED = {
    "letrec+": "",
    "explicit-refs+": "let r = newref(N) in begin setref(r,N),, N,, deref(r) end",
    "implicit-refs+": "begin set v = N,, N end; begin N,, set v = N,, N end; set v = N",
    "exceptions+": "try -(N,if B then raise N else N) catch (y) N; letcc k in -(N,throw N to k)",
}
_LET_PROGRAM = """
let x = 1 y = 2 z = 3 n = 0 in let g = proc (x, y) -(x,y) in
let g = proc (x, y) -(x,FIRST) in
letrec f(n, x) = if less?(n,1) then x else if less?(n,4) then (f -(n,1) N) else +(N,(f -(n,1) 1))
in (f DEPTH 2)
"""


def _filled(text, shapes, depth, rng):
    def fill(hole):
        kind = hole.group()
        if depth <= 0 and kind in "NBL":
            leaves = {"N": ["v", "v", "c"], "B": shapes["B"][-1:], "L": shapes["L"][:1]}
            return _filled(rng.choice(leaves[kind]), shapes, 0, rng)
        return _filled(rng.choice(shapes[kind]), shapes, depth - rng.choice([1, 1, 2]), rng)

    return re.sub(r"(?<![\w/])[NBLWvc](?![\w/])", fill, text)


def _program(text, table, seed):
    rng = random.Random(seed)
    shapes = {kind: re.split(r"\s*[;\n]\s*", listed.strip("; ")) for kind, listed in table.items()}
    text = text.replace("DEPTH", str(rng.choice([3, 6, 30])))
    return _filled(text, shapes, 3, rng).replace(",,", ";")


def scheme_program(seed):
    return _program(_SCHEME_PROGRAM, SCHEME, seed)


def let_program(lang, seed):
    table = LET | {"N": LET["N"] + f"; {ADDED[lang]}" * 3 * bool(ADDED[lang])}
    return _program(_LET_PROGRAM.replace("FIRST", "let g = proc (x, y) y in N"), table, seed)
