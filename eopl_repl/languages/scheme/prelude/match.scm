;; Racket's match.
;;
;; A pattern becomes a matcher: a procedure from a value and the bindings found so far to the
;; bindings with its own, or to #f. Bindings are an association list on the variables' keys.

(provide match match* match-lambda match-lambda* match-let match-let* match-define define/match)
(provide)

(define-syntax-rule (match exp (pattern body more ...) ...)
  (unseen (first-match ((code () exp)) (list (clause pattern body more ...) ...))))

(define-syntax-rule (match* (exp ...) ((pattern ...) body more ...) ...)
  (unseen (first-match (list ((code () exp)) ...)
                       (list (clause (list pattern ...) body more ...) ...))))

(define-syntax-rule (match-lambda clause ...) (lambda (argument) (match argument clause ...)))
(define-syntax-rule (match-lambda* clause ...) (lambda arguments (match arguments clause ...)))

(define-syntax-rule (match-let ((pattern exp) ...) body more ...)
  (match* (exp ...) ((pattern ...) body more ...)))

(define-syntax match-let*
  (syntax-rules ()
    ((_ () body more ...) (let () body more ...))
    ((_ ((pattern exp)) body more ...) (match exp (pattern body more ...)))
    ((_ ((pattern exp) row ...) body more ...)
     (match exp (pattern (match-let* (row ...) body more ...))))))

(define-syntax-rule (define/match (name parameter ...) clause ...)
  (define (name parameter ...) (match* (parameter ...) clause ...)))

(define-syntax-rule (match-define pattern exp)
  (variables (pattern) () (define-matched pattern exp)))

(define-syntax-rule (define-matched pattern exp (x ...))
  (define-values (x ...)
    (unseen (first-match ((code () exp))
                         (list (make-clause (matcher pattern) (list (key x) ...) #f values))))))

;;; Clauses

(define-syntax-rule (clause pattern . body) (variables (pattern) () (clause-with pattern body)))

(define-syntax clause-with
  (syntax-rules (#:when =>)
    ((_ pattern (#:when test body more ...) (x ...))
     (make-clause (matcher pattern) (list (key x) ...)
                  (code (x ...) test) (code (x ...) body more ...)))
    ((_ pattern ((=> fail) body more ...) (x ...))
     (failing-clause (matcher pattern) (list (key x) ...)
                     (code (x ...) (let/ec k (let ((fail (lambda () (k failed)))) body more ...)))))
    ((_ pattern body (x ...))
     (make-clause (matcher pattern) (list (key x) ...) #f (code (x ...) . body)))))

(define (make-clause matcher keys guard body)
  (lambda (value otherwise)
    (let ((found (matcher value '())))
      (if found
          (let ((bound (map (lambda (key) (found-for key found)) keys)))
            (if (or (not guard) (apply guard bound)) (apply body bound) (otherwise)))
          (otherwise)))))

(define failed (seal 'failure #f))

(define (failing-clause matcher keys body)
  (lambda (value otherwise)
    (define (run . bound)
      (let ((result (apply body bound))) (if (eq? result failed) (otherwise) result)))
    ((make-clause matcher keys #f run) value otherwise)))

(define (found-for key found)
  (cond ((assq key found) => cdr)
        (else (no-match-error "each pattern of an or must bind the same variables"))))

(define (first-match value clauses)
  (if (null? clauses)
      (no-match-error (format "no matching clause for ~a" (brief value)))
      ((car clauses) value (lambda () (first-match value (cdr clauses))))))

;;; (variables (pattern ...) (x ...) (macro part ...)) is (macro part ... (x ... y ...)), where the
;;; ys are the other variables of the patterns.

(define-syntax variables
  (syntax-rules ::: (_ ... ___ ..1 ..2 ? == app not quasiquote quote struct
                     unquote unquote-splicing)
    ((v () found (macro part :::)) (macro part ::: found))
    ((v ('datum . more) . state) (variables more . state))
    ((v (`,p . more) . state) (variables (p . more) . state))
    ((v (`,@p . more) . state) (variables (p . more) . state))
    ((v (`(a . d) . more) . state) (variables (`a `d . more) . state))
    ((v (`#(a :::) . more) . state) (variables (`(a :::) . more) . state))
    ((v (`datum . more) . state) (variables more . state))
    ((v ((? test p :::) . more) . state) (variables (p ::: . more) . state))
    ((v ((app f p) . more) . state) (variables (p . more) . state))
    ((v ((== . any) . more) . state) (variables more . state))
    ((v ((not . any) . more) . state) (variables more . state))
    ((v ((struct name (p :::)) . more) . state) (variables (p ::: . more) . state))
    ((v ((head p :::) . more) . state) (variables (p ::: . more) . state))
    ((v (#(p :::) . more) . state) (variables (p ::: . more) . state))
    ((v (_ . more) . state) (variables more . state))
    ((v (... . more) . state) (variables more . state))
    ((v (___ . more) . state) (variables more . state))
    ((v (..1 . more) . state) (variables more . state))
    ((v (..2 . more) . state) (variables more . state))
    ((v (x . more) (y :::) then)
     (if-new-name x (y :::) (variables more (y ::: x) then) (variables more (y :::) then)))))

;;; Patterns

(define-syntax matcher
  (syntax-rules ::: (_ ... ? == and app box cons list list* list-rest not or quasiquote quote
                     struct vector hash-table regexp)
    ((m _) anything)
    ((m 'datum) (literal 'datum))
    ((m `template) (quasi template))
    ((m (list p :::)) (items (p :::) (literal '())))
    ((m (cons a d)) (pair-of (matcher a) (matcher d)))
    ((m (list-rest p ::: last)) (items (p :::) (matcher last)))
    ((m (list* p ::: last)) (items (p :::) (matcher last)))
    ((m (vector p :::)) (inside vector? vector->list (matcher (list p :::))))
    ((m #(p :::)) (matcher (vector p :::)))
    ((m (box p)) (inside box? unbox (matcher p)))
    ((m (and p :::)) (all-of (matcher p) :::))
    ((m (or p :::)) (any-of (matcher p) :::))
    ((m (not p :::)) (none-of (any-of (matcher p) :::)))
    ((m (? test p :::)) (all-of (passing (code () test)) (matcher p) :::))
    ((m (app f p)) (applying (code () f) (matcher p)))
    ((m (== exp)) (equal-to (code () exp)))
    ((m (struct name (p :::))) (matcher (name p :::)))
    ((m (hash-table . parts)) (syntax-error "match: hash-table patterns are not supported"))
    ((m (regexp . parts)) (syntax-error "match: regexp patterns are not supported"))
    ((m (cons . parts)) (syntax-error "match: this is not a pattern:" (cons . parts)))
    ((m (name p :::))
     (if-new-name name ()
                  (fields (structure-fields name (length '(p :::))) (matcher (list p :::)))
                  (syntax-error "match: the pattern of a list begins with list, unlike"
                                (name p :::))))
    ((m ()) (syntax-error "match: the pattern of the empty list is '()"))
    ((m (a . d)) (syntax-error "match: this is not a pattern:" (a . d)))
    ((m ...) (syntax-error "match: an ellipsis must follow a pattern in a list"))
    ((m x) (if-new-name x () (variable (key x)) (literal 'x)))))

(define-syntax items
  (syntax-rules ::: (... ___ ..1 ..2)
    ((_ () end) end)
    ((_ (p ... . more) end) (variables (p) () (repeating p 0 (items more end))))
    ((_ (p ___ . more) end) (variables (p) () (repeating p 0 (items more end))))
    ((_ (p ..1 . more) end) (variables (p) () (repeating p 1 (items more end))))
    ((_ (p ..2 . more) end) (variables (p) () (repeating p 2 (items more end))))
    ((_ (p . more) end) (pair-of (matcher p) (items more end)))))

(define-syntax-rule (repeating p fewest rest (x ...))
  (repeated (matcher p) (list (key x) ...) fewest rest))

(define-syntax quasi
  (syntax-rules ::: (... ..1 unquote unquote-splicing)
    ((_ ,p) (matcher p))
    ((_ (,@p)) (matcher (? list? p)))
    ((_ (,@(head p :::) . d)) (items (p :::) (quasi d)))
    ((_ (,@p . d)) (items (p ...) (quasi d)))
    ((_ (a ... . d)) (items (`a ...) (quasi d)))
    ((_ (a ..1 . d)) (items (`a ..1) (quasi d)))
    ((_ (a . d)) (pair-of (quasi a) (quasi d)))
    ((_ #(a :::)) (inside vector? vector->list (quasi (a :::))))
    ((_ datum) (literal 'datum))))

;;; Matchers

(define (anything value found) found)
(define ((literal datum) value found) (and (equal? value datum) found))
(define ((equal-to get) value found) (and (equal? value (get)) found))
(define ((passing get-test) value found) (and (call (get-test) value) found))
(define ((applying get-f matcher) value found) (matcher (call (get-f) value) found))
(define ((inside is? open matcher) value found) (and (is? value) (matcher (open value) found)))
(define (fields fields-of matcher) (inside fields-of fields-of matcher))
(define ((none-of matcher) value found) (and (not (matcher value found)) found))
(define ((any-of . matchers) value found) (any (lambda (matcher) (matcher value found)) matchers))

(define ((all-of . matchers) value found)
  (fold-left (lambda (found matcher) (and found (matcher value found))) found matchers))

;; A variable that stands twice must match equal values.
(define ((variable key) value found)
  (let ((earlier (assq key found)))
    (if earlier (and (equal? (cdr earlier) value) found) (cons (cons key value) found))))

(define ((pair-of first rest) value found)
  (and (pair? value)
       (let ((found (first (car value) found)))
         (and found (rest (cdr value) found)))))

;; It takes as many elements as it can, and gives some back until the rest fits.
(define ((repeated element keys fewest rest) value found)
  (define (take tails rows taken)
    (let ((row (and (pair? (car tails)) (element (caar tails) '()))))
      (if row
          (take (cons (cdar tails) tails) (cons row rows) (+ taken 1))
          (give-back tails rows taken))))
  (define (give-back tails rows taken)
    (and (>= taken fewest)
         (let ((found (rest (car tails) found)))
           (if found
               (fold-left (lambda (found key) (and found ((variable key) (column key rows) found)))
                          found
                          keys)
               (and (pair? rows) (give-back (cdr tails) (cdr rows) (- taken 1)))))))
  (take (list value) '() 0))

(define (column key rows)
  (fold-left (lambda (others row) (cons (found-for key row) others)) '() rows))
