;; Racket's smaller forms, and the guard of R7RS.

(provide let/cc let/ec case-lambda begin0 thunk thunk* guard parameterize* trace-define struct-copy)
(provide)

(define-syntax-rule (let/cc k body more ...) (call/cc (lambda (k) body more ...)))
(define-syntax-rule (let/ec k body more ...) (call/ec (lambda (k) body more ...)))

(define-syntax-rule (begin0 first more ...)
  (call-with-values (lambda () first) (lambda results more ... (apply values results))))

(define-syntax-rule (thunk body more ...) (lambda () body more ...))
(define-syntax-rule (thunk* body more ...) (lambda ignored body more ...))

(define-syntax-rule (trace-define (name . parameters) body more ...)
  (begin (define (name . parameters) body more ...) (trace name)))

(define-syntax-rule (struct-copy name exp (field new) ...)
  (unseen (changed-struct name ((code () exp)) (list (cons 'field ((code () new))) ...))))

(define-syntax parameterize*
  (syntax-rules ()
    ((_ () body more ...) (let () body more ...))
    ((_ (row rows ...) body more ...)
     (parameterize (row) (parameterize* (rows ...) body more ...)))))

(define-syntax guard
  (syntax-rules (else)
    ((_ (x clause ... (else . last)) body more ...)
     (with-handlers ((always? (lambda (x) (cond clause ... (else . last))))) body more ...))
    ((_ (x clause ...) body more ...) (guard (x clause ... (else (raise x))) body more ...))))

(define-syntax-rule (case-lambda (parameters body more ...) ...)
  (lambda arguments (case-lambda-call arguments (parameters body more ...) ...)))

(define-syntax-rule (case-lambda-call arguments clause ...)
  (unseen (by-count arguments (list (counted . clause) ...))))

;; A clause is its number of required parameters, whether it takes more, and its code.
(define-syntax counted
  (syntax-rules ()
    ((_ (x ...) . body) (list (length '(x ...)) #f (code (x ...) . body)))
    ((_ (x ... . rest) . body) (list (length '(x ...)) #t (code (x ... rest) . body)))))

(define (by-count arguments clauses)
  (let* ((given (length arguments))
         (fits? (lambda (clause) ((if (cadr clause) >= =) given (car clause))))
         (clause (find fits? clauses)))
    (cond ((not clause)
           (arity-error (format "no clause takes ~a" (brief arguments))))
          ((cadr clause)
           (let ((required (list-head arguments (car clause))))
             (apply (caddr clause) (append required (list (list-tail arguments (car clause)))))))
          (else (apply (caddr clause) arguments)))))
