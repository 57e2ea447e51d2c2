;; The answers are Racket's, under #lang eopl.
;; Where it signals an error, the kind is model-labelled.

(define-datatype lc lc? (var (x symbol?)) (abs (x symbol?) (body lc?)) (app (f lc?) (a lc?)))
(app (var 'f) (abs 'x (var 'x)))
;=> #(struct:app #(struct:var f) #(struct:abs x #(struct:var x)))

(define-datatype lc lc? (var (x symbol?)) (lam (x symbol?) (body lc?)) (app (f lc?) (a lc?)))
(define (free? v e)
  (cases lc e
    (var (x) (eqv? x v))
    (lam (x b) (and (not (eqv? x v)) (free? v b)))
    (app (f a) (or (free? v f) (free? v a)))))
(list (free? 'x (lam 'x (var 'x))) (free? 'y (lam 'x (app (var 'x) (var 'y)))))
;=> (#f #t)

(define-datatype env env? (none) (more (k symbol?) (v always?) (e env?)))
(define (find e s) (cases env e (none () 'missing) (more (k v e) (if (eq? k s) v (find e s)))))
(list (find (more 'a 1 (more 'b 2 (none))) 'b) (find (none) 'a) (none))
;=> (2 missing #(struct:none))

(define-datatype a a? (an-a (b b?)))
(define-datatype b b? (no-b) (a-b (a a?)))
(list (an-a (a-b (an-a (no-b)))) (a? (no-b)))
;=> (#(struct:an-a #(struct:a-b #(struct:an-a #(struct:no-b)))) #f)

(define-datatype t t? (v (x later?)))
(define (later? x) (and (number? x) (> x 0)))
(v 1)
;=> #(struct:v 1)

(define (f x) (cases t x (v (n) (define m (* n 2)) (+ m 1))))
(define-datatype t t? (v (n number?)))
(f (v 2))
;=> 5

(define-datatype t t? (v (x (maybe number?))))
(list (v #f) (map v '(1 2)) (eqv? (v 1) (v 1)) (pair? (v 1)) (vector? (v 1)))
;=> (#(struct:v #f) (#(struct:v 1) #(struct:v 2)) #f #f #f)

(list ((list-of number?) '())
      ((list-of number?) '(1 a))
      ((list-of number?) 5)
      ((list-of (list-of symbol?)) '((a) ()))
      ((list-of number?) '(1 . 2))
      ((list-of (lambda (x) x)) '(1 2)))
;=> (#t #f #f #t #f #t)

(define (subst new old s)
  (map (lambda (e) (cond ((list? e) (subst new old e)) ((eqv? e old) new) (else e))) s))
(subst 'a 'b '((b c) (b () d)))
;=> ((a c) (a () d))

(define (extend k v e) (lambda (s) (if (eqv? s k) v (e s))))
((extend 'a 1 (extend 'b 2 (lambda (s) (eopl:error 'apply-env "No binding for ~s" s)))) 'b)
;=> 2

(define (succ n)
  (cond ((null? n) '(1))
        ((= (car n) 15) (cons 0 (succ (cdr n))))
        (else (cons (+ (car n) 1) (cdr n)))))
(succ '(15 15 1))
;=> (0 0 2)

(define-datatype t t? (v (x number?)))
(v 'a)
;error type

(define-datatype t t? (v) (w))
(define (f x) (cases t x (v () 1)))
1
;error syntax

(define-datatype t t? (v) (w))
(define (f x) (cases t x (v () 1) (z () 2) (else 3)))
1
;error syntax

(define-datatype t t? (v) (w))
(cases t (v) (v () 1) (v () 2) (else 3))
;error syntax

(define-datatype t t? (v) (v))
1
;error syntax

(define-datatype t t? (v))
(define-datatype u u? (w))
(cases t (w) (v () 1))
;error type

(cases nothing 1 (else 2))
;error syntax

(eopl:error 'who "bad ~s" "x")
;error user

(map (list-of symbol? number?) '((a 1 b 2) () (a 1 b) (1 a) a))
;=> (#t #t #f #f #f)
