;; The answers are MIT Scheme's, with a digit on each side of a decimal point.
;; Where it signals an error, the kind is model-labelled.

(list (vector)
      #(1 "a" (b))
      (vector-ref #(1 2) 1)
      (list->vector '(1 2))
      (vector->list #(1 2 3))
      (subvector #(1 2 3) 1 3)
      (vector-append #(1) #(2)))
;=> (#() #(1 "a" (b)) 2 #(1 2) (1 2 3) #(2 3) #(1 2))

(list (vector-map + #(1 2) #(10 20))
      (make-initialized-vector 3 square)
      (vector-head #(1 2 3) 2)
      (vector-tail #(1 2 3) 2)
      (vector-copy #(1 2)))
;=> (#(11 22) #(0 1 4) #(1 2) #(3) #(1 2))

(let ((v (make-vector 3 0))) (vector-fill! v 7) (vector-set! v 0 v) v)
;=> #0=#(#0# 7 7)

(let ((sum 0)) (vector-for-each (lambda (x) (set! sum (+ sum x))) #(1 2 3)) sum)
;=> 6

(let ((t (make-equal-hash-table)))
  (hash-table-set! t '(1 2) 'a)
  (hash-table-set! t "k" 1)
  (hash-table-update! t "k" 1+ (lambda () 0))
  (hash-table-update!/default t 'n 1+ 5)
  (list (hash-table-ref/default t (list 1 2) #f)
        (hash-table-ref t "k")
        (hash-table-ref/default t 'n 0)
        (hash-table-ref t 'z (lambda () 'none))))
;=> (a 2 6 none)

(let ((t (make-strong-eqv-hash-table))) (hash-table-set! t 1 'a) (hash-table-set! t 1. 'b) (hash-table-set! t 2 'c) (hash-table-delete! t 2) (list (length (hash-table-keys t)) (hash-table-ref/default t 1 #f) (hash-table-ref/default t 2 #f)))
;=> (2 a #f)

(vector-ref #(1) 1)
;error type

(vector-ref #(1) -1)
;error type

(vector-ref '(1) 0)
;error type

(define h (make-equal-hash-table))
(hash-table-set! h 1 1)
(define before (hash-table/datum-list h))
(hash-table-clear! h)
(list before (hash-table->alist h))
;=> ((1) ())
