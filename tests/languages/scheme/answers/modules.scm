;; The answers are Racket's, with each form evaluated in turn at its top level.
;; Where it signals an error, the kind is model-labelled.

(module shop racket (provide with-tax) (define rate 2) (define (with-tax n) (apply + (list n rate))))
(require 'shop)
(define rate 100)
(define list vector)
(with-tax 10)
;=> 12

(module store racket
  (provide total add!)
  (define total 0)
  (define (add! n) (set! total (+ total n))))
(module relay racket (require 'store) (provide (rename-out (total sum))) (add! 1))
(module own racket (require 'store) (provide total) (define total 1))
(require 'store 'relay (prefix-in own: 'own))
(add! 4)
(list total sum own:total)
;=> (5 5 1)

(module m racket
  (provide (except-out (all-defined-out) b) (prefix-out my- b))
  (define a 1)
  (define-values (b c) (values 2 3)))
(module n racket (require (except-in 'm c)) (provide (all-from-out 'm)))
(define b 'mine)
(define c 'mine)
(require (rename-in 'n (a first)) (prefix-in m: (only-in 'm (c third))))
(list first my-b m:third b c)
;=> (1 2 3 mine mine)

(module m racket
  (provide next! twice)
  (define n 0)
  (define (helper x) (* x 10))
  (define-syntax-rule (inner e) (helper e))
  (define-syntax-rule (twice e) (list (inner e) (inner e)))
  (define-syntax-rule (peek) n)
  (define (next!) (set! n (+ n 1)) (peek)))
(require 'm)
(define (helper x) 'mine)
(twice (next!))
;=> (10 20)

(module shapes (lib "eopl.ss" "eopl")
  (provide (all-defined-out))
  (define-datatype shape shape? (square (side number?)) (dot)))
(require (prefix-in s: 'shapes) (only-in (lib "eopl.ss" "eopl") cases))
(cases s:shape (s:square 3) (s:square (n) (* n n)) (else 0))
;=> 9

(module points racket
  (provide (struct-out point))
  (struct point (x (y #:mutable)) #:transparent))
(require 'points)
(define p (point 1 2))
(set-point-y! p 5)
(list p (point-x p) (point? p) (point? 1) (equal? p (point 1 5)))
;=> (#(struct:point 1 5) 1 #t #f #t)

(define-struct animal (name))
(struct dog animal (tricks))
(define d (dog 'rex 3))
(list d (animal-name d) (dog-tricks d) (animal? d) (dog? (make-animal 'cat)) (equal? d (dog 'rex 3)))
;=> (#<dog> rex 3 #t #f #f)

(struct oops exn:fail (code))
(with-handlers ((exn:fail? (lambda (e) (list (exn-message e) (oops-code e)))))
  (raise (oops "no" (current-continuation-marks) 7)))
;=> ("no" 7)

(module outer racket
  (define secret 3)
  (module inner racket (provide a) (define a 1))
  (module+ extra (provide b) (define b (* secret 2)))
  (module+ extra (provide c) (define c (+ b a)))
  (require (submod "." inner)))
(require (submod 'outer extra) (submod 'outer inner))
(list a b c)
;=> (1 6 7)

(module m racket (provide f) (define (f) (later 2)) (define-syntax-rule (later e) (- e)))
(require 'm)
(f)
;=> -2

(require (prefix-in r: racket/base) (only-in racket/list (first top)) (rename-in racket/base (lambda fn)))
(r:if #t (r:map (fn (x) (top x)) '((1) (2))) 0)
;=> (1 2)

(module old mzscheme (provide (rename a b) (all-defined)) (define a 1))
(require 'old)
(list a b)
;=> (1 1)

(module m racket (define hidden 1))
(require 'm)
hidden
;error unbound

(define outside 1)
(module m racket (provide f) (define (f) outside))
(require 'm)
(f)
;error unbound

(module m racket (provide ghost))
(require 'm)
;error syntax

(module m racket (provide a) (define a 1))
(require (only-in 'm b))
;error syntax

(module m racket (provide a) (define a 1))
(require 'm)
(set! a 2)
;error syntax

(require 'nowhere)
;error syntax
