;; The answers are Racket's, with each form evaluated in turn at its top level.
;; Where it signals an error, the kind is model-labelled.

(define (f x)
  (match x
    (0 'zero) ("s" 'text) ('a 'symbol) ('() 'empty)
    ((? number? n) #:when (> n 5) (list 'big n))
    ((or 1 2) 'small)
    ((list a a) (list 'twins a))
    ((list 'rect w h) (* w h))
    ((vector a b ...) (cons b a))
    ((cons (and p (not 1)) _) (list 'pair p))
    (else 'other)))
(map f '(0 "s" a () 9 2 (4 4) (rect 2 3) #(1 2 3) (7 8) (1 8) 3))
;=> (zero text symbol empty (big 9) small (twins 4) 6 ((2 3) . 1) (pair 7) other other)

(list (match '(let ((a 1) (b 2)) x y) ((list 'let (list (list names exps) ...) body ..1) (list names exps body)))
      (match '(1 2 3 4) ((list a ... b c) (list a b c)))
      (match '(1 2 x y) ((list (? number? n) ... s ...) (list n s)))
      (match '(1 2 . 3) ((list-rest a b c) (list c b a)))
      (match '() ((list a ..1) 'some) ((list (list a b) ...) (list a b))))
;=> (((a b) (1 2) (x y)) ((1 2) 3 4) ((1 2) (x y)) (3 2 1) (() ()))

(define (f exp)
  (match exp
    (`(lambda (,x) ,body) (list 'proc x (f body)))
    (`(let ((,xs ,es) ...) . ,body) (list xs es body))
    (`(do ,@steps) steps)
    (`#(,a 1) a)
    (`(,rator ,rand) (list (f rator) (f rand)))
    ((? symbol?) exp)))
(map f '((lambda (y) (y z)) (let ((a 1)) b c) (do 1 2) #(5 1)))
;=> ((proc y (y z)) ((a) (1) (b c)) (1 2) 5)

(struct point (x y))
(struct spot point (size))
(define (f p) (match p ((spot x _ s) (list 'spot x s)) ((struct point (0 y)) y) ((point x y) (+ x y)) (_ #f)))
(map f (list (spot 1 2 3) (point 0 5) (point 1 2) 7))
;=> ((spot 1 3) 5 3 #f)

(define limit 3)
(list (match 3 ((== limit) 'same))
      (match '(1 2) ((app length (? (lambda (n) (< n limit)) n)) n))
      (match (box 1) ((box v) (define w (+ v 1)) (* w w)))
      (let ((list vector) (key 1) (code 2)) (match '(1 2) ((list a b) (list a b key code)))))
;=> (same 2 4 #(1 2 1 2))

(match-define (list a (cons b c)) '(1 (2 . 3)))
(define/match (fact n) ((0) 1) ((n) (* n (fact (- n 1)))))
(define (f p) (match-define (vector x y) p) (- x y))
(list a b c (fact 4) (f #(5 1))
      (map (match-lambda ((list x) x) (_ 0)) '((4) 5))
      ((match-lambda* ((list x y) y)) 1 2)
      (match-let (((list x) '(1)) (y a)) (+ x y))
      (match-let* (((list x) '(2)) (y x)) (+ x y))
      (match* (1 2) ((1 1) 'no) ((x y) (list y x))))
;=> (1 2 3 24 4 (4 0) 2 2 4 (2 1))

(define-syntax-rule (second-is p v) (match v ((list x p) (list x p))))
(second-is x '(1 2))
;=> (1 2)

(list (for/list ((i (in-range 3)) (c "abcd")) (cons i c))
      (for*/list ((i '(1 2)) (j (in-range i))) (list i j))
      (for/list ((i 6) #:when (odd? i) (j (in-value (* i i))) #:unless (= j 9)) j)
      (for/list ((x #(a b)) (i (in-naturals 1))) (list i x))
      (for/list ((i (in-range 10 0 -4))) i)
      (for/list ((i (in-naturals)) #:break (> i 2)) i)
      (for*/list ((i 3) (j 3)) #:break (= i 1) j)
      (for/list (((x i) (in-indexed '(a b))) (k (in-cycle '(0)))) (list x i k))
      (for/list () 1))
;=> (((0 . #\a) (1 . #\b) (2 . #\c)) ((1 0) (2 0) (2 1)) (1 25) ((1 a) (2 b)) (10 6 2) (0 1 2) (0 1 2) ((a 0 0) (b 1 0)) (1))

(list (for/sum ((i 5)) i) (for/product ((i (in-inclusive-range 1 4))) i)
      (for/and ((i '(1 #f x))) (and i (+ i 1))) (for/and ((i '())) #f)
      (for/or ((i (in-naturals))) (and (> i 3) i))
      (for/first ((i '(1 2 4)) #:when (even? i)) i) (for/last ((i 3)) i)
      (for/vector ((i 2)) i) (hash-ref (for/hash ((i 3)) (values i (* i i))) 2)
      (sequence->list (in-string "ab")) (void? (for ((i 2)) i)))
;=> (10 24 #f #t 4 2 2 #(0 1) 4 (#\a #\b) #t)

(define-values (sum seen) (for/fold ((sum 0) (seen '())) ((i '(1 2 3))) (values (+ sum i) (cons i seen))))
(list sum seen (for*/fold ((n 0) #:result (- n)) ((i 3) (j i) #:when (< n 2)) (+ n 1)))
;=> (6 (3 2 1) -2)

(list (map (lambda (f) (f)) (for/list ((i 3)) (lambda () i)))
      (let/ec return (for ((i (in-naturals))) (when (= i 4) (return i))))
      (with-handlers ((exn:fail? (lambda (e) 'caught))) (for ((i 3)) (match i (0 0)))))
;=> ((0 1 2) 4 caught)

(let ((again #f) (results '()))
  (let ((result (for/list ((i 3)) (if (= i 1) (let/cc k (set! again k) 1) i))))
    (set! results (cons result results))
    (if (< (length results) 2) (again 9) results)))
;=> ((0 9 2) (0 1 2))

(define f (case-lambda (() 0) ((a) (f a 1)) ((a b) (- a b)) ((a . more) more)))
(list (f) (f 5) (f 5 2) (f 1 2 3))
;=> (0 4 3 (2 3))

(require rackunit rackunit/text-ui)
(define-simple-check (check-odd n) (odd? n))
(define-binary-check (check-same string=? actual expected))
(define-check (check-both a b) (check-odd a) (unless b (fail-check)))
(check-exn #rx"odd" (lambda () (error 'f "odd: ~a" 1)))
(check-exn exn:fail? (lambda () (check-both 2 #t)))
(check-not-exn (lambda () (check-same "a" "a" "a note")))
(check-match '(1 2) (list a _) (odd? a))
(for-each check-equal? '(1 2) '(1 2))
(define inner (test-suite "inner" (check-= 1 1.05 .1) (test-equal? "one" 1 1)))
(list (test-case "value" (define x 1) (check < x 2) x)
      (run-tests (test-suite "outer" inner (test-begin (check-pred odd? 1)))))
;=> (1 0)

(match 5 ((list a) a))
;error no-match

(match 5 ((1 2) 3))
;error syntax

(for ((x 'a)) x)
;error type

(for (x '(1 2)) x)
;error syntax

(for/fold ((a 0) (b 0)) ((i 2)) i)
;error arity

((case-lambda ((a) a)))
;error arity
