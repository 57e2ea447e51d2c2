(define counter
  (let ((count 0))
    (lambda () (set! count (+ 1 count)) count)))
(counter)
(counter)
