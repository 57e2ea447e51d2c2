(define (make-counter)
  (let ((n 0))
    (lambda () (set! n (+ n 1)) n)))
(define c (make-counter))
(define (loop k)
  (if (= k 0) (c) (begin (c) (loop (- k 1)))))

(display (loop 300000))
