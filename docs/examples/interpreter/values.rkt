#lang eopl
(require "syntax.rkt")
(provide (all-defined-out))

(define-datatype expval expval?
  (num-val (n number?))
  (fun-val (var symbol?) (body term?) (saved environment?)))

(define (expval->num val)
  (cases expval val
    (num-val (n) n)
    (else (eopl:error 'expval->num "Not a number: ~s" val))))

(define-datatype environment environment?
  (empty-env)
  (extend-env (vars (list-of symbol?)) (vals (list-of expval?)) (saved environment?)))

(define (apply-env env var)
  (cases environment env
    (empty-env () (eopl:error 'apply-env "~s is not bound" var))
    (extend-env (vars vals saved)
      (let ([found (assq var (map cons vars vals))])
        (if found (cdr found) (apply-env saved var))))))
