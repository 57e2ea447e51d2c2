;; Racket's checks and tests. A check that fails inside a test ends that test, which reports it.
;; Anywhere else it reports itself. Either way the program goes on.

(provide test-case test-begin test-suite define-test-suite
         define-check define-simple-check define-binary-check check-match with-check-info
         define/provide-test-suite before after around)
(provide check check-equal? check-expect check-eq? check-eqv? check-not-equal? check-not-eq?
         check-not-eqv? check-true check-false check-not-false check-pred check-= check-within
         check-exn check-not-exn check-regexp-match fail-check fail run-tests test-suite?)

(define (raised? outcome) (sealed? 'raised outcome))

;; `raised` is sealed, or #f if all went well.
(define (conclude raised title)
  (cond ((testing?) (when raised (raise (unseal raised))))
        (raised (report (unseal raised) title))
        (else (passed))))

;;; Checks

;; `judge` gives #f if the check holds, and otherwise what is wrong: words, or something raised.
(define ((checker name count judge) . arguments)
  (unless (<= count (length arguments) (+ count 1))
    (count-error name count (+ count 1) (length arguments)))
  (let* ((fault (apply judge (list-head arguments count)))
         (note (find identity (list-tail arguments count)))
         (ending (if note (~a " (" note ")") "")))
    (conclude (if (string? fault)
                  (seal 'raised (failure (~a name ": " fault ending)))
                  fault)
              #f)))

(define-syntax-rule (define-judged (name parameter ...) body ...)
  (define name (checker 'name (length '(parameter ...)) (lambda (parameter ...) body ...))))

(define (unless-so holds expected actual)
  (and (not holds) (format "expected ~a, but got ~a" expected (brief actual))))

(define ((like same?) actual expected) (unless-so (same? actual expected) (brief expected) actual))

(define ((unlike same?) actual other)
  (unless-so (not (same? actual other)) (~a "anything but " (brief other)) actual))

(define check-equal? (checker 'check-equal? 2 (like equal?)))
(define check-expect (checker 'check-expect 2 (like equal?)))
(define check-eq? (checker 'check-eq? 2 (like eq?)))
(define check-eqv? (checker 'check-eqv? 2 (like eqv?)))
(define check-not-equal? (checker 'check-not-equal? 2 (unlike equal?)))
(define check-not-eq? (checker 'check-not-eq? 2 (unlike eq?)))
(define check-not-eqv? (checker 'check-not-eqv? 2 (unlike eqv?)))
(define-judged (check-true actual) ((like eq?) actual #t))
(define-judged (check-false actual) ((like eq?) actual #f))
(define-judged (check-not-false actual) ((unlike eq?) actual #f))

(define fail (checker 'fail 0 (lambda () "it was reached")))

(define-judged (check same? actual expected)
  (unless-so (call same? actual expected) (~a (brief expected) " by " (brief same?)) actual))

(define-judged (check-pred test actual)
  (unless-so (call test actual) (~a "a value that passes " (brief test)) actual))

(define-judged (check-regexp-match pattern text)
  (unless-so (regexp-match? pattern text) (~a "a match for " (brief pattern)) text))

(define (near? a b margin)
  (cond ((and (number? a) (number? b)) (<= (abs (- a b)) margin))
        ((and (pair? a) (pair? b))
         (and (near? (car a) (car b) margin) (near? (cdr a) (cdr b) margin)))
        ((and (vector? a) (vector? b)) (near? (vector->list a) (vector->list b) margin))
        (else (equal? a b))))

(define (within actual expected margin)
  (unless-so (near? actual expected margin) (~a (brief expected) " within " (brief margin)) actual))

(define check-= (checker 'check-= 3 within))
(define check-within (checker 'check-within 3 within))

(define (described raised) (brief (if (exn? raised) (exn-message raised) raised)))

(define (try thunk)
  (if (procedure? thunk)
      (attempt thunk)
      (type-error (~a "expected a (lambda () ...), but was given " (brief thunk)))))

(define-judged (check-exn test thunk)
  (let ((outcome (try thunk)))
    (if (raised? outcome)
        (let ((raised (unseal outcome)))
          (and (not (if (regexp? test)
                        (and (exn:fail? raised) (regexp-match? test (exn-message raised)))
                        (call test raised)))
               (format "expected an exception that fits ~a, but got ~a"
                       (brief test) (described raised))))
        (unless-so #f "an exception" outcome))))

(define-judged (check-not-exn thunk)
  (let ((outcome (try thunk)))
    (and (raised? outcome) (~a "expected no exception, but got " (described (unseal outcome))))))

(define-syntax check-match
  (syntax-rules ()
    ((_ exp pattern) (check-match exp pattern #t))
    ((_ exp pattern test)
     (unseen (matched (code () (match exp (pattern #:when test #f) (other (list other))))
                      'pattern)))))

(define (matched find-misfit pattern)
  (let ((outcome (attempt find-misfit)))
    ((checker 'check-match 0
              (lambda ()
                (if (pair? outcome) (unless-so #f (brief pattern) (car outcome)) outcome))))))

;;; The user's own checks

(define (fail-check . message)
  (raise (failure (if (null? message) "the check failed" (~a (car message))))))

(define (own-check name count body needs-true?)
  (define (judge . arguments)
    (let ((outcome (apply attempt body arguments)))
      (cond ((not (raised? outcome))
             (and needs-true?
                  (not outcome)
                  (~a "it fails for " (string-join (map brief arguments) " and "))))
            ((failure? (unseal outcome)) (exn-message (unseal outcome)))
            (else outcome))))
  (check-procedure name (checker name count judge)))

(define-syntax-rule (new-check name (parameter ...) needs-true? . body)
  (unseen (own-check 'name (length '(parameter ...)) (code (parameter ...) . body) needs-true?)))

(define-syntax-rule (define-check (name parameter ...) body more ...)
  (define name (new-check name (parameter ...) #f body more ...)))

(define-syntax-rule (define-simple-check (name parameter ...) body more ...)
  (define name (new-check name (parameter ...) #t body more ...)))

(define-syntax define-binary-check
  (syntax-rules ()
    ((_ (name actual expected) body more ...)
     (define-simple-check (name actual expected) body more ...))
    ((_ (name same? actual expected))
     (define-simple-check (name actual expected) (same? actual expected)))))

(define-syntax-rule (with-check-info (info ...) body more ...) (let () body more ...))

;;; Tests

(define (run-test title body)
  (let ((outcome (attempt body)))
    (if (raised? outcome) (conclude outcome title) (begin (conclude #f title) outcome))))

(define-syntax test-case
  (syntax-rules ()
    ((_ title) (test-case title (void)))
    ((_ title body ...) (unseen (run-test ((code () title)) (code () body ...))))))

(define-syntax-rule (test-begin body ...) (test-case #f body ...))

(define-syntax-rule (before first body ...) (let () first body ...))
(define-syntax-rule (after body ... last) (around (void) body ... last))
(define-syntax-rule (around first body ... last)
  (dynamic-wind (lambda () first) (lambda () body ...) (lambda () last)))

;;; A suite is the code of its tests, which waits for run-tests. A test may be another suite.

(define-syntax test-suite
  (syntax-rules (#:before #:after)
    ((_ title #:before first #:after last test ...) (test-suite title (first) test ... (last)))
    ((_ title #:before first test ...) (test-suite title (first) test ...))
    ((_ title #:after last test ...) (test-suite title test ... (last)))
    ((_ title test ...) (unseen (seal 'test-suite (list (code () test) ...))))))

(define-syntax-rule (define/provide-test-suite name test ...)
  (begin (provide name) (define-test-suite name test ...)))
(define-syntax-rule (define-test-suite name test ...) (define name (test-suite 'name test ...)))
(define (test-suite? value) (sealed? 'test-suite value))

(define (run-suite suite)
  (when (test-suite? suite) (for-each (lambda (test) (run-suite (test))) (unseal suite))))

(define (run-tests suite . verbosity)
  (unless (test-suite? suite)
    (type-error (~a "expected a test suite, but was given " (brief suite))))
  (let ((before (counts)))
    (run-suite suite)
    (let* ((counted (map - (counts) before))
           (unsuccessful (apply + (cdr counted))))
      (unless (equal? verbosity '(quiet))
        (apply printf "~a success(es) ~a failure(s) ~a error(s) ~a test(s) run~%"
               (append counted (list (apply + counted)))))
      unsuccessful)))
