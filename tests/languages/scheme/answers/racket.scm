;; The answers are Racket's, under #lang racket.
;; Where it signals an error, the kind is model-labelled.

(list (add1 1)
      (sub1 1)
      (sqr 3)
      (sgn -2)
      (exact-round 2.6)
      (integer-sqrt 17)
      (exact-positive-integer? 0)
      pi)
;=> (2 0 9 -1 3 4 #f 3.141592653589793)

(list (rest '(1 2))
      (empty? empty)
      (cons? '(1))
      null
      (list* 1 2 '(3))
      (flatten '(1 (2 (3)) ()))
      (remove-duplicates '(1 1 2))
      (index-of '(a b) 'b))
;=> ((2) #t #t () (1 2 3) (1 2 3) (1 2) 1)

(list (range 3)
      (range 1 4)
      (range 10 0 -3)
      (range 0)
      (build-list 3 add1)
      (take-right '(1 2 3) 2)
      (drop-right '(1 2 3) 2)
      (append* '((1) (2))))
;=> ((0 1 2) (1 2 3) (10 7 4 1) () (1 2 3) (2 3) (1) (1 2))

(list (foldl cons '() '(1 2))
      (foldr cons '() '(1 2))
      (foldl - 0 '(1 2 3))
      (andmap odd? '(1 3))
      (ormap even? '(1))
      (filter-not odd? '(1 2))
      (remove 1 '(1 2 1))
      (memf even? '(1 2 3)))
;=> ((2 1) (1 2) 2 #t #f (2) (2 1) (2 3))

(list (string-join '("a" "b") ", ")
      (string-split " a  b ")
      (string-split "a,b,,c" ",")
      (string-replace "aba" "a" "xx")
      (string-contains? "abc" "bc")
      (~a 1 "b" 'c))
;=> ("a, b" ("a" "b") ("a" "b" "" "c") "xxbxx" #t "1bc")

(list (format "~a and ~s~n" "x" "x") (format "~a~~" '(1 "b" #\c)) (format "~v" '(a)))
;=> ("x and \"x\"\n" "(1 b c)~" "'(a)")

(define h (make-hash))
(hash-set! h '(1) 2)
(hash-update! h 'n add1 0)
(list (hash-ref h (list 1))
      (hash-ref h 'z 'none)
      (hash-ref h 'n)
      (hash-has-key? h 'z)
      (hash-count h))
;=> (2 none 1 #f 2)

(list (build-vector 2 add1) (void? (void)) (identity 1) [list 1 2] (let ([a 1] [b 2]) (+ a b)) '(1 #; #; 2 3 4))
;=> (#(1 2) #t 1 (1 2) 3 (1 4))

(format "~a ~a" 1)
;error arity

(/ 1. 0)
;error division-by-zero

(list (symbol->string 'Hello)
      (eq? 'a 'A)
      '1+
      (call-with-values (lambda () (call/cc (lambda (k) (k 1 2)))) list))
;=> ("Hello" #f 1+ (1 2))

(let ([old '(a b c)]) (list (list-set old 1 'x) old))
;=> ((a x c) (a b c))

(list ((compose add1 (lambda (x) (* 2 x)) +) 1 2) ((const 1) 2 3) ((negate odd?) 2) ((compose) 1))
;=> (7 1 #t 1)

(list (((curry list) 1) 2) ((curry cons 1) 2) (curry cons 1 2) ((curryr list 1 2) 3)
      (((curry (lambda (a b c) (list a b c)) 1) 2) 3))
;=> ((1 2) (1 . 2) (1 . 2) (3 1 2) (1 2 3))

(list ((conjoin odd? positive?) -1) ((disjoin odd? positive?) 2) (xor 1 #f) (xor 1 2))
;=> (#f #t 1 #f)

(list (assf even? '((1) (2))) (remq 'a '(b a a)) (remove* '(1 2) '(1 3 2 1)) (remf odd? '(2 1 3))
      (remq* '(a) '(a b)) (takef '(2 1 4) even?) (dropf '(2 1 4) even?) (index-where '(1 2) even?))
;=> ((2) (b a) (3) (2 3) (b) (2) (1 4) 1)

(list (call-with-values (lambda () (split-at '(1 2 3) 1)) list) (list-update '(1 2) 1 -)
      (list-prefix? '(1) '(1 2)) (list-prefix? '(2) '(1 2)) (add-between '(1 2 3) 'and))
;=> (((1) (2 3)) (1 -2) #t #f (1 and 2 and 3))

(list (argmin car '((2 a) (1 b) (1 c))) (argmax car '((2 a) (1 b) (2 c))) (group-by odd? '(1 2 3))
      (check-duplicates '(1 2 2 1)) (cartesian-product '(1 2) '(a b)))
;=> ((1 b) (2 a) ((1 3) (2)) 2 ((1 a) (1 b) (2 a) (2 b)))

(list (build-string 2 (lambda (n) #\a)) (call-with-values (thunk (quotient/remainder 7 2)) list)
      (let ((x 1)) (list (begin0 x (set! x 2)) x)))
;=> ("aa" (3 1) (1 2))

(let* ((a (hash 'x 1)) (b (hash-update (hash-set a 'y 2) 'x add1)))
  (list (hash-ref a 'y #f) (hash-ref b 'x) (equal? a (hash-remove (hash-set a 'z 0) 'z))
        (equal? a b) (equal? a (hash-copy a)) (hash-map a cons) (hash-empty? (hash))))
;=> (#f 2 #t #f #f ((x . 1)) #t)

(let ((t (make-hash)))
  (list (hash-ref! t 1 (thunk 'a)) (hash-ref! t 1 'b) (equal? t (make-hash '((1 . a))))))
;=> (a a #t)

(with-handlers ((exn:fail:contract? (const 'refused))) (hash-set! (hash) 1 2))
;=> refused

(list (match '(1 2) ((list a b) (=> fail) (list (if (< a b) (fail) a))) (_ 'next))
      (match 1 (x (=> fail) x) (_ 'next)))
;=> (next 1)

(with-handlers ((exn:misc:match? (const 'no-clause))) (match 1 (2 3)))
;=> no-clause

(with-handlers ((exn:fail:contract? exn-message)) (raise-arguments-error 'f "bad" "x" '(1)))
;=> "f: bad\n  x: '(1)"

(let ((p (make-parameter 1))) (parameterize* ((p 2) (p (+ (p) 1))) (p)))
;=> 3

#lang racket
(list (string-prefix? "abc" "a") (string-suffix? "abc" "c") (string-prefix? "a" "abc"))
;=> (#t #t #f)

#lang racket
(let ()
  (struct leaf (n) #:transparent)
  (with-output-to-string
    (thunk (print (list 'a (cons (leaf '(1)) 2) (vector (leaf 3)))) (pretty-print '(1 a)))))
;=> "(list 'a (cons (leaf '(1)) 2) (vector (leaf 3)))'(1 a)\n"

(let ()
  (struct leaf (n) #:transparent)
  (list (parameterize ((print-struct #f)) (format "~a" (list (leaf 1)))) (format "~a" (leaf 1))))
;=> ("(#<leaf>)" "#(struct:leaf 1)")

(let ()
  (struct p (x y) #:transparent)
  (list (struct-copy p (p 1 2) (y 3)) (equal? (box '(1)) (box '(1))) (equal? (box 1) (box 2))
        (hash-count (hash-set (for/hash ((i 2)) (values i i)) 5 6))))
;=> (#(struct:p 1 3) #t #f 3)

(with-handlers ((exn:fail? (lambda (e) (regexp-match? #rx"index is out of range" (exn-message e)))))
  (vector-ref (vector 1) 1))
;=> #t

#lang racket
(require mzlib/pretty)
(with-output-to-string (lambda () (pretty-print '(a))))
;=> "(a)\n"

#lang racket
(define y 7)
(define (f x [y y] [z (+ x y)] . more) (list x y z more))
(list (f 1) (f 1 2) (f 1 2 #f 4))
;=> ((1 7 8 ()) (1 2 3 ()) (1 2 #f (4)))

#lang racket
(define (f [x 1]) x)
(list (f) (with-handlers ((exn:fail:contract:arity? (const 'too-many))) (f 1 2)))
;=> (1 too-many)
