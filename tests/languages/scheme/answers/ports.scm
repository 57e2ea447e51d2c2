;; The answers are Racket's, under #lang racket.
;; Where it signals an error, the kind is model-labelled.

(with-output-to-string
  (lambda () (write "a") (printf "~a~%" (string-upcase (with-output-to-string (lambda () (display 'b)))))))
;=> "\"a\"B\n"

(define out (open-output-string))
(write 'a out)
(parameterize ([current-output-port out]) (newline) (display "b"))
(display "elsewhere")
(fprintf out "~s" "c")
(get-output-string out)
;=> "a\nb\"c\""

(call-with-output-string (lambda (port) (write-char #\a port) (write-string "bc" port)))
;=> "abc"

(define in (open-input-string "(a . [b 1.5]) ; note\n #;(x) 'y \"s)\" #\\) #(1)z"))
(let loop () (let ([datum (read in)]) (if (eof-object? datum) '() (cons datum (loop)))))
;=> ((a b 1.5) (quote y) "s)" #\) #(1) z)

(with-input-from-string "ab c\nde\nfgh"
  (lambda () (list (read) (peek-char) (read-char) (read-line) (read-line) (read-string 2)
                   (read-line) (read-line) (read-char))))
;=> (ab #\space #\space "c" "de" "fg" "h" #<eof> #<eof>)

(map (lambda (text) (with-handlers ([exn:fail:read? (lambda (e) 'bad)]) (read (open-input-string text))))
     '("(a" ")" "(a]" "\"a" "'" ""))
;=> (bad bad bad bad bad #<eof>)

(define in (open-input-string "a"))
(close-input-port in)
(read in)
;error type

(parameterize ([current-output-port 5]) 1)
;error type

(print-struct #t)
(with-output-to-string (lambda () (pretty-display '("a" #\b))))
;=> "(a b)\n"

(with-output-to-string
  (lambda ()
    (pretty-write
     '(define (long-procedure first-parameter)
        (let ((a-rather-long-name (a-rather-long-call 1 2 3)) (another-long-name (another-call 4)))
          (if (a-test-of a-rather-long-name)
              (list a-rather-long-name another-long-name first-parameter "a string" 12345678)
              (some-procedure a-rather-long-name another-long-name first-parameter "a string")))))))
;=> "(define (long-procedure first-parameter)\n  (let ((a-rather-long-name (a-rather-long-call 1 2 3))\n        (another-long-name (another-call 4)))\n    (if (a-test-of a-rather-long-name)\n      (list\n       a-rather-long-name\n       another-long-name\n       first-parameter\n       \"a string\"\n       12345678)\n      (some-procedure\n       a-rather-long-name\n       another-long-name\n       first-parameter\n       \"a string\"))))\n"

(list #rx"a\\." #px"\\d" (regexp? #rx"") (pregexp? #rx"") (regexp? "a") (regexp-quote "a.b*"))
;=> (#rx"a\\." #px"\\d" #t #f #f "a\\.b\\*")

(list (regexp-match #rx"(a+)(x)?(b*)" "caab") (regexp-match "^b" "a\nb") (regexp-match #rx"a.b" "a\nb")
      (regexp-match #rx"a$" "a\n") (regexp-match #rx"(?m:^b.*$)" "a\nbc\nd") (regexp-match #rx"(?i:A)b" "ab"))
;=> (("aab" "aa" #f "b") #f ("a\nb") #f ("bc") ("ab"))

(list (regexp-match #rx"\\d{2}" "12 d{2}") (regexp-match #px"\\d{2}\\b" "123 d") (regexp-match #rx"[\\d]+" "1\\d")
      (regexp-match #px"[[:alpha:]\\d-]+" "_a1-") (regexp-match #rx"[]a-c[]+" "x[b]") (regexp-match #px"(.)\\1" "abb")
      (regexp-match #px"[^\\W]+" "é-ab") (regexp-match #rx"(?<=a)b|c" "bab"))
;=> (("d{2}") ("23") ("\\d") ("a1-") ("[b]") ("bb" "b") ("ab") ("b"))

(list (regexp-match* #px"\\d+" "1 22 x") (regexp-split #rx", *" "a, b,,c") (regexp-split #rx"" "ab")
      (regexp-match-positions #rx"b(x)?" "ab") (regexp-match-exact? #rx"a|ab" "ab")
      (regexp-replace #rx"(a)(b)" "abab" "\\2\\1&\\&") (regexp-replace* #rx"a" "aba" "[\\0]"))
;=> (("1" "22") ("a" "b" "" "c") ("" "a" "b" "") ((1 . 2) #f) #f "baab&ab" "[a]b[a]")

(regexp "(a")
;error type

#rx"[a"
;error syntax
