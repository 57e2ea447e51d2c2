;; The answers are Racket's, with each form evaluated in turn at its top level.
;; Where it signals an error, the kind is model-labelled.

(define-syntax-rule (swap! a b) (let ((tmp a)) (set! a b) (set! b tmp)))
(define tmp 1)
(define tmp.1 2)
(swap! tmp tmp.1)
(list tmp tmp.1 (let ((tmp 3) (let 4) (set! 5)) (swap! tmp let) (list tmp let)))
;=> (2 1 (4 3))

(define-syntax any-of
  (syntax-rules () ((_) #f) ((_ e) e) ((_ e more ...) (let ((t e)) (if t t (any-of more ...))))))
(let ((t 7) (if list)) (list (any-of) (any-of #f #f t) (any-of #f (if 1 2))))
;=> (#f 7 (1 2))

(define n 0)
(define-syntax-rule (bump! x) (begin (set! n (+ n 1)) (list n x)))
(list (let ((n 10) (list 20) (+ 30)) (bump! n)) n)
;=> ((1 10) 1)

(let ((x 'outer))
  (let-syntax ((get (syntax-rules () ((_) x))) (put! (syntax-rules () ((_ v) (set! x v)))))
    (let loop ((x 2) (seen '()))
      (when #t (put! (list x (get))))
      (if (= x 0) (cons (get) seen) (loop (- x 1) (cons x seen))))))
;=> ((0 (1 (2 outer))) 1 2)

(define (f) 'procedure)
(list (let-syntax ((f (syntax-rules () ((_) 'macro))) (g (syntax-rules () ((_) (f))))) (g))
      (letrec-syntax ((f (syntax-rules () ((_) 'macro))) (g (syntax-rules () ((_) (f))))) (g)))
;=> (procedure macro)

(define-syntax arrow (syntax-rules (=> to) ((_ a => b) 'arrow) ((_ a to b) 'to) ((_ a b c) 'other)))
(list (arrow 1 => 2) (arrow 1 to 2) (arrow 1 2 3) (let ((to 1)) (arrow 1 to 2)))
;=> (arrow to other other)

(define-syntax-rule (pick c) (cond (c 1) (else 2)))
(let ((else #f)) (pick else))
;=> 2

(define-syntax-rule (table (key value ...) ...) '((key ...) (value ... ...) ((key value ...) ...)))
(table (a 1 2) (b) (c 3))
;=> ((a b c) (1 2 3) ((a 1 2) (b) (c 3)))

(define-syntax-rule (cross (a ...) (b ...) c) '((a b ... c) ...))
(define-syntax-rule (twice a ...) '((a a ...) ...))
(list (cross (1 2) (x y z) 0) (twice 1 2))
;=> (((1 x y z 0) (2 x y z 0)) ((1 1 2) (2 1 2)))

(define-syntax-rule (ends a b ... y z) '(z y b ... a))
(define-syntax-rule (dotted (a ... . rest)) '(rest a ...))
(define-syntax-rule (call f . operands) (f . operands))
(list (ends 1 2 3) (ends 1 2 3 4 5) (dotted (1 2 . 3)) (dotted (1 2)) (dotted 4) (call + 1 2))
;=> ((3 2 1) (5 4 2 3 1) (3 1 2) (() 1 2) (4) 3)

(define-syntax kind
  (syntax-rules () ((_ #(a b ...)) '#(b ... a)) ((_ 1) 'one) ((_ "s") 'text) ((_ ()) 'none) ((_ _) 'any)))
(list (kind #(1 2 3)) (kind 1) (kind "s") (kind ()) (kind 2) (kind #()))
;=> (#(2 3 1) one text none any any)

(define-syntax-rule (define-like name target)
  (define-syntax name (syntax-rules () ((_ x (... ...)) (target x (... ...))))))
(define-like all and)
(define-syntax-rule (quoted-dots x) '(... (x ...)))
(list (all 1 2 3) (quoted-dots 1))
;=> (3 (1 ...))

(define-syntax-rule (define-counter next)
  (begin (define count 0) (define (step!) (set! count (+ count 1))) (define (next) (step!) count)))
(define count 'mine)
(define-counter a)
(define-counter b)
(list (a) (a) (b) count (let () (define-counter c) (define count 5) (c) (list (c) count)))
;=> (1 2 1 mine (2 5))

(define-syntax-rule (define-secret get v)
  (begin (define hidden v) (define-syntax-rule (get) hidden)))
(define-secret one 1)
(define (f hidden) (define-secret two 2) (let ((hidden 9)) (list (one) (two) hidden)))
(f 0)
;=> (1 2 9)

(define (f x)
  (define (g) (double x))
  (define-syntax-rule (double e) (* 2 e))
  (define-syntax-rule (def name e) (define name e))
  (define (h) (when 1))
  (def when (lambda (y) (+ y 1)))
  (list (g) (h)))
(f 4)
;=> (8 2)

(define-syntax lambdas
  (syntax-rules ()
    ((_ () (t ...)) (lambda (t ...) (list t ...)))
    ((_ (x more ...) (t ...)) (lambdas (more ...) (t ... new)))))
((lambdas (a b c) ()) 1 2 3)
;=> (1 2 3)

(define-syntax cons-stream (syntax-rules () ((_ a b) (cons a (lambda () b)))))
(define (from n) (cons-stream n (from (+ n 1))))
(car ((cdr (from 1))))
;=> 2

(define-syntax-rule (m) 1)
(define (f m) (m))
(define old (m))
(define (m) 2)
(list old (m) (f (lambda () 3)))
;=> (1 2 3)

(define-syntax-rule (while test body ...) (let loop () (when test body ... (loop))))
(define-syntax-rule (times n e) (do ((i 0 (+ i 1))) ((= i n)) e))
(define i 0)
(define loop '())
(while (< i 2) (times 2 (set! loop (cons i loop))) (set! i (+ i 1)))
loop
;=> (1 1 0 0)

(define-syntax-rule (show e) (let ((v e)) `(e is ,v ,@(list 'v) ,(case 'v ((v) 'found) (else 'lost)))))
(show (+ 1 2))
;=> ((+ 1 2) is 3 v found)

(define-syntax-rule (both a b) (let-values (((x y) (values a b))) (letrec ((f (lambda () (list x y)))) (f))))
(let ((x 1) (f 2)) (both f x))
;=> (2 1)

(define-syntax-rule (m a) a)
(m 1 2)
;error syntax

(define-syntax-rule (m a ...) (list a))
;error syntax

(define-syntax-rule (m a) (list a ...))
;error syntax

(define-syntax-rule (m a a) a)
;error syntax

(define-syntax-rule (m (a ...) (b ...)) '((a b) ...))
(m (1 2) (3))
;error syntax

(define-syntax-rule (m) 1)
(map m '())
;error syntax

(define-syntax-rule (with-it e) (let ((it 1)) e))
(with-it it)
;error unbound
