;; The answers are MIT Scheme's, with a digit on each side of a decimal point.
;; Where it signals an error, the kind is model-labelled.

(list (call/cc (lambda (k) 1)) (call/cc (lambda (k) (+ 1 (k 2)))))
;=> (1 2)

(let ((k #f) (n 0)) (call/cc (lambda (c) (set! k c))) (set! n (+ n 1)) (if (< n 3) (k #f) n))
;=> 3

(let ((k #f) (seen '()))
  (let ((r (map (lambda (x) (call/cc (lambda (c) (if (= x 2) (set! k c)) x))) '(1 2 3))))
    (set! seen (cons r seen))
    (if (null? (cdr seen)) (k 20) seen)))
;=> ((1 20 3) (1 2 3))

(let ((path '()) (c #f))
  (define (add s) (set! path (cons s path)))
  (dynamic-wind (lambda () (add 'in))
                (lambda () (add (call/cc (lambda (k) (set! c k) 'one))))
                (lambda () (add 'out)))
  (if (< (length path) 4) (c 'two) (reverse path)))
;=> (in one out in two out)

(let ((path '()))
  (define (add s) (lambda () (set! path (cons s path))))
  (call/cc (lambda (k)
             (dynamic-wind (add 1)
                           (lambda () (dynamic-wind (add 2) (lambda () (k 0)) (add 3)))
                           (add 4))))
  (reverse path))
;=> (1 2 3 4)

(list (eval '(+ 1 2) system-global-environment)
      (eval (list 'if #f 1 ''b) user-initial-environment)
      ((eval '(lambda (x) (* x x)) system-global-environment) 3)
      (eval (list + 1 2) system-global-environment))
;=> (3 b 9 3)

(list (apply max '(1 2)) (apply apply (list + '(1 2))) (apply (lambda x x) 1 '()))
;=> (2 3 (1))

(define (ints n) (cons-stream n (ints (+ n 1))))
(list (stream-ref (ints 0) 100)
      (stream-head (ints 0) 3)
      (stream-head (stream-map + (ints 0) (ints 10)) 2)
      (stream-car (stream-filter odd? (ints 10)))
      (stream-car (stream-tail (ints 0) 5)))
;=> (100 (0 1 2) (10 12) 11 5)

(list (stream->list (stream-append (stream 1 2) the-empty-stream (stream 3)))
      (stream-pair? (stream 1))
      (stream-pair? '(1))
      (stream-null? the-empty-stream)
      (empty-stream? (stream))
      (stream->list (list->stream '(a b))))
;=> ((1 2 3) #t #f #t #t (a b))

(define (ints n) (cons-stream n (ints (+ n 1))))
(stream-head (ints 0) 3)
;=> (0 1 2)

(define s (cons-stream 1 (cons-stream 2 (car '()))))
(stream-cdr s)
s
;=> {1 2 ...}

(define count 0)
(define p (delay (begin (set! count (+ count 1)) (if (> count 5) count (force p)))))
(list (force p) (force p) (force (make-promise 3)))
;=> (6 6 3)

(stream-car '())
;error type

(assert (= 1 2))
;error user

(list (guard (e ((symbol? e) (list 'got e))) (raise 'x))
      (guard (e (else 'outer)) (guard (e ((string? e) 'inner)) (raise 1))))
;=> ((got x) outer)
