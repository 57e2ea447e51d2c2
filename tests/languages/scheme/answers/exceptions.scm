;; The answers are Racket's, under #lang racket.
;; Where it signals an error, the kind is model-labelled.

(+ 1 (with-handlers ([number? (lambda (n) (* 2 n))]) (+ 100 (raise 20))))
;=> 41

(with-handlers ([symbol? (lambda (s) 'outer)])
  (with-handlers ([number? (lambda (n) 'first)] [string? (lambda (s) 'second)]) (raise 'a)))
;=> outer

(with-handlers ([number? (lambda (n) (list 'outer n))])
  (with-handlers ([number? (lambda (n) (raise (+ n 1)))]) (define k 1) (raise k)))
;=> (outer 2)

(with-handlers ([not list]) (raise #f))
;=> (#f)

(define (kinds thunk)
  (with-handlers ([exn? (lambda (e)
                          (map (lambda (is?) (is? e))
                               (list exn:fail? exn:fail:contract? exn:fail:contract:arity?
                                     exn:fail:contract:divide-by-zero? exn:fail:contract:variable?
                                     exn:fail:user?)))])
    (thunk)))
(map kinds (list (lambda () (error "x")) (lambda () (car 1)) (lambda () (kinds)) (lambda () (/ 1 0))
                 (lambda () nowhere) (lambda () (5)) (lambda () (raise-user-error 'f "x"))))
;=> ((#t #f #f #f #f #f) (#t #t #f #f #f #f) (#t #t #t #f #f #f) (#t #t #f #t #f #f) (#t #t #f #f #t #f) (#t #t #f #f #f #f) (#t #f #f #f #f #t))

(define (message thunk) (with-handlers ([exn:fail? exn-message]) (thunk)))
(map message (list (lambda () (error 'f "got ~s~%" "a")) (lambda () (error "no" 'a "b" '(1)))
                   (lambda () (error 'alone)) (lambda () (/ 1 0))
                   (lambda () (raise-argument-error 'f "number?" 'a))
                   (lambda () (raise (make-exn:fail "mine" (current-continuation-marks))))))
;=> ("f: got \"a\"\n" "no 'a \"b\" '(1)" "error: alone" "/: division by zero" "f: contract violation\n  expected: number?\n  given: 'a" "mine")

(define (says? pattern thunk)
  (with-handlers ([exn? (lambda (e) (regexp-match? pattern (exn-message e)))]) (thunk)))
(list (says? #rx"^car: contract violation" (lambda () (car 1)))
      (says? #rx"^says.: arity mismatch" (lambda () (says?)))
      (says? #rx"^application: not a procedure" (lambda () (5)))
      (says? #rx"^nowhere: undefined" (lambda () nowhere)))
;=> (#t #t #t #t)

(define log '())
(define (note x) (set! log (cons x log)))
(with-handlers ([(lambda (e) (note 'test) #t) (lambda (e) (note 'handler))])
  (dynamic-wind (lambda () (note 'in))
                (lambda () (dynamic-wind void (lambda () (car '())) (lambda () (note 'inner))))
                (lambda () (note 'outer))))
(reverse log)
;=> (in inner outer test handler)

(with-handlers ([symbol? list]) (dynamic-wind void (lambda () (raise 'a)) (lambda () (raise 'b))))
;=> (b)

(let ([k #f] [n 0])
  (let ([r (with-handlers ([number? -]) (call/cc (lambda (c) (set! k c))) (if (= n 0) 0 (raise n)))])
    (set! n (+ n 1))
    (if (< n 3) (k 0) r)))
;=> -2

(call/cc (lambda (k) (with-handlers ([void list]) (k 1))))
(car 2)
;error type

(with-handlers ([number? list]) (/ 1 0))
;error division-by-zero

(with-handlers ([exn? raise]) nowhere)
;error unbound

(raise 'boom)
;error user

(with-handlers ([void list]) (map (lambda (x) (if (= x 2) (raise x) x)) '(1 2 3)))
;=> (2)

(define p (make-parameter 1))
(define (peek) (p))
(list (peek) (parameterize ([p 2]) (p (+ 1 (p))) (peek)) (peek))
;=> (1 3 1)

(define p (make-parameter 1 (lambda (n) (* 10 n))))
(define q (make-parameter 0))
(list (p) (parameterize ([q (p)] [p 2]) (list (p) (q))) (begin (p 3) (p)))
;=> (1 (20 1) 30)

(define p (make-parameter 'outside))
(list (with-handlers ([void (lambda (e) (p))]) (parameterize ([p 'inside]) (raise 1)))
      (call/cc (lambda (k) (parameterize ([p 'inside]) (k (p)))))
      (p))
;=> (outside inside outside)

(let ([p (make-parameter 0)] [k #f] [seen '()])
  (parameterize ([p 1]) (call/cc (lambda (c) (set! k c))) (set! seen (cons (p) seen)))
  (set! seen (cons (p) seen))
  (if (< (length seen) 4) (k 0) seen))
;=> (0 1 0 1)

(parameterize ([car 1]) 2)
;error type
