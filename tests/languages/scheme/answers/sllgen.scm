;; The answers are Racket's, under #lang eopl.
;; Where it signals an error, the kind is model-labelled.

(define lex '((gap (whitespace) skip) (id (letter) symbol) (num (digit) number)))
(define gram
  '((block ("{" (separated-list id "(" (arbno num id) ")" ";") "}") a-block) (block ("-") nothing)))
(sllgen:make-define-datatypes lex gram)
((sllgen:make-string-parser lex gram) "{f(1 a 2 b); g(); h(3 c)}")
;=> #(struct:a-block (f g h) ((1 2) () (3)) ((a b) () (c)))

(define lex '((text (#\" (arbno (not #\")) #\") string) (note ("%" (arbno (not #\newline))) skip)
              (gap (whitespace) skip) (num ((or "-" "") digit (arbno digit)) make-number)))
(map cdr ((sllgen:make-string-scanner lex '((s ("-" "-1x") x))) "-12 % none\n- \"a b\"\n-1x $ 5"))
;=> ((-12 1) ("-" 2) ("\"a b\"" 2) ("-1x" 3))

(define (add a b) (+ a b))
(define (itself n) n)
((sllgen:make-string-parser '((n (digit) number)) '((e (n) itself) (e ("+" e e) add))) "+1+23")
;=> 6

(define-datatype e e? (small (n (lambda (n) (< n 5)))))
((sllgen:make-string-parser '((n (digit) number)) '((e (n) small))) "7")
;error type

(map (lambda (definition) (map cadr (cdr (cadddr definition))))
     (sllgen:list-define-datatypes '((id (letter) symbol) (s (digit) string))
                                   '((a (id b) one) (b ((arbno s (arbno a))) two) (a ("x") three))))
;=> (((list-of string?) (list-of (list-of a?))) (symbol? b?))

(sllgen:make-string-parser '((id (letter) symbol)) '((e (id) one) (e (id "!") two)))
;error syntax

(define gram (list '(e ("a") one)))
(sllgen:make-define-datatypes '() gram)
;error syntax
