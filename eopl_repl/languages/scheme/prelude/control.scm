;; Racket's smaller forms of control.

(provide let/cc let/ec case-lambda)
(provide)

(define-syntax-rule (let/cc k body more ...) (call/cc (lambda (k) body more ...)))
(define-syntax-rule (let/ec k body more ...) (call/ec (lambda (k) body more ...)))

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
