;; The commoner procedures of racket/function, racket/list and racket/base that others lack.

(provide)
(provide compose compose1 const curry curryr negate conjoin disjoin xor
         assf remq remv remove* remq* remv* remf takef dropf split-at index-where list-update
         list-prefix? argmin argmax group-by add-between check-duplicates cartesian-product
         build-string hash-ref! hash-update hash-map hash-empty? quotient/remainder
         raise-arguments-error raise-syntax-error)

;;; Procedures

(define ((users f) . arguments) (apply call f arguments))

(define (compose . fs)
  (define ((then g f) . arguments) (call-with-values (lambda () (apply g arguments)) f))
  (if (null? fs) values (procedure 'composed (reduce then #f (map users fs)))))

(define compose1 compose)
(define (const value) (procedure 'const (lambda ignored value)))
(define (negate f) (procedure 'negated (lambda arguments (not (apply call f arguments)))))

(define ((joining name quantifier) . fs)
  (procedure name (lambda arguments (quantifier (lambda (f) (apply call f arguments)) fs))))

(define conjoin (joining 'conjoined every))
(define disjoin (joining 'disjoined any))

;; The first call only gathers arguments, unless the procedure can take no more.
(define ((currying join) f . first)
  (define (waiting given)
    (procedure 'curried (lambda more (go-on (join given more)))))
  (define (go-on given)
    (if (< (length given) (fewest-arguments f)) (waiting given) (apply call f given)))
  (define (begun given)
    (if (eqv? (length given) (most-arguments f)) (apply call f given) (waiting given)))
  (if (null? first) (procedure 'curried (lambda given (begun given))) (begun first)))

(define curry (currying append))
(define curryr (currying (lambda (given more) (append more given))))

(define (xor a b) (if a (and (not b) a) b))

;;; Lists

(define (assf test rows) (find (lambda (row) (call test (car row))) rows))
(define (takef items test) (take-while (users test) items))
(define (dropf items test) (list-tail items (length (takef items test))))
(define (split-at items n) (values (list-head items n) (list-tail items n)))
(define (index-where items test) (list-index (users test) items))
(define (list-update items n f) (list-set items n (call f (list-ref items n))))

(define (remf test items)
  (let ((n (index-where items test)))
    (if n (append (list-head items n) (list-tail items (+ n 1))) items)))

(define (remq x items) (remf (lambda (y) (eq? x y)) items))
(define remv remq)

(define (sameness given) (if (null? given) equal? (users (car given))))

(define (remove* unwanted items . same?)
  (filter (lambda (y) (not (any (lambda (x) ((sameness same?) x y)) unwanted))) items))

(define (remq* unwanted items) (remove* unwanted items eq?))
(define remv* remq*)

(define (list-prefix? part items . same?)
  (and (<= (length part) (length items))
       (every (sameness same?) part (list-head items (length part)))
       #t))

(define ((extreme better?) f items)
  (when (null? items) (type-error "expected a list that is not empty"))
  (cdr (reduce (lambda (next best) (if (better? (car next) (car best)) next best))
               #f
               (map (lambda (x) (cons (call f x) x)) items))))

(define argmin (extreme <))
(define argmax (extreme >))

(define (group-by key items . same?)
  (let group ((rows (map (lambda (x) (cons (call key x) x)) items)))
    (if (null? rows)
        '()
        (let-values (((alike rest)
                      (partition (lambda (row) ((sameness same?) (caar rows) (car row)))
                                 (cdr rows))))
          (cons (map cdr (cons (car rows) alike)) (group rest))))))

(define (add-between items between)
  (if (null? items) '() (cdr (append-map (lambda (x) (list between x)) items))))

(define (check-duplicates items . same?)
  (let search ((items items) (seen '()))
    (cond ((null? items) #f)
          ((any (lambda (x) ((sameness same?) (car items) x)) seen) (car items))
          (else (search (cdr items) (cons (car items) seen))))))

(define (cartesian-product . lists)
  (fold-right (lambda (items rows)
                (append-map (lambda (x) (map (lambda (row) (cons x row)) rows)) items))
              '(())
              lists))

;;; Others

(define (build-string n f) (list->string (build-list n (users f))))
(define (quotient/remainder a b) (values (quotient a b) (remainder a b)))
(define (hash-empty? table) (zero? (hash-count table)))
(define (hash-map table f) (map (users f) (hash-keys table) (hash-values table)))

(define (hash-update table key f . default)
  (hash-set table key (call f (apply call hash-ref table key default))))

(define (hash-ref! table key default)
  (unless (hash-has-key? table key)
    (hash-set! table key (if (procedure? default) (call default) default)))
  (hash-ref table key))

(define (raise-arguments-error who message . fields)
  (define (rows fields)
    (if (null? fields) "" (format "\n  ~a: ~v~a" (car fields) (cadr fields) (rows (cddr fields)))))
  (raise (make-exn:fail:contract (~a who ": " message (rows fields)) (current-continuation-marks))))

(define (raise-syntax-error who message . form)
  (error (~a (or who "?") ": " message (if (null? form) "" (format "\n  in: ~s" (car form))))))
