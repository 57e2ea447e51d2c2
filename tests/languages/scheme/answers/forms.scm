;; The answers are MIT Scheme's, with a digit on each side of a decimal point.
;; Where it signals an error, the kind is model-labelled.

(define ((adder a) b) (+ a b))
((adder 1) 2)
;=> 3

(define (((f a) . b) c) (list a b c))
(((f 1) 2 3) 4)
;=> (1 (2 3) 4)

(define (f . all) all)
(list (f) (f 1 2))
;=> (() (1 2))

(define (f) (define a 1) (define (g) (+ a b)) (define b 2) (g))
(f)
;=> 3

(define (f) (begin (define a 1) (define b 2)) (+ a b))
(f)
;=> 3

(define x 1)
(define (f) (define x 2) x)
(list (f) x)
;=> (2 1)

(list (cond (#f 1) (2)) (cond ((+ 1 1) => -)) (cond (else 1 2)) (cond ((= 1 2) 'a) ((= 1 1) 'b 'c)))
;=> (2 -2 2 c)

(list (case 'x ((a) 1) ((x y) 2)) (case 2. ((2) 'exact) (else 'other)) (case #\a ((#\a) 1)) (case '() ((()) 'nil)))
;=> (2 other 1 nil)

(list (when (< 1 2) 'a 'b)
      (unless (> 1 2) 'c)
      (and 1 #f (car '()))
      (or #f #f)
      (or 1 (car '()))
      (and 5)
      (begin 1))
;=> (b c #f #f 1 5 1)

(let ((x 1)) (let* ((x (+ x 1)) (x (* x 10))) x))
;=> 20

(list (let () 1) (let* () 2) (letrec () 3) (letrec* ((a 1) (b (+ a 1))) b))
;=> (1 2 3 2)

(define loop 5)
(let loop ((n loop)) (if (> n 6) n (loop (+ n 1))))
;=> 7

(do ((v (make-vector 3)) (i 0 (+ i 1))) ((= i 3) v) (vector-set! v i (* i i)))
;=> #(0 1 4)

(map (lambda (p) (p)) (do ((i 0 (+ i 1)) (ps '() (cons (lambda () i) ps))) ((= i 3) ps)))
;=> (2 1 0)

(do ((i 0 (+ i 1))
     (all '() (append all (do ((j 0 (+ j 1)) (row '() (cons (list i j) row))) ((= j 2) row)))))
  ((= i 2) all))
;=> ((0 1) (0 0) (1 1) (1 0))

(let ((if list) (list 5)) (if 1 2 list))
;=> (1 2 5)

(let ((else #f)) (cond (else 1) (#t 2)))
;=> 2

(let ((let 1) (if 2) (begin 3)) (do ((i 0 (+ i 1))) ((= i 2) (list let if begin))))
;=> (1 2 3)

(define (quote x) (* x 2))
'4
;=> 8

(define (when a b) (+ a b))
(when 1 2)
;=> 3

(let ((list 1) (append 2) (cons 3)) `(,list ,@'(a) ,append . ,cons))
;=> (1 a 2 . 3)

(list `a `(1 ,@'()) `(,@'(1 2) . 3) `(1 . ,(+ 1 1)) `,(+ 1 2) `#(a ,@'(1 2)) `((,1) b) `(,@'(1) ,@'(2)))
;=> (a (1) (1 2 . 3) (1 . 2) 3 #(a 1 2) ((1) b) (1 2))

`(a `(b ,(c ,(+ 1 2))))
;=> (a (quasiquote (b (unquote (c 3)))))

(list 1 #;2 #;(3 #;4) 5 #| a #| nested |# b |# 6)
;=> (1 5 6)

(define x 1)
(define (get) x)
(list (fluid-let ((x 2)) (get)) (get))
;=> (2 1)

(list (receive (a . b) (values 1 2 3) (list a b))
      (let-values (((a b) (values 1 2)) ((c) (values 3))) (list a b c))
      (call-with-values values list))
;=> ((1 (2 3)) (1 2 3) ())

(define a 'outer)
(list (let-values (((a) (values 1)) ((b) (values a))) b)
      (let*-values (((a) (values 1)) ((b) (values a))) b))
;=> (outer 1)

(define-values (q r) (values 7 2))
(list q r)
;=> (7 2)

(define-record-type <pare> (kons y x) pare? (x kar set-kar!) (y kdr))
(define p (kons 1 2))
(set-kar! p 3)
(list (kar p) (kdr p) (pare? p) (pare? '(1)) (vector? 1) (equal? (kons 1 2) (kons 1 2)))
;=> (3 1 #t #f #f #f)

((named-lambda (f x) (* x 2)) 4)
;=> 8

(define (abs x) 'mine)
(list (abs -1) (map abs '(1)) (magnitude -1))
;=> (mine (mine) 1)

(define (f x) (+ x 1))
(define a (f 1))
(define + -)
(list a (f 1))
;=> (2 0)

(letrec ((a b) (b 1)) a)
;error unbound

(let ((x 1 2)) x)
;error syntax

(lambda (x x) x)
;error syntax

((lambda (a b . c) a) 1)
;error arity

(define-record-type a (make-a x) a? (x a-x))
(a-x 5)
;error type
