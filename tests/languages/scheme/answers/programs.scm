;; The answers are MIT Scheme's, with a digit on each side of a decimal point.
;; Where it signals an error, the kind is model-labelled.

(define (improve g x) (/ (+ g (/ x g)) 2))
(define (good? g x) (< (abs (- (square g) x)) .001))
(define (try g x) (if (good? g x) g (try (improve g x) x)))
(list (try 1. 9) (try 1 2))
;=> (3.00009155413138 577/408)

(define (ways n coins)
  (cond ((= n 0) 1)
        ((or (< n 0) (null? coins)) 0)
        (else (+ (ways n (cdr coins)) (ways (- n (car coins)) coins)))))
(ways 50 '(50 25 10 5 1))
;=> 50

(define (expmod b e m)
  (cond ((= e 0) 1)
        ((even? e) (remainder (square (expmod b (/ e 2) m)) m))
        (else (remainder (* b (expmod b (- e 1) m)) m))))
(define (fermat? n) (let ((a (+ 1 (random (- n 1))))) (= (expmod a n n) a)))
(list (fermat? 1000003) (expmod 2 1000 1009))
;=> (#t 942)

(define (fixed f g) (let ((n (f g))) (if (< (abs (- n g)) .00001) n (fixed f n))))
(list (fixed cos 1.) (fixed (lambda (x) (/ (log 1000) (log x))) 2.))
;=> (0.7390822985224024 4.555532270803653)

(define (sum f a next b) (if (> a b) 0 (+ (f a) (sum f (next a) next b))))
(* 8 (sum (lambda (x) (/ 1. (* x (+ x 2)))) 1 (lambda (x) (+ x 4)) 1000))
;=> 3.139592655589783

(define (cons a b) (lambda (m) (m a b)))
(define (car z) (z (lambda (a b) a)))
(list (car (cons 1 2)) (map - '(1 2)))
;=> (1 (-1 -2))

(define (flatmap f s) (fold-right append '() (map f s)))
(define (perms s)
  (if (null? s) '(()) (flatmap (lambda (x) (map (lambda (p) (cons x p)) (perms (delete x s)))) s)))
(perms '(1 2 3))
;=> ((1 2 3) (1 3 2) (2 1 3) (2 3 1) (3 1 2) (3 2 1))

(define (safe? q qs d)
  (or (null? qs) (and (not (memv (- q (car qs)) (list 0 d (- d)))) (safe? q (cdr qs) (+ d 1)))))
(define (queens k)
  (if (= k 0)
      '(())
      (append-map (lambda (qs)
                    (filter-map (lambda (q) (and (safe? q qs 1) (cons q qs))) (iota 6 1)))
                  (queens (- k 1)))))
(queens 6)
;=> ((5 3 1 6 4 2) (4 1 5 2 6 3) (3 6 2 5 1 4) (2 4 6 1 3 5))

(define (d e x)
  (cond ((number? e) 0)
        ((symbol? e) (if (eq? e x) 1 0))
        ((eq? (car e) '+) `(+ ,@(map (lambda (t) (d t x)) (cdr e))))
        (else `(+ (* ,(cadr e) ,(d (caddr e) x)) (* ,(d (cadr e) x) ,(caddr e))))))
(d '(* x (+ x 3)) 'x)
;=> (+ (* x (+ 1 0)) (* 1 (+ x 3)))

(define (account b)
  (lambda (m)
    (cond ((eq? m 'take) (lambda (n) (if (>= b n) (begin (set! b (- b n)) b) "Too little")))
          (else (error "Unknown" m)))))
(define a (account 100))
(define x ((a 'take) 60))
(list x ((a 'take) 60))
;=> (40 "Too little")

(define q (cons '() '()))
(define (add! x)
  (let ((p (list x))) (if (null? (car q)) (set-car! q p) (set-cdr! (cdr q) p)) (set-cdr! q p)))
(add! 'a)
(add! 'b)
q
;=> ((a b) b)

(define table (list '*table*))
(define (put k v)
  (let ((r (assoc k (cdr table))))
    (if r (set-cdr! r v) (set-cdr! table (cons (cons k v) (cdr table))))))
(put '(a b) 1)
(put 'c 2)
(put '(a b) 3)
table
;=> (*table* (c . 2) ((a b) . 3))

(define (from n) (cons-stream n (from (+ n 1))))
(define (sieve s)
  (cons-stream (stream-car s)
               (sieve (stream-filter
                        (lambda (x) (> (remainder x (stream-car s)) 0)) (stream-cdr s)))))
(stream-ref (sieve (from 2)) 20)
;=> 73

(define fibs (cons-stream 0 (cons-stream 1 (stream-map + fibs (stream-cdr fibs)))))
(stream-ref fibs 100)
;=> 354224848179261915075

(define (stream-cdr s) (force (cdr s)))
(define ones (cons-stream 1 ones))
(car (stream-cdr ones))
;=> 1

(define (flip l)
  (let loop ((x l) (y '())) (if (null? x) y (let ((t (cdr x))) (set-cdr! x y) (loop t x)))))
(define v (list 'a 'b 'c))
(define w (flip v))
(list v w)
;=> ((a) (c b a))

(((lambda (f) ((lambda (x) (x x)) (lambda (x) (f (lambda (n) ((x x) n))))))
  (lambda (f) (lambda (n) (if (= n 0) 1 (* n (f (- n 1)))))))
 20)
;=> 2432902008176640000
