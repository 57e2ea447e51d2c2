;; The answers are MIT Scheme's, with a digit on each side of a decimal point.
;; Where it signals an error, the kind is model-labelled.

(list (append)
      (append '(1))
      (append '() '())
      (append '(1) 2)
      (append '() 'a)
      (append '(1 2) '(3) '() '(4 . 5)))
;=> (() (1) () (1 . 2) a (1 2 3 4 . 5))

(let* ((a '(1)) (b '(2)) (c (append a b))) (list (eq? c a) (eq? (cdr c) b)))
;=> (#f #t)

(let ((a (list 1)) (b (list 2))) (append! a '() b) a)
;=> (1 2)

(list (list? '(1 . 2))
      (list? '())
      (pair? '())
      (null? '())
      (length '(1 (2 3)))
      (reverse '(1 (2 3) 4)))
;=> (#f #t #f #t 2 (4 (2 3) 1))

(list (caar '((1) 2)) (cdar '((1 3) 2)) (cadddr '(1 2 3 4)) (cddddr '(1 2 3 4 5)) (caadr '(1 (2))))
;=> (1 (3) 4 (5) 2)

(list (first '(1 2 3))
      (third '(1 2 3))
      (last '(1 2 3))
      (except-last-pair '(1 2 3))
      (last-pair '(1 2 . 3)))
;=> (1 3 3 (1 2) (2 . 3))

(list (list-head '(1 2 3) 0)
      (list-tail '(1 2 3) 3)
      (sublist '(1 2 3) 1 1)
      (list-copy '(1 2 . 3))
      (make-list 2 'x))
;=> (() () () (1 2 . 3) (x x))

(list (iota 3) (iota 3 1) (iota 3 0 2) (iota 0) (iota 2 1/2) (make-initialized-list 3 -))
;=> ((0 1 2) (1 2 3) (0 2 4) () (1/2 3/2) (0 -1 -2))

(list (assq 'b '((a 1) (b 2))) (assv 2 '((1 . a))) (assoc '(1) '(((1) . x))) (assoc 2. '((2 . a)) =) (member 2. '(1 2 3) =))
;=> ((b 2) #f ((1) . x) (2 . a) (2 3))

(list (del-assq 'a '((a . 1) (b . 2))) (del-assoc "a" '(("a" . 1))) (alist-copy '((a . 1))))
;=> (((b . 2)) () ((a . 1)))

(list (remove odd? '(1 2 3 4))
      (delete 3 '(3 1 3))
      (delete-duplicates '(1 2 1 3 2))
      (filter pair? '(1 (2) ())))
;=> ((2 4) (1) (1 2 3) ((2)))

(list (reduce - 0 '(1 2 3 4))
      (reduce-left - 0 '(1 2 3 4))
      (reduce-right - 0 '(1 2 3 4))
      (reduce max 0 '())
      (reduce + 9 '(1)))
;=> (2 -8 -2 0 1)

(list (fold cons '() '(1 2 3))
      (fold-left list '() '(1 2))
      (fold-right list '() '(1 2))
      (fold-left list 0 '(1 2) '(a b))
      (fold cons* '() '(a b) '(1 2)))
;=> ((3 2 1) ((() 1) 2) (1 (2 ())) ((0 1 a) 2 b) (b 2 a 1))

(list (append-map (lambda (x) (list x x)) '(1 2))
      (filter-map (lambda (x) (and (odd? x) (* x x))) '(1 2 3))
      (map + '(1 2) '(1))
      (map car '()))
;=> ((1 1 2 2) (1 9) (2) ())

(list (any odd? '(2 3))
      (any odd? '())
      (every odd? '())
      (every (lambda (x) x) '(1 2))
      (any + '(1) '(2))
      (count even? '(1 2 4)))
;=> (#t #f #t 2 3 2)

(list (find even? '(1 2 4))
      (find even? '(1))
      (find-tail even? '(1 2 3))
      (list-index even? '(1 3 4)))
;=> (2 #f (2 3) 2)

(call-with-values (lambda () (partition even? '(1 2 3 4))) list)
;=> ((2 4) (1 3))

(list (take '(1 2 3) 2)
      (drop '(1 2 3) 2)
      (append-reverse '(2 1) '(3))
      (concatenate '((1) (2 3)))
      (zip '(1 2) '(a b)))
;=> ((1 2) (3) (1 2 3) (1 2 3) ((1 a) (2 b)))

(list (sort '() <)
      (sort '(5 3 8 1 9 2) (lambda (a b) (> a b)))
      (sort (vector 3 1 2) <)
      (sort '("b" "a") string<?))
;=> (() (9 8 5 3 2 1) #(1 2 3) ("a" "b"))

(sort '((1 a) (0 b) (1 c) (0 d) (1 e)) (lambda (a b) (< (car a) (car b))))
;=> ((0 b) (0 d) (1 a) (1 c) (1 e))

(let ((v (vector 3 1 2))) (sort! v (lambda (a b) (< a b))) v)
;=> #(1 2 3)

(list (eq? '() '()) (eq? 'a 'a) (eqv? 1/2 1/2) (eqv? 0. -0.) (eq? (list 1) (list 1)) (eqv? "" "a") (eqv? #\a #\a) (eq? car car) (eqv? 100000000000000000000 100000000000000000000))
;=> (#t #t #t #f #f #f #t #t #t)

(list (equal? '(1 #(2 "x")) (list 1 (vector 2 "x"))) (equal? 1 1.) (equal? '(1 2) '(1 2 3)) (equal? #(1) #(1 2)) (equal? "a" "b"))
;=> (#t #f #f #f #f)

(list (boolean? '())
      (boolean=? #t #t)
      (procedure? car)
      (procedure? 'car)
      (procedure? (lambda () 1))
      (symbol? "a")
      (not '()))
;=> (#f #t #t #f #t #f #f)

(let ((p (list 1 2))) (set-car! p p) p)
;=> #0=(#0# 2)

(let ((a (list 1))) (list a a))
;=> ((1) (1))

(list '(1 . (2 . (3))) '(1 . (2 . 3)) '(() . ()) ''a '(quote) '`(a ,b ,@c))
;=> ((1 2 3) (1 2 . 3) (()) (quote a) (quote) (quasiquote (a (unquote b) (unquote-splicing c))))

(length '(1 . 2))
;error type

(list-ref '(1 2) 2)
;error type

(list-tail '(1) 2)
;error type

(list-head '(1) 2)
;error type

(cadr '(1))
;error type

(map car 5)
;error type

(assq 'a '(1))
;error type

(apply + 1)
;error type

(first '())
;error type

(list (take-while even? '(2 4 5 6)) (drop-while even? '(2 4 5 6)))
;=> ((2 4) (5 6))
