#lang eopl
(provide (all-defined-out))

(define tokens
  '((blank (whitespace) skip)
    (remark ("#" (arbno (not #\newline))) skip)
    (name (letter (arbno (or letter digit))) symbol)
    (numeral (digit (arbno digit)) number)))

(define grammar
  '((term (numeral) const-exp)
    (term (name) var-exp)
    (term ("sum" "[" (separated-list term ",") "]") sum-exp)
    (term ("with" (arbno name "=" term) "do" term) with-exp)
    (term ("fun" name "->" term) fun-exp)
    (term ("(" term term ")") call-exp)))

(sllgen:make-define-datatypes tokens grammar)

(define parse (sllgen:make-string-parser tokens grammar))
