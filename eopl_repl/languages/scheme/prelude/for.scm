;; Racket's for loops.
;;
;; Every loop is a fold. Its clauses become stages, and each stage takes the state of the fold and
;; the values of the variables so far, and gives the next state.

(provide for for* for/list for*/list for/fold for*/fold for/sum for*/sum for/product for*/product
         for/and for*/and for/or for*/or for/first for*/first for/last for*/last
         for/vector for*/vector for/hash for*/hash)
(provide in-range in-inclusive-range in-naturals in-list in-vector in-string in-value in-indexed
         in-cycle in-hash in-hash-keys in-hash-values sequence? sequence->list)

(define-syntax-rule (define-loops for for* fold)
  (begin
    (define-syntax-rule (for (clause (... ...)) body more (... ...))
      (unseen (run fold (stages #f () () (clause (... ...)) (body more (... ...))))))
    (define-syntax-rule (for* (clause (... ...)) body more (... ...))
      (unseen (run fold (stages #t () () (clause (... ...)) (body more (... ...))))))))

;; A fold is its first state, the next state from a state and the body's value, and its result from
;; the last state. `(stop state)` ends the loop.
(define (make-fold first step finish) (list first step finish (lambda (state) '())))
(define (fold-step fold) (cadr fold))
(define (accumulators fold state) ((cadddr fold) state))
(define (stop state) (seal 'stop state))
(define (stop? state) (sealed? 'stop state))

(define (run fold stage)
  (let ((state (stage fold (car fold) '())))
    ((caddr fold) (if (stop? state) (unseal state) state))))

(define (collecting finish) (make-fold '() xcons (lambda (state) (finish (reverse state)))))
(define (xcons state value) (cons value state))
(define (spread value) (call-with-values (lambda () value) list))

(define (as-hash rows)
  (let ((table (make-hash)))
    (for-each (lambda (row) (apply hash-set! table (counted 2 (spread row)))) rows)
    (make-immutable-hash (hash->list table))))

(define (counted wanted given)
  (if (= wanted (length given))
      given
      (arity-error (format "expected ~a value~a, but there ~a"
                           wanted
                           (if (= wanted 1) "" "s")
                           (if (= (length given) 1) "is 1" (format "are ~a" (length given)))))))

(define doing (make-fold (void) (lambda (state value) state) identity))
(define conjoining (make-fold #t (lambda (state value) (or value (stop #f))) identity))
(define disjoining (make-fold #f (lambda (state value) (and value (stop value))) identity))
(define taking-first (make-fold #f (lambda (state value) (stop value)) identity))
(define taking-last (make-fold #f (lambda (state value) value) identity))

(define-loops for for* doing)
(define-loops for/list for*/list (collecting identity))
(define-loops for/vector for*/vector (collecting list->vector))
(define-loops for/hash for*/hash (collecting as-hash))
(define-loops for/sum for*/sum (make-fold 0 + identity))
(define-loops for/product for*/product (make-fold 1 * identity))
(define-loops for/and for*/and conjoining)
(define-loops for/or for*/or disjoining)
(define-loops for/first for*/first taking-first)
(define-loops for/last for*/last taking-last)

;; Here the state is the list of the accumulators, which the user's code sees.
(define (accumulating first finish)
  (list first
        (lambda (state value) (counted (length state) (spread value)))
        (lambda (state) (apply finish state))
        identity))

(define-syntax-rule (define-fold for/fold nested?)
  (define-syntax for/fold
    (syntax-rules ::: (#:result)
      ((_ ((x init) ::: #:result result) (clause :::) body more :::)
       (unseen (run (accumulating (list ((code () init)) :::) (code (x :::) result))
                    (stages nested? (x :::) () (clause :::) (body more :::)))))
      ((_ ((x init) :::) (clause :::) body more :::)
       (unseen (run (accumulating (list ((code () init)) :::) values)
                    (stages nested? (x :::) () (clause :::) (body more :::))))))))

(define-fold for/fold #f)
(define-fold for*/fold #t)

;;; (stages nested? (accumulator ...) (x ...) clauses body), where the xs are bound already.

(define-syntax stages
  (syntax-rules (#:when #:unless #:break)
    ((_ nested? as xs () (#:break test body more ...))
     (stages nested? as xs (#:break test) (body more ...)))
    ((_ nested? (a ...) (x ...) () body) (body-stage (code (a ... x ...) . body)))
    ((_ nested? (a ...) (x ...) (#:when test . more) body)
     (test-stage (code (a ... x ...) test) (stages nested? (a ...) (x ...) more body) skip))
    ((_ nested? (a ...) (x ...) (#:unless test . more) body)
     (test-stage (code (a ... x ...) test) skip (stages nested? (a ...) (x ...) more body)))
    ((_ nested? (a ...) (x ...) (#:break test . more) body)
     (test-stage (code (a ... x ...) test) break (stages nested? (a ...) (x ...) more body)))
    ((_ nested? as xs ((x sequence) . more) body)
     (together nested? as xs () ((x sequence) . more) body))
    ((_ nested? as xs (clause . more) body)
     (syntax-error "for: expected a clause such as [x (in-range 3)], but found" clause))))

;; Gathers the clauses that advance together.
(define-syntax together
  (syntax-rules ()
    ((_ #t as xs (row) more body) (loop #t as xs (row) more body))
    ((_ nested? as xs (row ...) (((y ...) sequence) . more) body)
     (together nested? as xs (row ... ((y ...) sequence)) more body))
    ((_ nested? as xs (row ...) ((y sequence) . more) body)
     (together nested? as xs (row ... ((y) sequence)) more body))
    ((_ . parts) (loop . parts))))

(define-syntax loop
  (syntax-rules ()
    ((_ nested? as () (((y ...) sequence) ...) more body)
     (loop-stage (list (code () sequence) ...) '((y ...) ...)
                 (stages nested? as (y ... ...) more body)))
    ((_ nested? (a ...) (x ...) (((y ...) sequence) ...) more body)
     (loop-stage (list (code (a ... x ...) sequence) ...) '((y ...) ...)
                 (stages nested? (a ...) (x ... y ... ...) more body)))))

(define (evaluate code fold state bound) (apply code (append (accumulators fold state) bound)))
(define (skip fold state bound) state)
(define (break fold state bound) (stop state))

(define ((body-stage body) fold state bound)
  ((fold-step fold) state (evaluate body fold state bound)))

(define ((test-stage test yes no) fold state bound)
  ((if (evaluate test fold state bound) yes no) fold state bound))

(define ((loop-stage sequences names inner) fold state bound)
  (define (next walks state)
    (let ((steps (map (lambda (walk) (walk)) walks)))
      (if (memq #f steps)
          state
          (let* ((taken (append-map counted (map length names) (map car steps)))
                 (state (inner fold state (append bound taken))))
            (if (stop? state) state (next (map cdr steps) state))))))
  ;; The same for one variable, which is the commonest case.
  (define (next-one walk state)
    (let ((step (walk)))
      (if step
          (let ((state (inner fold state (append bound (counted 1 (car step))))))
            (if (stop? state) state (next-one (cdr step) state)))
          state)))
  (let ((walks (map (lambda (code) (walk-of (evaluate code fold state bound))) sequences)))
    (if (= 1 (length names) (length (car names))) (next-one (car walks) state) (next walks state))))

;;; A walk is a procedure that gives #f at the end of a sequence. Before that, it gives a pair: the
;;; list of the next values, and the walk of the rest.

(define (sequence walk) (seal 'sequence walk))

(define (sequence? value)
  (or (sealed? 'sequence value) (natural? value) (list? value) (vector? value) (string? value)
      (hash? value) (stream-pair? value)))

(define (walk-of value)
  (cond ((sealed? 'sequence value) (unseal value))
        ((natural? value) (counting 0 1 (lambda (n) (< n value))))
        ((stream-pair? value) (stream-walk (lambda () value)))
        ((list? value) (list-walk value list))
        ((vector? value) (vector-walk value 0))
        ((string? value) (list-walk (string->list value) list))
        ((hash? value) (list-walk (hash->list value) (lambda (row) (list (car row) (cdr row)))))
        (else (type-error (format "expected a sequence, but was given ~a" (brief value))))))

(define ((counting n step goes-on?))
  (and (goes-on? n) (cons (list n) (counting (+ n step) step goes-on?))))

(define ((list-walk items row))
  (and (pair? items) (cons (row (car items)) (list-walk (cdr items) row))))

(define ((vector-walk items index))
  (and (< index (vector-length items))
       (cons (list (vector-ref items index)) (vector-walk items (+ index 1)))))

(define ((stream-walk get))
  (let ((items (get)))
    (and (pair? items)
         (cons (list (car items)) (stream-walk (lambda () (call stream-cdr items)))))))

(define (expect is? expected value)
  (if (is? value)
      value
      (type-error (format "expected ~a, but was given ~a" expected (brief value)))))

(define (range-walk below? above? start end . step)
  (let ((step (if (null? step) 1 (car step))))
    (for-each (lambda (n) (expect real? "a number" n)) (list start end step))
    (sequence (counting start step (lambda (n) ((if (< step 0) above? below?) n end))))))

(define (in-range first . more)
  (when (> (length more) 2) (count-error 'in-range 1 3 (+ 1 (length more))))
  (if (null? more) (range-walk < > 0 first) (apply range-walk < > first more)))

(define (in-inclusive-range start end . step) (apply range-walk <= >= start end step))

(define (in-naturals . start)
  (let ((start (if (null? start) 0 (expect natural? "a natural number" (car start)))))
    (sequence (counting start 1 always?))))

(define (in-list items) (sequence (walk-of (expect list? "a list" items))))
(define (in-vector items) (sequence (walk-of (expect vector? "a vector" items))))
(define (in-string text) (sequence (walk-of (expect string? "a string" text))))
(define (in-hash table) (sequence (walk-of (expect hash? "a hash table" table))))
(define (in-hash-keys table) (in-list (hash-keys (expect hash? "a hash table" table))))
(define (in-hash-values table) (in-list (hash-values (expect hash? "a hash table" table))))
(define (in-value value) (in-list (list value)))

(define (in-indexed items)
  (define ((indexed walk index))
    (let ((step (walk)))
      (and step (cons (append (car step) (list index)) (indexed (cdr step) (+ index 1))))))
  (sequence (indexed (walk-of items) 0)))

(define (in-cycle items)
  (define start (walk-of items))
  (define ((around walk))
    (let ((step (or (walk) (start))))
      (and step (cons (car step) (around (cdr step))))))
  (sequence (around start)))

(define (sequence->list items)
  (let gather ((step ((walk-of items))) (seen '()))
    (if step (gather ((cdr step)) (cons (caar step) seen)) (reverse seen))))
