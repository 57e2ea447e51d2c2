#lang eopl
(require "syntax.rkt" "values.rkt")
(provide run)

(define (run text) (value-of (parse text) (empty-env)))

(define (value-of exp env)
  (define (values-of exps) (map (lambda (exp) (value-of exp env)) exps))
  (cases term exp
    (const-exp (n) (num-val n))
    (var-exp (var) (apply-env env var))
    (sum-exp (exps) (num-val (apply + (map expval->num (values-of exps)))))
    (with-exp (vars exps body) (value-of body (extend-env vars (values-of exps) env)))
    (fun-exp (var body) (fun-val var body env))
    (call-exp (rator rand)
      (cases expval (value-of rator env)
        (fun-val (var body saved)
          (value-of body (extend-env (list var) (values-of (list rand)) saved)))
        (else (eopl:error 'value-of "Not a function: ~s" rator))))))
