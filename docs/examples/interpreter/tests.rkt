#lang racket
(require rackunit "interp.rkt" (only-in "values.rkt" num-val))

(define-syntax-rule (check-runs [text n] ...)
  (begin (check-equal? (run text) (num-val n) text) ...))

(test-case "values"
  (check-runs ["sum[]  # of nothing" 0]
              ["with x = 1 do with x = 2 y = x do sum[x, y]" 3]
              ["with x = 1 do with f = fun y -> sum[x, y] x = 10 do (f x)" 11]))

(test-case "errors"
  (check-exn #rx"y is not bound" (lambda () (run "with x = 1 do y")))
  (check-exn #rx"^parsing" (lambda () (run "sum[1 2]")))
  (for ([text '("(1 2)" "sum[fun x -> x]")])
    (check-exn exn:fail? (lambda () (run text)))))

(displayln "Done.")
