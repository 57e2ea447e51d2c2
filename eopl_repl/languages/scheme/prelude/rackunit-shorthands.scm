;; The tests that hold one check, such as test-equal?. The check is called in the user's run, so it
;; must be the built-in that the user's own text would name. In rackunit.scm, its name would mean
;; the closure behind that built-in, whose frames would then appear among the user's.

(provide test-equal? test-eq? test-eqv? test-= test-true test-false test-not-false test-pred
         test-check test-exn test-not-exn)
(provide)

(define-syntax-rule (define-tests (test check) ...)
  (begin (define-syntax-rule (test title operand (... ...))
           (test-case title (check operand (... ...))))
         ...))

(define-tests (test-equal? check-equal?) (test-eq? check-eq?) (test-eqv? check-eqv?)
  (test-= check-=) (test-true check-true) (test-false check-false)
  (test-not-false check-not-false) (test-pred check-pred) (test-check check)
  (test-exn check-exn) (test-not-exn check-not-exn))
