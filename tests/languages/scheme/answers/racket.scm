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
