;; The answers are MIT Scheme's, with a digit on each side of a decimal point.
;; Where it signals an error, the kind is model-labelled.

(list (string-length "hello")
      (string-ref "abc" 1)
      (substring "hello" 1 3)
      (string-append)
      (string-copy "abc")
      (string #\a #\b)
      (make-string 2 #\z))
;=> (5 #\b "el" "" "abc" "ab" "zz")

(list (string=? "a" "a")
      (string<? "abc" "abd")
      (string>? "b" "abc")
      (string-ci=? "Ab" "aB")
      (string<=? "" "")
      (string-null? ""))
;=> (#t #t #t #t #t #t)

(list (string->list "ab")
      (list->string '(#\a #\space))
      (string->symbol "x")
      (symbol->string 'hello)
      (symbol-append 'a 'b)
      (symbol<? 'a 'b))
;=> ((#\a #\b) "a " x "hello" ab #t)

(list (string-upcase "aB1")
      (string-downcase "Ab")
      (string-pad-left "12" 4)
      (string-pad-left "12345" 3)
      (string-pad-right "abc" 2)
      (string-head "hello" 2)
      (string-tail "hello" 2))
;=> ("AB1" "ab" "  12" "345" "ab" "he" "llo")

(list (string-search-forward "lo" "hello" 0)
      (string-search-all "a" "banana")
      (substring? "ell" "hello")
      (string-prefix? "he" "hello")
      (string-trim " a "))
;=> (3 (1 3 5) #t #t "a")

(let ((s (make-string 3 #\a))) (string-set! s 1 #\b) s)
;=> "aba"

(list "a\nb" "tab\there" "back\\slash" "quote\"" "\x41;")
;=> ("a\nb" "tab\there" "back\\slash" "quote\"" "A")

(list #\a #\A #\space #\newline #\tab #\( #\0 #\x41 #\; #\x #\\ #\nul #\escape #\delete)
;=> (#\a #\A #\space #\newline #\tab #\( #\0 #\A #\; #\x #\\ #\null #\escape #\delete)

(list (char->integer #\A)
      (integer->char 97)
      (char-upcase #\a)
      (char<? #\a #\b)
      (char-alphabetic? #\1)
      (char-numeric? #\1)
      (char-whitespace? #\space)
      (char-ci=? #\a #\A))
;=> (65 #\a #\A #t #f #t #t #t)

(list (char->digit #\7 10) (char->digit #\x 10) (digit->char 7 10) (digit->char 11 16))
;=> (7 #f #\7 #\b)

(list (string->symbol "two words")
      (string->symbol "")
      (string->symbol "12")
      '|a b|
      '+
      '-
      '...
      '->
      'a.b
      '<=?)
;=> (|two words| || |12| |a b| + - ... -> a.b <=?)

(string-ref "abc" 3)
;error type

(substring "abc" 2 1)
;error type

(string-append "a" 1)
;error type

(symbol->string "a")
;error type
